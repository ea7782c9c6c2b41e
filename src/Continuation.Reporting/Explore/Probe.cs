using System.Collections.Immutable;
using Continuation.Equilibria;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Reporting.Page;
using Continuation.Reporting.Simulation;

namespace Continuation.Reporting.Explore;

/// <summary>The model at a place in a diagram that was clicked: its solution in time and in a phase plane, and the slice through the place.</summary>
internal sealed class Probe
{
    // With more variables than this, the search for equilibria takes longer than a click should.
    private const int MostSearched = 20;

    private readonly Diagram diagram;
    private readonly JsonInput asked;
    private readonly CancellationToken limit;
    private readonly Model model;
    private readonly BranchPoint? clicked;
    private readonly ImmutableArray<string> names;

    public Probe(ShownDiagram shown, JsonInput asked, CancellationToken limit)
    {
        (diagram, this.asked, this.limit) = (shown.Diagram, asked, limit);
        Place = Numbers(asked["at"], diagram.Ranges.Length);
        model = diagram.Ranges.Zip(Place).Aggregate(diagram.Settled, (moved, side) => moved.WithParameter(side.First.Name, side.Second));
        clicked = asked.Optional("point") is null ? null
            : shown.Find(asked, limit)?.Point ?? throw new InputException("The solution that was clicked could not be computed.");
        names = new Observables(model).All;
    }

    /// <summary>The values of the varied parameters.</summary>
    public ImmutableArray<double> Place { get; }

    public Trajectory Simulate() => Trajectory.Simulate(Started(), new() { Duration = Duration(), IsPlain = true }, limit);

    public Action<JsonOutput> Solution()
    {
        // What is shown in time lies across the phase plane, as the voltage usually does.
        int across = Index("shown", names.Length), upright = Index("other", names.Length);
        Trajectory run = Simulate();
        bool hasPortrait = model is { Variables.Length: 2, IsMap: false, UsesTime: false, HasDelays: false, Constraints: null } && across + upright == 1;
        Panel course = Curve(run, Signal.Of(model, model.TimeName, run.Times), across) with
        {
            X = new(Axis.Titled(model.IsMap ? "Iteration" : "Time", model.TimeUnit), run.Times[0], run.Times[0] + Duration()),
        };
        Panel? plane;
        bool isLate = run.Interrupted;
        try
        {
            plane = across == upright ? null : hasPortrait && !isLate ? Portrait(run, across) : Projection(run, across, upright);
        }
        catch (OperationCanceledException)
        {
            // The time course is worth showing without the rest.
            (plane, isLate) = (Curve(run, Signal.Of(model, names[across], run.Values[across]), upright), true);
        }
        return json =>
        {
            json.Add("start", run.Model.InitialValues);
            json.Add("duration", Duration());
            json.Add("period", run.Cycle?.Period);
            json.Add("warning", run.Failure ?? (isLate ? "The run took too long, and was stopped." : null));
            json.Add("remark", RunStart.RemarkOn(model, run.Model));
            json.Object("course", () => PanelData.Write(course, json));
            if (plane is not null)
                json.Object("plane", () => PanelData.Write(plane, json));
        };
    }

    public Action<JsonOutput> Slice(DiagramOptions options)
    {
        var plot = new PlotOptions { Variable = names[Index("shown", names.Length)] };
        int along = Index("along", diagram.Ranges.Length);

        // The varied parameter keeps the model's own value, as it does in the command that gives this slice.
        Model fixedAcross = diagram.Ranges is [_, _] ? diagram.Model.WithParameter(diagram.Ranges[1 - along].Name, Place[1 - along]) : diagram.Model;
        Diagram slice = Diagram.Compute(fixedAcross, diagram.Ranges[along], options, cancellation: limit);
        return json =>
        {
            json.Add("warning", slice.Complete ? null : Summaries.Doubts.Verdict(slice));
            json.Object("panel", () => PanelData.Write(DiagramFigure.Create(slice, plot), json));
        };
    }

    private static ImmutableArray<double> Numbers(JsonInput list, int count)
    {
        ImmutableArray<double> numbers = list.List(item => item.Number);
        return numbers.Length == count ? numbers : throw list.Wrong($"should have {count} numbers");
    }

    private Panel Portrait(Trajectory run, int across)
    {
        var options = new PhasePlaneOptions { Duration = run.Times[^1] > run.Times[0] ? run.Times[^1] - run.Times[0] : null };
        return new PhaseFigure(PhasePlane.Compute(run.Model, options, limit), across).Portrait(title: null).Panels[0];
    }

    private int Index(string name, int count) => asked[name].Count < count ? asked[name].Count : throw asked[name].Wrong($"should be less than {count}");

    private double Duration() => asked.Optional("duration")?.Number ?? RunLength.Suiting(diagram, Place, clicked);

    /// <summary>The model with the state to start from: one that is given, that of the solution clicked, or else its own.</summary>
    private Model Started()
    {
        ImmutableArray<double> state = asked.Optional("start") is { } given ? Numbers(given, model.Variables.Length)
            : clicked is null ? model.InitialValues
            : clicked is { Cycle: not null, Eigenvalues.IsEmpty: true } ? clicked.State
            : RunStart.Beside(model, clicked.State);
        ImmutableArray<int> held = asked.Optional("held")?.List(index => index.Count) ?? [];
        return RunStart.At(model, state, held);
    }

    private Panel Curve(Trajectory run, Signal across, int upright)
    {
        Signal up = Signal.Of(model, names[upright], run.Values[upright]);
        var panel = new Panel(new(across.Title), new(up.Title));
        if (model.IsMap)
            panel.Dots.Add(Dots.Of(across.Values, up.Values, Palette.Blue));
        else
            panel.Lines.Add(new(across.Values, up.Values) { Colour = Palette.Blue });
        return panel;
    }

    /// <summary>With more than two variables there are no nullclines to draw, so the trajectory and the equilibria are projected.</summary>
    private Panel Projection(Trajectory run, int across, int upright)
    {
        Panel panel = Curve(run, Signal.Of(model, names[across], run.Values[across]), upright);
        panel.Markers.Add(new(run.Values[across][0], run.Values[upright][0]) { Colour = Palette.Blue, Shape = MarkerShape.Square, Legend = "start" });
        if (model.UsesTime || model.HasEvents || run.Interrupted || model.Variables.Length > MostSearched)
            return panel;
        var evaluator = new ModelEvaluator(run.Model);

        // As in the diagram, those with a negative concentration are left out. They often lie far away, and would set the axes.
        var domain = new PhysicalDomain(run.Model, []);
        foreach (Equilibrium equilibrium in Equilibrium.FindAll(run.Model, limit).Where(one => domain.Holds(one.State)))
        {
            double[] values = [.. equilibrium.State, .. evaluator.Outputs(equilibrium.State.AsSpan())];
            string legend = $"{(model.IsMap ? "fixed point" : "equilibrium")}, {(equilibrium.Stable ? "stable" : "not stable")}";
            panel.Markers.Add(new(values[across], values[upright]) { Filled = equilibrium.Stable, Radius = 3.4, Legend = legend });
        }
        return panel;
    }
}
