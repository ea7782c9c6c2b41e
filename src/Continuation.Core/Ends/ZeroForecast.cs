using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>Watches a positive quantity along a curve, and estimates how much further the parameters go until it vanishes.</summary>
internal sealed class ZeroForecast(Problem problem)
{
    // Each estimate rests on a fall by this factor.
    private const double ClearFall = 1.5;

    // Toward a true zero each estimate is so much shorter than the one before. A quantity that fades exponentially is always about to vanish.
    private const double Nearing = 1.2;

    private readonly List<(double[] Parameters, double Value)> history = [];

    /// <summary>As a part of the ranges; infinite if no zero is in sight.</summary>
    public double DistanceToZero
    {
        get
        {
            if (history.Count == 0)
                return double.PositiveInfinity;
            var (way, from) = Extrapolate(history.Count - 1);
            return from >= 0 && Nearing * way <= Extrapolate(from).Way ? way : double.PositiveInfinity;
        }
    }

    public void Add(double[] u, double value) => history.Add((u[^problem.Ranges.Length..], value));

    private (double Way, int From) Extrapolate(int at)
    {
        var (parameters, value) = history[at];
        int from = history.FindLastIndex(at, past => past.Value > ClearFall * value);
        return from < 0
            ? (double.PositiveInfinity, from)
            : (problem.ParameterDistance(history[from].Parameters, parameters) * value / (history[from].Value - value), from);
    }
}
