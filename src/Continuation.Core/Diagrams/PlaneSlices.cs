using Continuation.Curves;
using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Finds seeds for the curves in a plane: the special points of one-parameter diagrams across it, in both directions.
/// The outermost slices run just inside the edges, so only a small closed curve, or one between two interior ends, can be missed.
/// </summary>
internal sealed class PlaneSlices(Problem problem, DiagramOptions options)
{
    public static readonly Cause BranchPoints = new(
        DiagnosticCode.BranchNotFollowed,
        Stakes.Here,
        "There are branch points (BP), as at {place}. Their curves are not followed; one-parameter diagrams show them.");

    public static readonly Cause CycleBranchPoints = new(
        DiagnosticCode.BranchNotFollowed,
        Stakes.Here,
        "There are branch points (BPC), as at {place}. Their curves are not followed; one-parameter diagrams show them.");

    public static readonly Cause Crowded = new(
        DiagnosticCode.BranchNotFollowed,
        Stakes.None,
        "Some thin curves are not followed, as through the {detail} point at {place}: those beside a loop's, "
        + "and of doubled cycles all but the next doublings.");

    private const string InSlice = "That was in one of the slices that are searched for curves, so a curve may be missing.";

    // In each direction, besides the one through the model's own values. Those with cycles cost a hundred times as much.
    private const int EquilibriumSlices = 13, CycleSlices = 5;

    // How far inside the edges the outermost slices lie. A model is often singular on an edge.
    private const double EquilibriumInset = 9.1e-4;

    // Its cycles are extreme near one.
    private const double CycleInset = 0.013;

    public List<CurveSeed> Seeds { get; } = [];

    public List<Note> Notes { get; } = [];

    public bool HasEquilibria { get; private set; }

    /// <summary>The seed at a special point of a slice, if its kind of curve is followed. Of doubled cycles only the next doublings are.</summary>
    public static CurveSeed? SeedAt(Bifurcation mark, double[] place, int doublings)
    {
        BranchKind? kind = (mark.Kind, doublings) switch
        {
            (SpecialKind.SN or SpecialKind.SNIC, _) => BranchKind.FoldCurve,
            (SpecialKind.HB, _) => BranchKind.HopfCurve,
            (SpecialKind.PD, _) when doublings == 0 || !PrecisionLimit.HasHugeMultiplier(mark.Point.Cycle!.Multipliers) => BranchKind.PeriodDoublingCurve,
            (SpecialKind.SNC, 0) => BranchKind.CycleFoldCurve,
            (SpecialKind.NS, 0) => BranchKind.TorusCurve,
            (SpecialKind.HC, 0) => BranchKind.HomoclinicCurve,
            _ => null,
        };
        double frequency = mark is HopfPoint hopf ? hopf.Form.Frequency : mark.Kind == SpecialKind.HB ? Math.Tau / mark.Special.Period!.Value : 0;
        return kind is null ? null : new(kind.Value, mark, place) { Doublings = doublings, Frequency = frequency };
    }

    public void Explore()
    {
        Slice[] slices = [.. options.Cycles
            ? Slices(CycleSlices, CycleInset, cycles: true)
            : [], .. Slices(EquilibriumSlices, EquilibriumInset, cycles: false)];
        using var ahead = new Speculation<Slice, Exploration>(options.Threads ?? Environment.ProcessorCount, Explore);
        foreach (Slice slice in slices)
            ahead.Offer(slice, problem.Cancellation);

        // Curves of equilibria come from the slices without cycles alone, and so are the same whether or not cycles are followed.
        foreach (Slice slice in slices.TakeWhile(_ => !problem.Cancellation.IsCancellationRequested))
        {
            var (_, _, branches, notes) = ahead.Take(slice, problem.Cancellation);
            HasEquilibria |= branches.Any(branch => branch.Kind == BranchKind.Equilibrium);
            TracedBranch[] searched = [.. branches.Where(branch => branch.Kind == BranchKind.Cycle == slice.Cycles)];
            Array.ForEach(searched, branch => Collect(slice, branch));

            // What a slice leaves out by design, the plane leaves out too. What went wrong in it may have cost a seed.
            Notes.AddRange(notes.Where(note => note.Point is null && !IsSaidByPlane(note.Cause)));
            Notes.AddRange(notes.Concat(searched.SelectMany(branch => branch.AllNotes)).Where(note => note.Point is not null && HidesSeeds(note))
                .Select(note => note with { Point = slice.Lift(note.Point!), Setting = InSlice }));
        }
    }

    private static bool IsSaidByPlane(Cause cause) => cause == Exploration.NotSmooth || cause == Exploration.NoEquilibrium || cause == Exploration.NoSearch;

    private static bool HidesSeeds(Note note) => note.Cause != Births.TooDeep && (note.AffectsStable || note.Cause.Stakes == Stakes.Nearby);

    private IEnumerable<Slice> Slices(int count, double inset, bool cycles) => Enumerable.Range(0, 2).SelectMany(varied =>
        EquilibriumExplorer.SliceValues(problem with { Ranges = [problem.Ranges[1 - varied]] }, count, inset)
            .Take(options.Search ? int.MaxValue : 1).Select(value => new Slice(varied, value, cycles)));

    private Exploration Explore(Slice slice, CancellationToken cancellation) =>
        Exploration.Run(problem.Slice(slice.Varied, slice.Value) with { Cancellation = cancellation }, options with { Threads = 1, Cycles = slice.Cycles });

    private void Collect(Slice slice, TracedBranch branch)
    {
        bool IsInherited(Bifurcation mark) => branch.Kind == BranchKind.Cycle && branch.Ends.Any(end => end.Mark == mark && end.Reason != EndReason.Homoclinic);
        foreach (Bifurcation mark in branch.Bifurcations.Where(mark => !IsInherited(mark)))
        {
            BranchPoint point = slice.Lift(mark.Point);
            if (mark.IsJunction)
                Notes.Add((mark.Kind == SpecialKind.BP ? BranchPoints : CycleBranchPoints).At(point));
            else if (!Births.IsBesideLoop(mark, branch, problem.Ranges[slice.Varied])
                && SeedAt(mark, [.. point.Parameters], branch.Doublings) is { } seed)
                Seeds.Add(seed);
            else
                Notes.Add(Crowded.At(point, mark.Kind));
        }
    }

    /// <summary>One parameter varies, and the other has a value.</summary>
    private sealed record Slice(int Varied, double Value, bool Cycles)
    {
        public BranchPoint Lift(BranchPoint point) => point with { Parameters = Varied == 0 ? [point.Parameters[0], Value] : [Value, point.Parameters[0]] };
    }
}
