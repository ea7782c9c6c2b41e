using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>A state that a solution came back to, how long that took, and its extent meanwhile.</summary>
internal sealed record Repeat(double[] State, double Period, Extent Extent);

/// <summary>
/// The returns of a flow to a Poincaré section. Under forcing that is one phase of the clock, so that a paced cell is judged
/// by its period map, however long it rests between beats. Otherwise it is the peaks of a fixed mixture of the variables.
/// </summary>
internal sealed class Returns
{
    private const int MostPerCycle = 200;

    // A repeat matches in the height of the mixture to this part of its swing.
    private const double SameHeight = 3e-3;

    // It matches in state to this part, since the time of a peak is less well known.
    private const double SameState = 0.03;

    // Two repeats in a row span the same turns if their periods agree to this part.
    private const double SamePeriod = 0.02;

    // A close return comes within this part of the swing.
    private const double CloseEnough = 0.12;
    private const int MostPerCloseReturn = 6;

    private readonly Problem problem;
    private readonly Integrator integrator;
    private readonly double[] mixture;
    private readonly List<Return> returns = [];
    private readonly List<(double Time, double Period)> matches = [];
    private Extent extent;
    private double section, trough = double.PositiveInfinity;

    public Returns(Problem problem, Integrator integrator)
    {
        var random = new SeededRandom(1);
        (this.problem, this.integrator, extent) = (problem, integrator, Extent.Of(integrator.State));
        mixture = [.. problem.Scales.Select(scale => (1 + (random.NextSigned() / 2)) / scale)];
    }

    /// <summary>A factor on how closely a repeat must match.</summary>
    public double Closeness { get; set; } = 1;

    /// <summary>The stretch between the last two returns.</summary>
    public Repeat? LastTurn =>
        returns is [.., var before, var last] ? new(last.State, last.Time - before.Time, last.Extent) : null;

    /// <summary>Takes in the integrator's last step, and says whether it crossed the section.</summary>
    public bool See()
    {
        ReadOnlySpan<double> state = integrator.State;
        extent.Include(state);
        trough = Math.Min(trough, Vectors.Dot(mixture, state));
        double before = section;
        section = problem.IsForced ? state[^1] : Vectors.Dot(mixture, integrator.Slope);
        if (!(before > 0 && section <= 0))
            return false;
        var (time, crossing) = problem.IsForced ? ClockCrossing() : Peak();
        returns.Add(new(time, crossing, Vectors.Dot(mixture, crossing), trough, extent));
        (extent, trough) = (Extent.Of(crossing), double.PositiveInfinity);
        return true;
    }

    /// <summary>The shortest repeat that ends at the last return, if there is one.</summary>
    public Repeat? Match()
    {
        Return last = returns[^1];
        double lowest = last.Trough;
        for (int k = returns.Count - 2; k >= Math.Max(0, returns.Count - 1 - MostPerCycle); k--)
        {
            double swing = problem.IsForced ? 1 : last.Height - lowest;
            if (swing > Dynamics.LeastSwing && Math.Abs(last.Height - returns[k].Height) < Closeness * SameHeight * swing
                && Vectors.ScaledDistance(last.State, returns[k].State, problem.Scales) < Closeness * SameState * swing)
            {
                matches.Add((last.Time, last.Time - returns[k].Time));
                return new(last.State, matches[^1].Period, Extent.Around(returns.Skip(k + 1).Select(turn => turn.Extent)));
            }
            lowest = Math.Min(lowest, returns[k].Trough);
        }
        return null;
    }

    /// <summary>
    /// Whether the last repeat also held one period earlier. Chaos comes back by chance, but seldom twice in a row.
    /// </summary>
    public bool IsSustained()
    {
        var (time, period) = matches[^1];
        for (int k = matches.Count - 2; k >= 0 && time - matches[k].Time < (1 + SamePeriod) * period; k--)
        {
            if (time - matches[k].Time > (1 - SamePeriod) * period
                && Math.Abs(matches[k].Period - period) < SamePeriod * period)
                return true;
        }
        return false;
    }

    /// <summary>
    /// Whether the returns within a duration of the present go to and fro over a curve. Those of a cycle stand still, or creep one way.
    /// </summary>
    public bool Circulate(double duration, Extent motion)
    {
        // As a part of a variable's swing. The edges of a pulse make the returns scatter by less.
        const double LeastSpread = 5e-3;
        const double SameExtent = 0.25;
        Extent[] points =
            [.. returns.Where(one => integrator.Time - one.Time < duration).Select(one => Extent.Of(one.State))];
        if (points.Length < 2)
            return false;
        Extent first = Extent.Around(points[..(points.Length / 2)]), second = Extent.Around(points[(points.Length / 2)..]);
        bool Spreads(int i) =>
            second.Swing(i) > Math.Max(LeastSpread * motion.Swing(i), Dynamics.LeastSwing * problem.Scales[i]);
        return Enumerable.Range(0, problem.Dimension).Any(Spreads)
            && second.LiesBetween(first, first, SameExtent, problem.Scales);
    }

    /// <summary>
    /// The extent of an earlier turn, and the last turn, if the solution has come back close to itself ever since its first
    /// returns, and more closely of late.
    /// </summary>
    public (Extent Earlier, Repeat Last)? SlowConvergence()
    {
        const int LeastTurns = 2;
        int first = Math.Max(1, returns.Count / 3), last = returns.Count - 1;
        for (int lag = 1; lag <= MostPerCloseReturn && first + (LeastTurns * lag) <= last; lag++)
        {
            Extent Turn(int end) => Extent.Around(returns[(end - lag + 1)..(end + 1)].Select(one => one.Extent));
            double Miss(int end) => Vectors.ScaledDistance(returns[end].State, returns[end - lag].State, problem.Scales);
            double reach = SameState * Turn(last).Width(problem.Scales);
            int earliest = first + lag;
            if (Miss(last) < Miss(earliest) && Enumerable.Range(earliest, last + 1 - earliest).All(end => Miss(end) < reach))
                return (Turn(earliest), new(returns[last].State, returns[last].Time - returns[last - lag].Time, Turn(last)));
        }
        return null;
    }

    /// <summary>Of the close returns after the fewest turns, the closest.</summary>
    public Repeat? CloseReturn()
    {
        for (int lag = 1; lag <= MostPerCloseReturn && 2 * lag < returns.Count; lag++)
        {
            double Miss(int k) =>
                Vectors.ScaledDistance(returns[k].State, returns[k - lag].State, problem.Scales) / returns[k].Extent.Width(problem.Scales);
            int best = Enumerable.Range(returns.Count / 2, returns.Count - (returns.Count / 2)).MinBy(Miss);
            if (Miss(best) < CloseEnough)
                return new(returns[best - lag].State, returns[best].Time - returns[best - lag].Time, returns[best].Extent);
        }
        return null;
    }

    /// <summary>Where the clock's sine vanishes in the last step, by bisection.</summary>
    private (double Time, double[] State) ClockCrossing()
    {
        const int Halvings = 30;
        var state = new double[problem.Dimension];
        double low = integrator.PreviousTime, high = integrator.Time;
        for (int k = 0; k < Halvings; k++)
        {
            integrator.Interpolate((low + high) / 2, state);
            (low, high) = state[^1] > 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }
        return (high, state);
    }

    /// <summary>The highest point of the last step, by fitting parabolas to ever closer samples.</summary>
    private (double Time, double[] State) Peak()
    {
        var state = new double[problem.Dimension];
        double Height(double time)
        {
            integrator.Interpolate(time, state);
            return Vectors.Dot(mixture, state);
        }
        double from = integrator.PreviousTime, to = integrator.Time, best = (from + to) / 2;
        for (double reach = (to - from) / 2; reach > (to - from) / 50; reach /= 4)
        {
            double centre = Math.Min(Math.Max(best, from + reach), to - reach);
            double left = Height(centre - reach), middle = Height(centre), right = Height(centre + reach), bend = left + right - (2 * middle);
            best = bend < 0 ? Math.Clamp(centre + (reach * (left - right) / (2 * bend)), from, to)
                : left > right ? centre - reach
                : centre + reach;
        }
        Height(best);
        return (best, state);
    }

    /// <summary>A crossing, with the lowest value of the mixture and the extent since the last.</summary>
    private sealed record Return(double Time, double[] State, double Height, double Trough, Extent Extent);
}
