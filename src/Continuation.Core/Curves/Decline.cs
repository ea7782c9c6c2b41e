using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Watches a positive quantity along a curve, and estimates how much further the parameters go until it vanishes.</summary>
internal sealed class Decline(Problem problem)
{
    // Each estimate rests on a fall by the first factor. Toward a true zero it is shorter than the one before by the second
    // at least, whereas a quantity that fades exponentially is always about to vanish.
    private const double ClearFall = 1.5, Nearing = 1.2;

    private readonly double[] widths = [.. problem.Ranges.Select(range => range.Width)];
    private readonly List<(double[] Parameters, double Value)> history = [];

    /// <summary>As a part of the plane; infinite if no zero is in sight.</summary>
    public double RemainingWay
    {
        get
        {
            var (way, from) = Extrapolate(history.Count - 1);
            return from >= 0 && Nearing * way <= Extrapolate(from).Way ? way : double.PositiveInfinity;
        }
    }

    public void Clear() => history.Clear();

    public void Add(double[] u, double value) => history.Add((u[^2..], value));

    private (double Way, int From) Extrapolate(int at)
    {
        var (parameters, value) = history[at];
        int from = history.FindLastIndex(at, past => past.Value > ClearFall * value);
        return (from < 0 ? double.PositiveInfinity : Vectors.ScaledDistance(history[from].Parameters, parameters, widths) * value / (history[from].Value - value), from);
    }
}
