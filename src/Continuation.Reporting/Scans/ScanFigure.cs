using Continuation.Regions;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Simulation;
using Continuation.Reporting.Summaries;
using OxyPlot;

namespace Continuation.Reporting.Scans;

/// <summary>The picture of a scan. Where the measure does not apply, the colour tells what the model does instead.</summary>
internal sealed class ScanFigure(ScanGrid grid, IReadOnlyList<ScanPoint> points)
{
    // A count with up to so many values has a colour for each.
    private const int MostCounts = 24;

    // Anything else is divided into about so many classes.
    private const int Classes = 10;

    public Figure Create(ScanMeasure? show, Diagram? plane, string? title)
    {
        if (show == ScanMeasure.Basins && !grid.HasBasins)
            throw new InputException("Basins are those of a scan that varies only initial values.");
        string[] varied = [.. plane?.Ranges.Select(range => range.Name) ?? []];
        if (plane is not null && (grid.Axes.Length < 2 || !varied.Order().SequenceEqual(grid.Axes.Select(axis => axis.Name).Order())))
        {
            throw new InputException(
                $"The curves must be those of a plane in the scan's two parameters, and this diagram varies {string.Join(" and ", varied)}.");
        }

        bool Applies(ScanMeasure measure) =>
            points.Any(point => measure == ScanMeasure.Spikes ? point.SpikesPerBurst > 1 : ValueOf(point, measure) is not null);
        ScanMeasure[] apt = [.. Enum.GetValues<ScanMeasure>().Where(Applies).DefaultIfEmpty(ScanMeasure.Period)];
        ScanMeasure[] shown = show is { } chosen ? [chosen] : apt.Contains(ScanMeasure.Basins) ? [ScanMeasure.Basins] : apt;
        return grid.Axes.Length == 1
            ? TraceFigure.Stack([.. shown.Select((measure, k) => Profile(measure) with { HasLegend = k == 0 })], title)
            : new(Map(shown[0], plane) with { Title = title ?? TitleOf(shown[0]) }) { PanelSize = (480, 420) };
    }

    private static double? ValueOf(ScanPoint point, ScanMeasure measure) => measure switch
    {
        ScanMeasure.Spikes => point.SpikesPerBurst,
        ScanMeasure.Period => point.Period,
        ScanMeasure.Duty => point.DutyCycle,
        ScanMeasure.Lyapunov => point.Lyapunov,
        _ => point.Attractor,
    } is { } value && double.IsFinite(value) ? value : null;

    private static Tint OfKind(ScanPoint point) => new(int.MaxValue, ScanTable.KindOf(point), point.Kind switch
    {
        AttractorKind.Equilibrium => OxyColor.FromRgb(232, 232, 232),
        AttractorKind.Chaotic => OxyColor.FromRgb(225, 110, 90),
        AttractorKind.Quasiperiodic => OxyColor.FromRgb(235, 170, 215),
        AttractorKind.Unbounded => OxyColor.FromRgb(190, 150, 110),
        AttractorKind.Periodic => OxyColor.FromRgb(200, 220, 240),
        null => point.Fault is null ? OxyColors.White : OxyColor.FromRgb(90, 90, 90),
        _ => OxyColor.FromRgb(175, 175, 175),
    });

    // Each point has the cell about it.
    private static double Edge(ScanAxis axis, int k) => double.Lerp(axis.Values[0], axis.Values[^1], (k - 0.5) / (axis.Values.Length - 1));

    private static Axis Frame(ScanAxis axis) => new(axis.Title, Edge(axis, 0), Edge(axis, axis.Values.Length));

    /// <summary>A rectangle for each run of cells with one colour, along the last axis.</summary>
    private List<Shade> Tiles(Func<ScanPoint, Tint?> tint, Func<int, int, int, PlanePoint[]> rectangle)
    {
        int length = grid.Axes[^1].Values.Length;
        Tint?[] tints = [.. points.Select(tint)];
        var runs = from start in Enumerable.Range(0, tints.Length)
                   where tints[start] is not null && (start % length == 0 || tints[start] != tints[start - 1])
                   let count = Enumerable.Range(start, length - (start % length)).TakeWhile(k => tints[k] == tints[start]).Count()
                   group rectangle(start / length, start % length, (start % length) + count) by tints[start]!;
        return [.. runs.OrderBy(run => run.Key.Order).Select(run => new Shade([.. run], run.Key.Colour, run.Key.Name) { IsTiled = true })];
    }

    private string TitleOf(ScanMeasure measure) => measure switch
    {
        ScanMeasure.Spikes => "Spikes in a burst",
        ScanMeasure.Period => grid.PeriodTitle,
        ScanMeasure.Duty => "Duty cycle",
        ScanMeasure.Lyapunov => "Lyapunov exponent",
        _ => "Attractor reached",
    };

    private Panel Profile(ScanMeasure measure)
    {
        ScanAxis axis = grid.Axes[0];
        DataPoint[] dots = [.. points.Where(point => ValueOf(point, measure) is not null)
            .Select(point => new DataPoint(point.Values[0], ValueOf(point, measure)!.Value))];
        var (low, high) = Interval.Fit(new(""), dots.Select(dot => dot.Y));
        return new(Frame(axis), new(TitleOf(measure), low, high))
        {
            Dots = [new(dots, Palette.Indigo, null) { Radius = Dots.Bold }],
            Shades = Tiles(
                point => point.Kind == AttractorKind.Periodic ? null : OfKind(point),
                (_, from, to) => [new(Edge(axis, from), low), new(Edge(axis, to), low), new(Edge(axis, to), high), new(Edge(axis, from), high)]),
        };
    }

    private Panel Map(ScanMeasure measure, Diagram? plane)
    {
        var (first, second) = (grid.Axes[0], grid.Axes[1]);
        bool isTurned = plane is not null && plane.Ranges[0].Name != first.Name;
        PlanePoint Corner(int i, int j) => isTurned ? new(Edge(second, j), Edge(first, i)) : new(Edge(first, i), Edge(second, j));
        Func<double, Tint> scale = measure == ScanMeasure.Basins ? BasinTints() : ClassTints(measure);
        Panel curves = plane is null ? new(new(""), new("")) : DiagramFigure.Create(plane, new() { Regions = false });
        return curves with
        {
            X = Frame(isTurned ? second : first),
            Y = Frame(isTurned ? first : second),
            Shades = Tiles(
                point => ValueOf(point, measure) is { } value ? scale(value) : OfKind(point),
                (i, from, to) => [Corner(i, from), Corner(i + 1, from), Corner(i + 1, to), Corner(i, to)]),
        };
    }

    private Func<double, Tint> BasinTints()
    {
        var kinds = points.Where(point => point.Attractor is not null).DistinctBy(point => point.Attractor)
            .ToDictionary(point => point.Attractor!.Value, ScanTable.KindOf);
        Tint Of(int k) => k < Palette.SeriesCount
            ? new(k, $"{k}: {kinds[k]}", OxyColor.Interpolate(Palette.Series(k - 1), OxyColors.White, 0.25))
            : new(Palette.SeriesCount, "others", Palette.Grey);
        return attractor => Of((int)attractor);
    }

    /// <summary>Classes hold about equally many points, so that a few very long periods do not take all the colours.</summary>
    private Func<double, Tint> ClassTints(ScanMeasure measure)
    {
        double[] values = [.. points.Select(point => ValueOf(point, measure)).OfType<double>().Order().DefaultIfEmpty()];
        bool isCount = values.All(double.IsInteger), isEach = isCount && values.Distinct().Count() <= MostCounts;
        double Rounded(double value) => isCount ? value : Digits.Round(value, 3);
        IEnumerable<double> quantiles = Enumerable.Range(1, Classes - 1).Select(k => Rounded(values[k * values.Length / Classes]));
        IEnumerable<double> borders = quantiles.Append(0).Where(start => start > values[0] && start <= values[^1]);
        double[] starts = isEach ? [.. values.Distinct()] : [.. borders.Append(values[0]).Distinct().Order()];
        IList<OxyColor> colours = OxyPalettes.Viridis(Math.Max(starts.Length, 2)).Colors;

        string Name(int k) => isEach ? Digits.Show(starts[k], 6)
            : k == 0 && starts.Length > 1 ? $"< {Digits.Show(starts[1], 6)}"
            : $"≥ {Digits.Show(Rounded(starts[k]), 6)}";

        // Chaos, where the exponent is positive, has its own colour.
        OxyColor Colour(int k) => measure == ScanMeasure.Lyapunov && starts[k] >= 0
            ? OxyColor.Interpolate(Palette.Red, OxyColors.White, 0.15 * Math.Min(4, starts.Length - k))
            : OxyColor.Interpolate(colours[k], OxyColors.White, isEach && k % 2 == 1 ? 0.5 : 0.2);
        Tint[] tints = [.. starts.Select((_, k) => new Tint(k, Name(k), Colour(k)))];
        return value => tints[Array.FindLastIndex(starts, start => start <= value)];
    }

    private sealed record Tint(int Order, string Name, OxyColor Colour);
}
