using Continuation.Planar;
using Continuation.Reporting.Figures;
using OxyPlot;

namespace Continuation.Reporting.Simulation;

/// <summary>Draws a phase plane, with one of its two variables across and the other upright.</summary>
internal sealed class PhaseFigure(PhasePlane plane, int across)
{
    private const int ArrowColumns = 21, ArrowRows = 16;

    // As a share of the window, each way from the saddle.
    private const double EigenvectorLength = 0.09;

    private readonly int upright = 1 - across;

    public Figure Portrait(string? title)
    {
        var panel = new Panel(AxisOf(across), AxisOf(upright)) { Title = title };
        AddField(panel);
        foreach ((int variable, OxyColor colour) in new[] { (across, Palette.Red), (upright, Palette.Green) })
        {
            IEnumerable<Point[]> nullclines = Paths(variable == 0 ? PhaseCurveKind.XNullcline : PhaseCurveKind.YNullcline);
            panel.Lines.AddRange(nullclines.Select(curve => LineOf(curve) with { Colour = colour, Legend = $"{SignalOf(variable).Symbol} nullcline" }));
        }
        foreach (Point[] path in Paths(PhaseCurveKind.StableManifold))
            AddPath(panel, path, Palette.Black, 1, "stable manifold");
        foreach (Point[] path in Paths(PhaseCurveKind.UnstableManifold))
            AddPath(panel, path, Palette.Purple, 1, "unstable manifold");
        foreach ((int k, Point[] path) in Paths(PhaseCurveKind.Trajectory).Index())
        {
            AddPath(panel, path, ColourOf(k), 1, k == 0 ? "trajectory" : null);
            panel.Markers.Add(MarkerAt(path[0]) with { Colour = ColourOf(k), Shape = MarkerShape.Square, Radius = 1.6 });
        }
        foreach (BranchPoint cycle in plane.Cycles)
        {
            Point[] path = [.. cycle.Cycle!.Orbit!.Values[0].Zip(cycle.Cycle.Orbit.Values[1], (x, y) => new Point(x, y))];
            AddPath(panel, path, Palette.Orange, 1.8, cycle.Stable ? "stable cycle" : "unstable cycle", cycle.Stable ? Dash.Solid : Dash.Dashed);
        }
        foreach (Equilibrium equilibrium in plane.Equilibria)
            AddEquilibrium(panel, equilibrium);
        return new(panel) { PanelSize = (480, 400) };
    }

    /// <summary>The trajectories against time, in the colours that they have in the portrait.</summary>
    public Figure Traces(string? title) => TraceFigure.Stack([TracePanel(across), TracePanel(upright)], title);

    private static OxyColor ColourOf(int trajectory) => trajectory % 2 == 0 ? Palette.Blue : Palette.Sky;

    private IEnumerable<Point[]> Paths(PhaseCurveKind kind) =>
        plane.Curves.Where(curve => curve.Kind == kind).Select(curve => curve.Points.Select(point => new Point(point.X, point.Y)).ToArray());

    private Panel TracePanel(int variable)
    {
        Signal time = Signal.Of(plane.Model, plane.Model.TimeName, []);
        return new(new(time.Title, plane.Runs[0].Times[0], plane.Runs.Max(run => run.Times[^1])), new(SignalOf(variable).Title))
        {
            Lines = [.. plane.Runs.Select(
                (run, k) => new Line(run.Times, run.Values[variable]) { Colour = ColourOf(k), Legend = variable == across ? StartOf(run) : null })],
        };

        string StartOf(Trajectory run) => string.Join(", ", new[] { across, upright }.Select(
            i => $"{SignalOf(i).Symbol}(0) = {Summaries.Digits.Typeset(run.Values[i][0], 7)}"));
    }

    private void AddField(Panel panel)
    {
        var equations = new ModelEvaluator(plane.Model);
        for (int k = 0; k < ArrowColumns * ArrowRows; k++)
        {
            double x = ((k % ArrowColumns) + 0.5) / ArrowColumns, y = ((k / ArrowColumns) + 0.5) / ArrowRows;
            Point place = across == 0 ? plane.Window.At(x, y) : plane.Window.At(y, x);
            double[] direction = equations.Rates([place.X, place.Y]);
            panel.Arrows.Add(new(place[across], place[upright], direction[across], direction[upright]) { Colour = OxyColor.FromRgb(185, 185, 185) });
        }
    }

    // An arrowhead marks the direction of travel, a third of the way along what is visible.
    private void AddPath(Panel panel, Point[] path, OxyColor colour, double width, string? legend, Dash dash = Dash.Solid)
    {
        const double ShortestWithArrow = 0.08, FarthestArrow = 0.45;
        panel.Lines.Add(LineOf(path) with { Colour = colour, Width = width, Legend = legend, Dash = dash });
        (Point From, Point To)[] visible =
            [.. path.Zip(path.Skip(1)).Where(piece => plane.Window.Contains(piece.First) && plane.Window.Contains(piece.Second))];
        double length = visible.Sum(piece => plane.Window.Distance(piece.From, piece.To)), left = Math.Min(length / 3, FarthestArrow);
        if (!(length > ShortestWithArrow))
            return;
        foreach ((Point from, Point to) in visible)
        {
            left -= plane.Window.Distance(from, to);
            if (left > 0)
                continue;
            var arrow = new Arrow(from[across], from[upright], to[across] - from[across], to[upright] - from[upright]);
            panel.Arrows.Add(arrow with { Colour = colour, Length = 0, Head = 6 + (2 * width) });
            return;
        }
    }

    private void AddEquilibrium(Panel panel, Equilibrium equilibrium)
    {
        for (int k = 0; k < 2 && equilibrium.Type == "saddle"; k++)
        {
            Point[] ends = [End(-EigenvectorLength), End(EigenvectorLength)];
            Point End(double side) => Planar.Portrait.AlongEigenvector(equilibrium, k, side, plane.Window);
            panel.Lines.Add(LineOf(ends) with { Dash = Dash.Dotted, Width = 2, Legend = "eigenvector" });
        }
        panel.Markers.Add(MarkerAt(Planar.Portrait.PlaceOf(equilibrium)) with
        {
            Filled = equilibrium.Stable,
            Radius = 3.4,
            Legend = equilibrium.Type,
            Shape = equilibrium.Type switch
            {
                "stable focus" or "unstable focus" => MarkerShape.Circle,
                "stable node" or "unstable node" => MarkerShape.Square,
                "saddle" => MarkerShape.Diamond,
                _ => MarkerShape.Triangle,
            },
        });
    }

    private Signal SignalOf(int variable) => Signal.Of(plane.Model, plane.Model.Variables[variable], []);

    private Axis AxisOf(int variable) => new(SignalOf(variable).Title, plane.Window.At(0, 0)[variable], plane.Window.At(1, 1)[variable]);

    private Line LineOf(Point[] path) => new([.. path.Select(point => point[across])], [.. path.Select(point => point[upright])]);

    private Marker MarkerAt(Point point) => new(point[across], point[upright]);
}
