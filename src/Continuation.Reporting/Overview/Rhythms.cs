using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Overview;

/// <summary>Cuts the stable ranges of a diagram into behaviours, wherever the pattern of a cycle changes.</summary>
internal sealed class Rhythms
{
    // Two peaks alone may be the notch and dome of an action potential.
    private const int LeastPlateau = 3;

    private readonly Model model;
    private readonly Dictionary<BranchPoint, (int PerBurst, int PerPlateau)> patterns = new(ReferenceEqualityComparer.Instance);
    private readonly bool hasPlateaus, hasBursts;

    public Rhythms(Model model, IEnumerable<BranchRange> stable)
    {
        this.model = model;
        foreach (BranchPoint point in stable.SelectMany(range => range.Inside))
        {
            if (!model.IsMap && point.Cycle is { Orbit: { } orbit })
                patterns[point] = RhythmMeasures.Of(orbit, model.Principal.Index) is { } rhythm
                    ? (rhythm.SpikesPerBurst > 1 ? RhythmMeasures.MeanGroupSize(point.Cycle.Spikes, rhythm.Bursts) : 1, rhythm.PerPlateau)
                    : (1, 1);
        }
        hasPlateaus = patterns.Values.Any(pattern => pattern.PerPlateau >= LeastPlateau);
        hasBursts = patterns.Values.Any(pattern => pattern.PerBurst > 1);
    }

    /// <summary>The locking ratio of a forced cycle: its spikes, or the turns of its angle, to the periods of the forcing.</summary>
    public static string Ratio(Cycle cycle, bool inTurns) => $"{(inTurns ? cycle.Rotations : cycle.Spikes)}:{cycle.ForcingPeriods}";

    /// <summary>By rising parameter. Where the pattern changes without a bifurcation, they meet half way between two points.</summary>
    public IEnumerable<Behaviour> Of(BranchRange range)
    {
        RouteVertex first = new(range.Low.Point, range.Low.Special), last = new(range.High.Point, range.High.Special);
        IReadOnlyList<BranchPoint> points = range.Inside.Count > 0 ? range.Inside : [first.IsHomoclinic ? last.Point : first.Point];
        var kinds = points.Select(point => Classify(range, point)).ToArray();
        Boundary low = new(range.Low.Parameter, range.Low.Special);
        for (int start = 0, next = 1; next <= points.Count; next++)
        {
            bool isLast = next == points.Count;
            if (!isLast && kinds[next] == kinds[start])
                continue;
            Boundary high = isLast
                ? new(range.High.Parameter, range.High.Special)
                : new((points[next - 1].Parameters[0] + points[next].Parameters[0]) / 2);
            List<RouteVertex> vertices = [.. points.Take(start..next).Select(point => new RouteVertex(point, null))];
            if (start == 0)
                vertices.Insert(0, first);
            if (isLast)
                vertices.Add(last);
            var (kind, variant, count) = kinds[start];
            yield return new(kind, low, high) { Variant = variant, Count = count, Vertices = vertices };
            (low, start) = (high, next);
        }
    }

    private (BehaviourKind Kind, string Variant, int Count) Classify(BranchRange range, BranchPoint point)
    {
        if (point.Cycle is not { } cycle || range.Branch.Kind == BranchKind.Equilibrium)
            return (BehaviourKind.Rest, $"{range.Branch.Id}", 1);

        if (model.IsMap)
        {
            // The periods of one cascade share their odd part.
            int period = MapWords.PeriodOf(range.Branch);
            return (BehaviourKind.Periodic, $"{period >> int.TrailingZeroCount(period)}", period);
        }

        if (cycle.ForcingPeriods > 0)
            return (BehaviourKind.Locked, Ratio(cycle, inTurns: cycle.Rotations != 0), 1);

        int turns = 1 << range.Branch.Doublings;
        return PatternAt(range, point) switch
        {
            _ when cycle.Spikes == 0 => (BehaviourKind.Subthreshold, "", 1),
            _ when cycle.Rotations != 0 => (BehaviourKind.Rotation, "", turns),
            { PerPlateau: > 1 and var peaks, PerBurst: var spikes } when hasPlateaus && peaks > spikes && spikes < LeastPlateau =>
                (BehaviourKind.PlateauBursts, "", peaks),
            { PerBurst: > 1 and var spikes } => (BehaviourKind.Bursts, "", spikes),
            _ when turns > 1 => (BehaviourKind.Doubled, "", turns),
            _ => (BehaviourKind.Tonic, "", cycle.Spikes),
        };
    }

    /// <summary>Only some points keep their orbit. The others take the pattern of the nearest with as many spikes.</summary>
    private (int PerBurst, int PerPlateau) PatternAt(BranchRange range, BranchPoint point)
    {
        int spikes = point.Cycle!.Spikes;
        BranchPoint? nearest = range.Inside.Where(other => patterns.ContainsKey(other) && other.Cycle!.Spikes == spikes)
            .MinBy(other => Math.Abs(other.Parameters[0] - point.Parameters[0]));
        return nearest is not null ? patterns[nearest] : (hasBursts ? Math.Max(1, spikes >> range.Branch.Doublings) : 1, 1);
    }
}
