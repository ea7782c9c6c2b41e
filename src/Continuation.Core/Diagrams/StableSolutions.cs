using Continuation.Identity;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>What the branches known so far say is stable, for a simulation to be held against. The branches may grow meanwhile.</summary>
internal sealed class StableSolutions(Problem problem, EquilibriumExplorer equilibria, Atlas cycles)
{
    // A rough repeat is taken for a known cycle if period and state fit to this part.
    private const double RoughFit = 0.05;

    public IEnumerable<TracedBranch> Branches => equilibria.Branches.Concat(cycles.Branches);

    /// <summary>A turn that has one of some cycles' period and extent is well on its way to it.</summary>
    public static bool Matches(RecurrenceFinder.Turn turn, List<(Cycle From, Cycle To)> known) => known.Exists(side =>
        Fits(turn.Duration, side.From.Period, side.To.Period, RoughFit * turn.Duration) && Enumerable.Range(0, turn.Minimum.Length).All(i =>
        {
            double slack = 2 * RoughFit * (side.From.Maximum[i] - side.From.Minimum[i]);
            return Fits(turn.Minimum[i], side.From.Minimum[i], side.To.Minimum[i], slack) && Fits(turn.Maximum[i], side.From.Maximum[i], side.To.Maximum[i], slack);
        }));

    /// <summary>The stable cycles at a value, as the two points on either side of it.</summary>
    public IEnumerable<(Cycle From, Cycle To)> CyclesAt(double parameter) =>
        cycles.Sides.Where(side => Spans(side, parameter) && side.From.Stable && side.To.Stable).Select(side => (side.From.Cycle!, side.To.Cycle!));

    /// <summary>The stretches of the view in which nothing known is stable, in its own coordinate.</summary>
    public List<(double Low, double High)> Gaps(ParameterRange view)
    {
        List<(double, double)> gaps = [];
        double covered = 0;
        var stretches = Branches.SelectMany(branch => branch.Sides).Where(side => side.From.Stable && side.To.Stable)
            .Select(side => (A: view.Coordinate(side.From.Parameters[0]), B: view.Coordinate(side.To.Parameters[0])));
        foreach (var (low, high) in stretches.Select(side => (Math.Min(side.A, side.B), Math.Max(side.A, side.B))).Append((1, 1)).OrderBy(side => side.Item1))
        {
            if (Math.Min(low, 1) > covered)
                gaps.Add((covered, Math.Min(low, 1)));
            covered = Math.Max(covered, high);
        }
        return gaps;
    }

    public bool Surrounds((Cycle From, Cycle To) side, double[] state) => Enumerable.Range(0, state.Length).All(i =>
        Fits(state[i], Math.Min(side.From.Minimum[i], side.To.Minimum[i]), Math.Max(side.From.Maximum[i], side.To.Maximum[i]), RoughFit * problem.Scales[i]));

    /// <summary>A repeat may span several turns of the cycle.</summary>
    public bool Has(RecurrenceFinder.Repeat repeat, double parameter) => CyclesAt(parameter).Any(side => Turns(repeat, side) > 0);

    /// <summary>How many doublings lead to a repeat, if it runs 2, 4, … times round a known cycle that has lost its stability by doubling.</summary>
    public int? Doublings(RecurrenceFinder.Repeat repeat, double parameter) => cycles.Branches.SelectMany(branch => branch.Sides
        .Where(side => Spans(side, parameter) && new[] { side.From, side.To }.Any(end => end.Cycle!.Multipliers is [{ Argument: Math.PI, LogModulus: > 0 and < 3 }, ..]))
        .Select(side => Turns(repeat, (side.From.Cycle!, side.To.Cycle!)))
        .Where(turns => turns > 1 && int.IsPow2(turns)).Select(turns => (int?)(branch.Doublings + int.Log2(turns)))).Min();

    private static bool Spans((BranchPoint From, BranchPoint To) side, double value) => side.From.Parameters[0] < value != side.To.Parameters[0] < value;

    private static bool Fits(double value, double a, double b, double slack) => value > Math.Min(a, b) - slack && value < Math.Max(a, b) + slack;

    private int Turns(RecurrenceFinder.Repeat repeat, (Cycle From, Cycle To) side)
    {
        int turns = (int)Math.Max(1, Math.Round(2 * repeat.Period / (side.From.Period + side.To.Period)));
        double period = repeat.Period / turns;
        return Fits(period, side.From.Period, side.To.Period, RoughFit * period) && Surrounds(side, repeat.State) && Spans(repeat, side) ? turns : 0;
    }

    /// <summary>A subharmonic of a forced model has a multiple of the period too, and may pass through the small cycle's box.</summary>
    private bool Spans(RecurrenceFinder.Repeat repeat, (Cycle From, Cycle To) side) => Enumerable.Range(0, repeat.State.Length).All(i =>
    {
        double least = Math.Min(side.From.Minimum[i], side.To.Minimum[i]), most = Math.Max(side.From.Maximum[i], side.To.Maximum[i]);
        double slack = (4 * RoughFit * (most - least)) + (RoughFit * RoughFit * problem.Scales[i]);
        return repeat.Minimum[i] > least - slack && repeat.Maximum[i] < most + slack;
    });
}
