using Continuation.Numerics;

namespace Continuation.Responses;

/// <summary>
/// Two cells that are coupled both ways with a small strength ε. If the second leads by the time φ, then φ′ = ε (H(-φ) - H(φ)).
/// That drift is odd, so it vanishes at 0 and at half a period, and its other zeros come in pairs.
/// </summary>
internal sealed class PhaseLocking(CouplingAverage average, double responseError, CancellationToken cancellation)
{
    // Half a period has an even step for each mesh interval, within these bounds.
    private const int FewestSteps = 200, MostSteps = 1000;

    // The first step is halved so often, since sharp spikes lock within a spike's width of synchrony.
    private const int StepsToSynchrony = 6;

    private const int Halvings = 30;

    // A slope is taken over this part of the period.
    private const double SlopeStep = 1e-5;

    // The least error of H, relative to its integrand.
    private const double Rounding = 1e-9;

    private readonly double period = average.Course.Period;

    public Interaction Result()
    {
        int steps = Math.Clamp(average.Course.Intervals, FewestSteps, MostSteps);
        IEnumerable<double> first = Enumerable.Range(-StepsToSynchrony, StepsToSynchrony).Select(k => Math.ScaleB(1.0, k));
        double[] half = [0, .. first.Concat(Enumerable.Range(1, steps).Select(k => (double)k)).Select(step => step / steps * (period / 2))];
        double[] leads = [.. half, .. half.Reverse().Skip(1).Select(lead => period - lead)];
        (double Value, double Size)[] h = [.. leads.Select(At)];
        if (!Array.TrueForAll(h, value => double.IsFinite(value.Value)))
            throw new InputException("The coupling is not finite all along the cycle.");
        double[] drift = [.. h.Select((value, k) => h[^(k + 1)].Value - value.Value)];

        // The error of the quadrature is estimated at a few leads, by halving its pieces.
        double quadrature = Enumerable.Range(0, leads.Length).Where(k => k % (steps / 4) == 0).Max(k => Math.Abs(average.At(leads[k], 2).Value - h[k].Value));
        double error = 2 * (quadrature + (Math.Max(responseError, Rounding) * h.Max(value => value.Size)));
        (double Lead, double Drift)[] clear = [.. half.Zip(drift).Where(point => Math.Abs(point.Second) > error)];
        return new(period, [.. leads], [.. h.Select(value => value.Value)], [.. drift], error) { LockedStates = clear.Length == 0 ? [] : [.. Zeros(clear)] };
    }

    /// <summary>Stability goes by the drift's sign on either side, where that is beyond doubt.</summary>
    private IEnumerable<LockedState> Zeros((double Lead, double Drift)[] clear)
    {
        LockedState State(double lead, bool stable) =>
            new(lead, lead / period, (Drift(lead + (SlopeStep * period)) - Drift(lead - (SlopeStep * period))) / (2 * SlopeStep * period), stable);
        LockedState[] between = [.. clear.Zip(clear.Skip(1)).Where(pair => pair.First.Drift > 0 != pair.Second.Drift > 0)
            .Select(pair => State(Zero(pair.First.Lead, pair.Second.Lead, pair.First.Drift > 0), pair.First.Drift > 0))];
        return
        [
            State(0, clear[0].Drift < 0),
            .. between,
            State(period / 2, clear[^1].Drift > 0),
            .. between.Reverse().Select(state => new LockedState(period - state.Lead, 1 - state.Phase, state.Slope, state.Stable)),
        ];
    }

    private double Zero(double low, double high, bool falls)
    {
        (low, high) = Bisection.Narrow(low, high, Halvings, lead => Drift(lead) > 0 == falls);
        return (low + high) / 2;
    }

    private double Drift(double lead) => At(-lead).Value - At(lead).Value;

    private (double Value, double Size) At(double lead)
    {
        cancellation.ThrowIfCancellationRequested();
        return average.At(lead);
    }
}
