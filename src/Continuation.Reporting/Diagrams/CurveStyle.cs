using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>How a stretch of branch looks, in pictures and on the page.</summary>
internal sealed record CurveStyle(string Legend, OxyColor Colour, Dash Dash)
{
    /// <summary>The style of the step after each vertex. The last vertex has that of the step before it.</summary>
    public static CurveStyle[] Along(Route route)
    {
        int steps = route.Vertices.Count - 1;
        bool isPhysical = DomainSplit.IsInside(route.Branch);
        return [.. Enumerable.Range(0, steps + 1).Select(i => OfStep(route, Math.Min(i, steps - 1), isPhysical))];
    }

    /// <summary>A route of one point has no step, and is given as step -1.</summary>
    private static CurveStyle OfStep(Route route, int step, bool isPhysical)
    {
        Stability stability = step < 0 ? route.Vertices[0].Point.Stability : route.StabilityAfter(step);
        return route.Branch.Kind switch
        {
            _ when !isPhysical => Unphysical(route, stability),
            BranchKind.Equilibrium or BranchKind.Cycle => OfSolutions(route, stability),
            BranchKind.HopfCurve => OfHopfPoints(route, step),
            BranchKind.FoldCurve when step >= 0 && route.Vertices[step].Point.IsSnic && route.Vertices[step + 1].Point.IsSnic =>
                new("fold on an invariant circle (SNIC)", Palette.Orange, Dash.Solid),
            BranchKind.FoldCurve => new("fold (SN)", Palette.Black, Dash.Solid),
            BranchKind.CycleFoldCurve => new("fold of cycles (SNC)", Palette.Blue, Dash.Solid),
            BranchKind.PeriodDoublingCurve => new("period doubling (PD)", Palette.Green, Dash.DashDot),
            BranchKind.TorusCurve => new("torus (NS)", Palette.Purple, Dash.DashDot),
            BranchKind.BranchPointCurve => new("branch point (BP)", Palette.Black, Dash.Dashed),
            BranchKind.CycleBranchPointCurve => new("branch point of cycles (BPC)", Palette.Sky, Dash.Dashed),
            BranchKind.Isoperiod when stability == Stability.Stable => new("constant period", Palette.Brown, Dash.Solid),
            BranchKind.Isoperiod => new("constant period, unstable", Palette.Brown, Dash.Dotted),
            BranchKind.GrazingCurve => new("grazing (GR)", Palette.Sky, Dash.Solid),
            BranchKind.BorderCurve => new("equilibrium on the threshold (BC)", Palette.Orange, Dash.Solid),
            _ when route.Branch.IsHeteroclinic => new("heteroclinic (HC)", Palette.Orange, Dash.Dashed),
            _ => new("homoclinic (HC)", Palette.Orange, Dash.Dotted),
        };
    }

    private static CurveStyle Unphysical(Route route, Stability stability) => route.Branch.Kind is BranchKind.Equilibrium or BranchKind.Cycle
        ? OfSolutions(route, stability) with { Legend = $"unphysical, {Vocabulary.Of(stability)}", Colour = Palette.Pale }
        : new("unphysical", Palette.Pale, Dash.Solid);

    private static CurveStyle OfSolutions(Route route, Stability stability)
    {
        Branch branch = route.Branch;
        Dash dash = stability switch
        {
            Stability.Stable => Dash.Solid,
            Stability.Unstable => Dash.Dashed,
            Stability.Neutral => Dash.Dotted,
            _ => Dash.DashDot,
        };
        string word = Vocabulary.Of(stability);
        if (route.MapPeriods is { } periods)
            return OfMap(MapWords.PeriodOf(branch), periods, word, dash);
        if (branch.Kind == BranchKind.Equilibrium)
            return new($"{word} equilibrium", Palette.Black, dash);
        if (branch.Doublings == 0)
            return new($"{word} cycle", Palette.Orange, dash);

        // Solid and dashed need no entries of their own for each period, or a cascade's legend would crowd out its picture.
        string period = $"period {1 << branch.Doublings}";
        return new(stability is Stability.Stable or Stability.Unstable ? period : $"{word} {period}", Doubled(branch.Doublings), dash);
    }

    // The main cascade has a colour for each period. All the windows share one, or their legend would crowd out the picture.
    private static CurveStyle OfMap(int period, IReadOnlyList<int> periods, string stability, Dash dash)
    {
        const int MostNamed = 5;

        if (period == 1)
            return new($"{stability} fixed point", Palette.Black, dash);
        int[] alike = int.IsPow2(period) ? [period] : [.. periods.Where(other => !int.IsPow2(other))];
        string name = $"period {string.Join(", ", alike.Take(MostNamed))}{(alike.Length > MostNamed ? ", …" : "")}";
        return new(dash is Dash.Solid or Dash.Dashed ? name : $"{stability} {name}", int.IsPow2(period) ? Doubled(int.Log2(period)) : Palette.Orange, dash);
    }

    private static CurveStyle OfHopfPoints(Route route, int index)
    {
        if (!route.Branch.Points.Any(point => point.FirstLyapunov is < 0 or > 0))
            return new("Hopf", Palette.Red, Dash.Dotted);

        // At a point of codimension 2 the coefficient is zero or undefined, so the nearest ordinary point decides.
        RouteVertex? nearest = new[] { index, index + 1, index - 1, index + 2 }
            .Select(route.Vertices.ElementAtOrDefault)
            .FirstOrDefault(vertex => vertex is { Special: null, Point.FirstLyapunov: < 0 or > 0 });
        return nearest?.Point.FirstLyapunov > 0 ? new("subcritical Hopf", Palette.Red, Dash.Dashed) : new("supercritical Hopf", Palette.Red, Dash.Solid);
    }

    private static OxyColor Doubled(int doublings) => (doublings % 5) switch
    {
        1 => Palette.Blue,
        2 => Palette.Green,
        3 => Palette.Purple,
        4 => Palette.Sky,
        _ => Palette.Red,
    };
}
