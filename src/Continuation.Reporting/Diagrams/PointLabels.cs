using System.Globalization;
using Continuation.Reporting.Figures;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>Marks and names special points. Those that the picture cannot tell apart share one label, such as PD₁₋₆.</summary>
internal static class PointLabels
{
    public const int Most = 12;

    private const double NamedRadius = 2.2, MinorRadius = 0.9;

    // About the width of a marker, as a fraction of the frame.
    private const double SameSpot = 0.008;

    // A longer list of numbers is cut short.
    private const int LongestSubscript = 9;

    /// <summary>
    /// Earlier points win when labels compete for room. If not all can be named, only leading ones are, and the others get small
    /// marks.
    /// </summary>
    public static void Add(
        Panel panel, IEnumerable<(SpecialPoint Special, double Y)> points, Func<SpecialPoint, bool> leads, OxyColor colour, int most)
    {
        var (x, y) = PanelView.Window(panel);
        double Distance(Placed a, Placed b) => double.Hypot(x.Fraction(a.X) - x.Fraction(b.X), y.Fraction(a.Y) - y.Fraction(b.Y));
        List<List<Placed>> spots = [];
        foreach (var (special, height) in points.OrderByDescending(point => leads(point.Special)))
        {
            // An infinite period is marked at the top of the frame.
            var point = new Placed(special, special.Parameters[0], double.IsPositiveInfinity(height) ? y.High : height);
            if (!x.Contains(point.X) || !y.Contains(point.Y))
                continue;
            if (spots.MinBy(spot => Distance(spot[0], point)) is { } nearest && Distance(nearest[0], point) < SameSpot)
                nearest.Add(point);
            else
                spots.Add([point]);
        }

        bool isCrowded = spots.Sum(spot => spot.Count) > most && spots.Exists(spot => leads(spot[0].Special));
        List<Placed>[] named = [.. spots.Where(spot => !isCrowded || leads(spot[0].Special)).Take(most)];
        Marker MarkerAt(Placed point, bool isNamed) => new(point.X, point.Y)
        {
            Radius = isNamed ? NamedRadius : MinorRadius,
            Filled = !isNamed,
            Colour = point.Special.Point.Physical ? colour : Palette.Pale,
        };
        panel.Markers.AddRange(spots.Except(named).Select(spot => MarkerAt(spot[0], isNamed: false)));
        panel.Markers.AddRange(named.SelectMany(spot => spot).Select(point => MarkerAt(point, isNamed: true)));
        string Name(List<Placed> spot) => Text(spot.Where(point => !isCrowded || leads(point.Special)).Select(point => point.Special.Label));
        panel.Labels.AddRange(named.Select(spot => new Label(spot[0].X, spot[0].Y, Name(spot)) { Colour = colour }));
    }

    /// <summary>The labels with their numbers as subscripts, and runs of three or more numbers shortened.</summary>
    public static string Text(IEnumerable<string> labels) => string.Join(", ", labels
        .GroupBy(label => label.TrimEnd("0123456789".ToCharArray()))
        .Select(kind => $"{kind.Key.TrimEnd('.')}_{{{Numbers([.. kind.Select(label => NumberOf(label[kind.Key.Length..])).Order()])}}}"));

    private static int NumberOf(string digits) => int.TryParse(digits, CultureInfo.InvariantCulture, out int number) ? number : 0;

    private static string Numbers(int[] sorted)
    {
        string all = string.Join(",", sorted
            .Select((number, i) => (Number: number, Run: number - i))
            .GroupBy(item => item.Run, item => item.Number)
            .Select(run => run.Count() >= 3 ? $"{run.First()}–{run.Last()}" : string.Join(",", run)));
        return all.Length > LongestSubscript && sorted.Length > 2 ? $"{sorted[0]},{sorted[1]},…" : all;
    }

    private sealed record Placed(SpecialPoint Special, double X, double Y);
}
