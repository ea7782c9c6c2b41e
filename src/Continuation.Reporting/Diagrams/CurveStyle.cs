using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>How a stretch of branch looks, in pictures and on the page.</summary>
internal sealed record CurveStyle(string Legend, OxyColor Colour, Dash Dash)
{
    /// <summary>Whether the step after a station is in its branch's first style: stable, or on a Hopf curve supercritical.</summary>
    public static bool SolidAfter(Route route, int index)
    {
        if (route.Branch.Kind is BranchKind.Equilibrium or BranchKind.Cycle)
            return route.StableAfter(index);
        if (route.Branch.Kind != BranchKind.HopfCurve)
            return true;

        // At a point of codimension 2 the coefficient is zero or undefined, so the nearest ordinary point decides.
        Station? nearest = new[] { index, index + 1, index - 1, index + 2 }
            .Select(route.Stations.ElementAtOrDefault)
            .FirstOrDefault(station => station is { Special: null, Point.FirstLyapunov: < 0 or > 0 });
        return !(nearest?.Point.FirstLyapunov > 0);
    }

    public static CurveStyle Of(Route route, bool solid)
    {
        Branch branch = route.Branch;
        Dash dash = solid ? Dash.Solid : Dash.Dashed;
        string stability = solid ? "stable" : "unstable";
        return branch.Kind switch
        {
            BranchKind.Equilibrium => new($"{stability} equilibrium", Palette.Black, dash),
            BranchKind.Cycle when branch.Doublings == 0 => new($"{stability} cycle", Palette.Orange, dash),
            BranchKind.Cycle => new($"period {1 << branch.Doublings}", Doubled(branch.Doublings), dash),
            BranchKind.FoldCurve => new("fold (SN)", Palette.Black, Dash.Solid),
            BranchKind.HopfCurve when !branch.Points.Any(point => point.FirstLyapunov is < 0 or > 0) => new("Hopf", Palette.Red, Dash.Dotted),
            BranchKind.HopfCurve => new(solid ? "supercritical Hopf" : "subcritical Hopf", Palette.Red, dash),
            BranchKind.CycleFoldCurve => new("fold of cycles (SNC)", Palette.Blue, Dash.Solid),
            BranchKind.PeriodDoublingCurve => new("period doubling (PD)", Palette.Green, Dash.DashDot),
            BranchKind.TorusCurve => new("torus (NS)", Palette.Purple, Dash.DashDot),
            _ => new("homoclinic (HC)", Palette.Orange, Dash.Dotted),
        };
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
