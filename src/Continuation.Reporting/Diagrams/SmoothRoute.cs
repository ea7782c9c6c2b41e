using Continuation.Numerics;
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
    // Straight pieces for each step: enough for a turn of 0.3 rad, and more where a step is wider than the window.
    private const int FewestPieces = 10;
    private const int MostPieces = 2000;
    private const int PiecesAcrossWindow = 150;

    private readonly Route route;
    private readonly Scale[] scales;

    public SmoothRoute(Route route, IEnumerable<ParameterRange> ranges)
    {
        this.route = route;
        scales = [.. ranges.Select(Scale.Of).Select((scale, k) => route.Vertices.All(vertex => scale.Holds(vertex.Point.Parameters[k])) ? scale : default)];
        Lengths = ArcLengths.Of([.. route.Vertices.Select(Coordinates)], scales.Length);
    }

    /// <summary>The length along the branch to each vertex.</summary>
    public double[] Lengths { get; }

    // In a plane the height is the second parameter.
    private Scale Upright => scales.ElementAtOrDefault(1);

    /// <summary>
    /// The curves of a quantity that has one or several values at a vertex, highest first. A vertex without
    /// values is bridged; where their number changes, the curves end and others begin. For a logarithmic axis,
    /// the values are interpolated in logarithms unless they reach zero.
    /// </summary>
    public IEnumerable<Stroke> Draw(Func<RouteVertex, double[]> quantity, Interval window, bool logarithmic = false)
    {
        CurveStyle[] styles = CurveStyle.Along(route);
        foreach (var run in Runs(quantity).Where(run => run.Count > 1))
        {
            // In one parameter a branch turns back only at its folds, which are vertices.
            // Across a gap both coordinates must skip the same vertices, or uneven steps would bend the curve.
            bool hasGaps = run[^1].Index - run[0].Index >= run.Count;
            int[] knots = [.. hasGaps ? run.Select(knot => knot.Index) : Enumerable.Range(0, Lengths.Length)];
            var x = new Spline(
                [.. knots.Select(i => Lengths[i])], [.. knots.Select(i => scales[0].Place(route.Vertices[i].Parameter))], extremaAtKnots: scales.Length == 1);
            for (int k = 0; k < run[0].Values.Length; k++)
            {
                var side = new Scale(Math.Sign(run[0].Values[k]));
                Scale upright = logarithmic && run.TrueForAll(knot => side.Holds(knot.Values[k])) ? side : Upright;
                var y = new Spline([.. run.Select(knot => Lengths[knot.Index])], [.. run.Select(knot => upright.Place(knot.Values[k]))], extremaAtKnots: false);
                foreach (Stroke stroke in Sample(x, s => upright.ValueAt(y.At(s)), run[0].Index, run[^1].Index, styles, window))
                    yield return stroke;
            }
        }
    }

    private double[] Coordinates(RouteVertex vertex) => vertex.Point.Cycle is { } cycle
        ? [.. Places(vertex), .. cycle.Maximum, .. cycle.Minimum, vertex.IsHomoclinic ? 0 : cycle.Frequency]
        : [.. Places(vertex), .. vertex.Point.State];

    private IEnumerable<double> Places(RouteVertex vertex) => scales.Zip(vertex.Point.Parameters, (scale, value) => scale.Place(value));

    private List<List<(int Index, double[] Values)>> Runs(Func<RouteVertex, double[]> quantity)
    {
        List<List<(int Index, double[] Values)>> runs = [];
        foreach (var knot in route.Vertices.Select((vertex, i) => (Index: i, Values: quantity(vertex)))
            .Where(knot => knot.Values.Length > 0 && knot.Values.All(double.IsFinite)))
        {
            if (runs.Count == 0 || runs[^1][0].Values.Length != knot.Values.Length)
                runs.Add([]);
            runs[^1].Add(knot);
        }

        return runs;
    }

    private List<Stroke> Sample(Spline x, Func<double, double> y, int first, int last, CurveStyle[] styles, Interval window)
    {
        List<Stroke> strokes = [];
        for (int i = first; i < last; i++)
        {
            double from = route.Vertices[i].Parameter, to = route.Vertices[i + 1].Parameter;

            // A fold may be a hairpin, whose two sides must be separate strokes if their dashes are not to merge.
            if (strokes.Count == 0 || strokes[^1].Style != styles[i] || route.Vertices[i].Special is not null)
                strokes.Add(new(styles[i], [from], [y(Lengths[i])]));

            bool visible = Math.Min(from, to) <= window.High && Math.Max(from, to) >= window.Low;
            double share = double.MaxNumber(0, Math.Abs(window.Fraction(to) - window.Fraction(from)));
            int pieces = visible ? (int)Math.Clamp(PiecesAcrossWindow * share, FewestPieces, MostPieces) : 2;
            for (int k = 1; k <= pieces; k++)
            {
                double s = double.Lerp(Lengths[i], Lengths[i + 1], (double)k / pieces);
                strokes[^1].X.Add(scales[0].ValueAt(x.At(s)));
                strokes[^1].Y.Add(y(s));
            }
        }

        return strokes;
    }
}
