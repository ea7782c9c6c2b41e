using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Diagrams;

/// <summary>A stretch of curve that is drawn in one style.</summary>
internal sealed record Stroke(CurveStyle Style, List<double> X, List<double> Y);

/// <summary>
/// Smooth curves through the points of a branch. Both coordinates are interpolated against the length along the
/// branch in all its measures, in which they are smooth even where the picture has a fold or a hairpin.
/// </summary>
internal sealed class SmoothRoute
{
    // Keeps the lengths rising where two special points coincide, as a fraction of the branch's extent.
    private const double ShortestStep = 1e-12;

    // A measure that varies less than this, relative to its size, is constant but for the error of the solution.
    private const double Constant = 1e-6;

    // Straight pieces for each step: enough for a turn of 0.3 rad, and more where a step is wider than the window.
    private const int FewestPieces = 10;
    private const int MostPieces = 2000;
    private const int PiecesAcrossWindow = 150;

    private readonly Route route;
    private readonly Scale[] scales;

    public SmoothRoute(Route route, IEnumerable<ParameterRange> ranges)
    {
        this.route = route;
        scales = [.. ranges.Select(Scale.Of).Select((scale, k) => route.Stations.All(station => scale.Holds(station.Point.Parameters[k])) ? scale : default)];
        Lengths = Measure(route.Stations);
    }

    /// <summary>The length along the branch to each station.</summary>
    public double[] Lengths { get; }

    // In a plane the height is the second parameter.
    private Scale Upright => scales.ElementAtOrDefault(1);

    /// <summary>
    /// The curves of a quantity that has one or several values at a station, highest first. A station without
    /// values is bridged; where their number changes, the curves end and others begin.
    /// </summary>
    public IEnumerable<Stroke> Draw(Func<Station, double[]> quantity, Interval window)
    {
        CurveStyle[] styles = CurveStyle.Along(route);
        foreach (var run in Runs(quantity).Where(run => run.Count > 1))
        {
            // In one parameter a branch turns back only at its folds, which are stations.
            var x = new Spline(Lengths, [.. route.Stations.Select(station => scales[0].Place(station.Parameter))], extremaAtKnots: scales.Length == 1);
            for (int k = 0; k < run[0].Values.Length; k++)
            {
                var y = new Spline([.. run.Select(knot => Lengths[knot.Index])], [.. run.Select(knot => Upright.Place(knot.Values[k]))], extremaAtKnots: false);
                foreach (Stroke stroke in Sample(x, y, run[0].Index, run[^1].Index, styles, window))
                    yield return stroke;
            }
        }
    }

    private double[] Measure(IReadOnlyList<Station> stations)
    {
        double[][] rows = [.. stations.Select(Coordinates)];
        var steps = new double[rows.Length];
        int shared = rows.Select(row => row.Length).DefaultIfEmpty().Min();
        int parameters = rows.Length == 0 ? 0 : stations[0].Point.Parameters.Length;
        for (int k = 0; k < shared; k++)
        {
            double low = rows.Min(row => row[k]), high = rows.Max(row => row[k]);
            if (!(high - low > (k < parameters ? 0 : Constant * Math.Max(Math.Abs(low), Math.Abs(high)))) || double.IsInfinity(high))
                continue;

            // The state weighs as much as one parameter, however many variables it has.
            for (int i = 1; i < rows.Length; i++)
                steps[i] += Math.Pow((rows[i][k] - rows[i - 1][k]) / (high - low), 2) / (k < parameters ? 1 : shared - parameters);
        }

        for (int i = 1; i < rows.Length; i++)
            steps[i] = steps[i - 1] + Math.Max(Math.Sqrt(steps[i]), ShortestStep);
        return steps;
    }

    private double[] Coordinates(Station station) => station.Point.Cycle is { } cycle
        ? [.. Places(station), .. cycle.Maximum, .. cycle.Minimum, station.IsHomoclinic ? 0 : cycle.Frequency]
        : [.. Places(station), .. station.Point.State];

    private IEnumerable<double> Places(Station station) => scales.Zip(station.Point.Parameters, (scale, value) => scale.Place(value));

    private List<List<(int Index, double[] Values)>> Runs(Func<Station, double[]> quantity)
    {
        List<List<(int Index, double[] Values)>> runs = [];
        foreach (var knot in route.Stations.Select((station, i) => (Index: i, Values: quantity(station))).Where(knot => knot.Values.Length > 0 && knot.Values.All(double.IsFinite)))
        {
            if (runs.Count == 0 || runs[^1][0].Values.Length != knot.Values.Length)
                runs.Add([]);
            runs[^1].Add(knot);
        }

        return runs;
    }

    private List<Stroke> Sample(Spline x, Spline y, int first, int last, CurveStyle[] styles, Interval window)
    {
        List<Stroke> strokes = [];
        for (int i = first; i < last; i++)
        {
            double from = route.Stations[i].Parameter, to = route.Stations[i + 1].Parameter;

            // A fold may be a hairpin, whose two sides must be separate strokes if their dashes are not to merge.
            if (strokes.Count == 0 || strokes[^1].Style != styles[i] || route.Stations[i].Special is not null)
                strokes.Add(new(styles[i], [from], [Upright.ValueAt(y.At(Lengths[i]))]));

            bool visible = Math.Min(from, to) <= window.High && Math.Max(from, to) >= window.Low;
            double share = double.MaxNumber(0, Math.Abs(window.Fraction(to) - window.Fraction(from)));
            int pieces = visible ? (int)Math.Clamp(PiecesAcrossWindow * share, FewestPieces, MostPieces) : 2;
            for (int k = 1; k <= pieces; k++)
            {
                double s = double.Lerp(Lengths[i], Lengths[i + 1], (double)k / pieces);
                strokes[^1].X.Add(scales[0].ValueAt(x.At(s)));
                strokes[^1].Y.Add(Upright.ValueAt(y.At(s)));
            }
        }

        return strokes;
    }
}
