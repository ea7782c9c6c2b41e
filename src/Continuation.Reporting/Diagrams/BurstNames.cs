using Continuation.Reporting.Figures;
using Continuation.Reporting.Overview;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Diagrams;

/// <summary>Names some stable bursts by their spikes, in place of the many points at which a spike is added.</summary>
internal static class BurstNames
{
    private const int Most = 4;

    /// <summary>The first and the last in the window, and some that lie evenly between.</summary>
    public static Label[] Of(Model model, IEnumerable<Regime> regimes, Func<RouteVertex, double[]> heights, Interval x, Interval y)
    {
        bool IsSeen(RouteVertex vertex) => vertex.Special is null && x.Contains(vertex.Parameter) && heights(vertex) is [var top, ..] && y.Contains(top);
        Label? Name(Behaviour burst)
        {
            if (burst.Vertices.Where(IsSeen).MinBy(vertex => Math.Abs(vertex.Parameter - Middle(burst))) is not { } middle)
                return null;
            string peak = burst.Kind == BehaviourKind.Bursts ? Terms.Of(model).Peak : "peak";
            return new(middle.Parameter, heights(middle)[0], Words.Counted(burst.Count, peak)) { Colour = Palette.Orange };
        }

        Label[] all =
        [
            .. regimes.SelectMany(regime => regime.Options).SelectMany(option => option.Pieces).Where(piece => piece.IsBurst)
                .OrderByDescending(burst => burst.High.Value - burst.Low.Value).DistinctBy(burst => burst.Count)
                .Select(Name).OfType<Label>().OrderBy(label => label.X),
        ];
        double Place(int k) => double.Lerp(x.Fraction(all[0].X), x.Fraction(all[^1].X), k / (Most - 1.0));
        return all.Length <= Most ? all
            : [.. Enumerable.Range(0, Most).Select(k => all.MinBy(label => Math.Abs(x.Fraction(label.X) - Place(k)))!).Distinct()];
    }

    private static double Middle(Behaviour burst) => (burst.Low.Value + burst.High.Value) / 2;
}
