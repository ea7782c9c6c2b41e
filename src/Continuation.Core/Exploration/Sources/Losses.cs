using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// A solution must go somewhere when what it was on loses its stability or vanishes. Simulates just past each end of a
/// stable stretch, and looks further for the chaos beyond a cascade and the torus beyond a Neimark-Sacker point, whatever
/// else is stable there.
/// </summary>
internal sealed class Losses(Survey survey, Policy policy)
{
    public static readonly Cause Accumulates = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "The cascade that goes on from the doubling at {place} accumulates near {detail}, "
        + "and simulation finds chaos beyond.")
    { IsListedEachTime = true };

    // Feigenbaum's ratio of successive gaps between doublings.
    private const double Delta = 4.669;

    // As a part of the range.
    private const double PastLoss = 0.005;

    // In scaled variables, from the last stable solution.
    private const double Beside = 0.03;

    // Past a cascade's limit, as multiples of the way from its second doubling to that. Any one may fall in a periodic
    // window.
    private static readonly double[] PastCascade = [0.45, 1.1, 0.2, 2];

    // As parts of the range. Near its birth a torus attracts too weakly to be named, so the far ones come first.
    private static readonly double[] PastTorus = [0.15, 0.04, 0.011, 0.003, 0.0008];

    private readonly HashSet<BranchPoint> tried = new(ReferenceEqualityComparer.Instance);
    private readonly List<(Bifurcation Doubling, double Limit, double[] Values)> cascades = [];
    private readonly RandomStates states = new(survey.Problem.Scales);
    private int version = -1;

    private ParameterRange View => survey.Problem.View;

    /// <summary>Where chaos was found beyond a cascade, gives its last doubling the point of accumulation, and returns a note.</summary>
    public List<Note> Conclude()
    {
        List<Note> notes = [];
        foreach (var (doubling, limit, values) in cascades.Where(cascade => cascade.Values.Any(value => Has(value, AttractorKind.Chaotic))))
        {
            doubling.Accumulation = limit;
            notes.Add(Accumulates.At(doubling.Point, FormattableString.Invariant($"{limit:G7}")));
        }
        return notes;
    }

    public void Propose()
    {
        if (version == survey.Coverage.Version)
            return;
        version = survey.Coverage.Version;
        List<StableStretch> stretches = survey.Coverage.Stretches;
        foreach (StableStretch stretch in stretches.OrderBy(stretch => stretch.Low - stretch.High))
        {
            foreach (var (end, other) in new[] { (stretch.First, stretch.Last), (stretch.Last, stretch.First) })
            {
                // Where a stable branch is born or takes over, nothing is lost.
                Vertex edge = stretch.Branch.Vertices[end];
                bool Shares(StableStretch next) => next != stretch
                    && (next.Branch.Vertices[next.First].Bifurcation == edge.Bifurcation || next.Branch.Vertices[next.Last].Bifurcation == edge.Bifurcation);
                if (tried.Add(edge.Point) && !(edge.Bifurcation is not null && stretches.Exists(Shares)))
                    Plan(stretch, end, other);
            }
        }
    }

    private void Plan(StableStretch stretch, int end, int other)
    {
        var (point, bifurcation) = stretch.Branch.Vertices[end];
        Vertex far = stretch.Branch.Vertices[other];
        double value = point.Parameters[0], length = value - far.Point.Parameters[0];
        double Past(double part) => value + (Math.Sign(length) * part * View.WidthAt(value));
        Stage stage = Math.Abs(length) > policy.NarrowWindow * View.WidthAt(value) ? Stage.Checks : Stage.Slivers;
        Stage probing = stage == Stage.Checks ? stage : Stage.Coexistence;

        if (bifurcation?.Kind == SpecialKind.PD && far.Bifurcation?.Kind == SpecialKind.PD
            && stretch.Branch.Ends.Any(birth => birth.Bifurcation == far.Bifurcation))
        {
            // The bands of chaos merge as the doublings split, so the widest lie as far beyond the limit as the first
            // doublings before it.
            double limit = value + (length / (Delta - 1)), reach = (limit - value) * Math.Pow(Delta, stretch.Branch.Doublings - 1);
            double[] values = [.. PastCascade.Select(multiple => limit + (multiple * reach))];
            cascades.Add((bifurcation, limit, values));
            PlanUntil(AttractorKind.Chaotic, values, _ => point);
        }
        else if (bifurcation?.Special is { Kind: SpecialKind.NS, Criticality: Criticality.Supercritical })
        {
            IEnumerable<Vertex> vertices = end > other
                ? stretch.Branch.Vertices.Skip(end)
                : stretch.Branch.Vertices.Take(end + 1).Reverse();
            BranchPoint[] beyond = [.. vertices.Select(vertex => vertex.Point).TakeWhile(next => next.UnstableDimension is 0 or 2)];
            BranchPoint Nearest(double value) => beyond.MinBy(next => Math.Abs(next.Parameters[0] - value)) ?? point;
            PlanUntil(AttractorKind.Quasiperiodic, [.. PastTorus.Select(Past)], Nearest);
            return;
        }

        // A homoclinic end stands at its saddle.
        BranchPoint last = point.UnstableDimension > 0 ? stretch.Branch.Vertices[end + Math.Sign(other - end)].Point : point;
        if (length != 0 && View.Contains(Past(PastLoss)))
            survey.Plan(stage, Past(PastLoss), states.Near(last.State.AsSpan(), Beside));

        void PlanUntil(AttractorKind kind, double[] values, Func<double, BranchPoint> start)
        {
            foreach (double at in values.Where(View.Contains))
                survey.Agenda.Subscribe(probing, Once(at));

            // Each is proposed only when the one before has been examined.
            Action Once(double at)
            {
                bool isDone = false;
                return () =>
                {
                    if (!isDone && !values.Any(earlier => Has(earlier, kind)))
                        survey.PlanAccurately(probing, at, [.. start(at).State], kind == AttractorKind.Chaotic ? kind : null);
                    isDone = true;
                };
            }
        }
    }

    private bool Has(double value, AttractorKind kind) => survey.At(value).Any(seen => seen.Limit.Kind == kind);
}
