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
    // Slices in each direction, besides the one through the model's own values. Those with cycles cost a hundred times as much.
    private const int EquilibriumSlices = 13, CycleSlices = 5;

    // How far inside the edges the outermost slices lie. A model is often singular on an edge, and its cycles are extreme near it.
    private const double EquilibriumInset = 9.1e-4, CycleInset = 0.013;

    // A fold or doubling this near the homoclinic end of its branch, as a part of the range, has a curve that no one could tell from that loop's.
    private const double BesideLoop = 1e-6;

    private readonly HashSet<string> topics = [];

    public List<CurveSeed> Seeds { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Explore()
    {
        Slice[] slices = [.. options.Cycles ? Slices(CycleSlices, CycleInset, cycles: true) : [], .. Slices(EquilibriumSlices, EquilibriumInset, cycles: false)];
        using var ahead = new Speculation<Slice, Exploration>(options.Threads ?? Environment.ProcessorCount, Explore);
        foreach (Slice slice in slices)
            ahead.Offer(slice, problem.Cancellation);

        // Curves of equilibria come from the slices without cycles alone, and so are the same whether or not cycles are followed.
        bool anyEquilibrium = false;
        foreach (Slice slice in slices.TakeWhile(_ => !problem.Cancellation.IsCancellationRequested))
        {
            var (_, _, traces, warnings) = ahead.Take(slice, problem.Cancellation);

            // After its first sentence a warning may give an example, which differs from slice to slice.
            foreach (string warning in warnings)
                Warn(warning.Split(". ")[0], warning);
            anyEquilibrium |= traces.Any(trace => trace.Kind == BranchKind.Equilibrium);
            foreach (Trace trace in traces.Where(trace => trace.Kind == BranchKind.Cycle == slice.Cycles))
                Collect(slice, trace);
        }
        if (!anyEquilibrium && !problem.Cancellation.IsCancellationRequested)
            Warnings.Add("No equilibrium was found in the ranges. If there is one, give --init values nearer to it.");
    }

    private IEnumerable<Slice> Slices(int count, double inset, bool cycles) => Enumerable.Range(0, 2).SelectMany(varied =>
        EquilibriumExplorer.SliceValues(problem with { Ranges = [problem.Ranges[1 - varied]] }, count, inset).Select(value => new Slice(varied, value, cycles)));

    private Exploration Explore(Slice slice, CancellationToken cancellation)
    {
        Problem line = problem with
        {
            Model = problem.Model.WithParameter(problem.Ranges[1 - slice.Varied].Name, slice.Value),
            Ranges = [problem.Ranges[slice.Varied]],
            Cancellation = cancellation,
        };
        if (slice.Cycles)
            return Exploration.Run(line, options with { Threads = 1 }) with { Warnings = [] };

        // Only this explorer's warnings hold for the plane too: they say which equilibria are left out.
        var equilibria = new EquilibriumExplorer(line);
        equilibria.Explore();
        return new(line, options, [.. equilibria.Traces], [.. equilibria.Warnings]);
    }

    private void Collect(Slice slice, Trace trace)
    {
        Ending[] ends = [trace.Start, trace.End];
        if (Array.Find(ends, end => end.Reason == EndReason.Failed) is not null)
            Warn("failed", $"A branch failed in the slice through {problem.Where(slice.Place(trace.Stops[^1].Point))}, so a curve may be missing. The one-parameter diagram there says more.");

        bool IsBesideLoop(Landmark mark) => ends.Any(end => end.Mark is { Kind: SpecialKind.HC } loop && loop != mark
            && Math.Abs(loop.Point.Parameters[0] - mark.Point.Parameters[0]) < BesideLoop * problem.Ranges[slice.Varied].Width);
        bool IsInherited(Landmark mark) => trace.Kind == BranchKind.Cycle && ends.Any(end => end.Mark == mark && end.Reason != EndReason.Homoclinic);
        foreach (Landmark mark in trace.Landmarks.Where(mark => !IsInherited(mark) && !IsBesideLoop(mark)))
        {
            double[] place = slice.Place(mark.Point);
            if (mark.Kind is SpecialKind.BP or SpecialKind.BPC)
                Warn($"{mark.Kind}", $"There are branch points ({mark.Kind}), as at {problem.Where(place)}. Their curves are not followed; one-parameter diagrams show them.");
            else if (CurveThrough(mark.Kind, trace.Doublings) is { } kind && !(trace.Doublings > 0 && CycleCurveFollower.HasHugeMultiplier(mark.Point.Cycle!.Multipliers)))
                Seeds.Add(new(kind, mark, place) { Doublings = trace.Doublings, Frequency = (mark as HopfLandmark)?.Form.Frequency ?? 0 });
        }
    }

    /// <summary>Of doubled cycles only the next doublings are followed: their other curves crowd into the same thin strip.</summary>
    private static BranchKind? CurveThrough(SpecialKind kind, int doublings) => (kind, doublings) switch
    {
        (SpecialKind.SN, _) => BranchKind.FoldCurve,
        (SpecialKind.HB, _) => BranchKind.HopfCurve,
        (SpecialKind.PD, _) => BranchKind.PeriodDoublingCurve,
        (SpecialKind.SNC, 0) => BranchKind.CycleFoldCurve,
        (SpecialKind.NS, 0) => BranchKind.TorusCurve,
        (SpecialKind.HC, 0) => BranchKind.HomoclinicCurve,
        _ => null,
    };

    private void Warn(string topic, string message)
    {
        if (topics.Add(topic))
            Warnings.Add(message);
    }

    /// <summary>One parameter varies, and the other has a value.</summary>
    private sealed record Slice(int Varied, double Value, bool Cycles)
    {
        public double[] Place(BranchPoint point) => Varied == 0 ? [point.Parameters[0], Value] : [Value, point.Parameters[0]];
    }
}
