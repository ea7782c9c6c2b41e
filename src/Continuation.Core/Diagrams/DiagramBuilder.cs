using System.Collections.Immutable;
using Continuation.Exploration;
using Continuation.Formulations;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Makes the public result of a search: labels its points, turns its notes into diagnostics, and publishes it.</summary>
internal sealed class DiagramBuilder(TracedDiagram traced)
{
    private const string WasInterrupted = "The computation was interrupted: branches and points may be missing.";

    private static readonly Cause StablePastClamp = new(
        DiagnosticCode.NotSmooth,
        Impact.Always,
        "Stable solutions pass {detail}. Beyond it they are those of the model without the event; simulate shows the true ones.");

    private static readonly Cause UnstablePastClamp = new(
        DiagnosticCode.NotSmooth,
        Impact.None,
        "Unstable solutions pass {detail}. Beyond it they are those of the model without the event.");

    private static readonly Cause Interruption = new(DiagnosticCode.Interrupted, Impact.Always, WasInterrupted);

    private readonly Problem problem = traced.Problem;
    private readonly Labels labels = new(traced.Problem, traced.Branches);
    private readonly Publisher publisher = new(traced.Problem, traced.Problem.Formulation!);

    /// <summary>The result of a computation that was cancelled while the model was being prepared.</summary>
    public static Diagram NotBegun(Model model, ImmutableArray<ParameterRange> ranges, DiagramOptions options)
    {
        ParameterRange AsInModel(ParameterRange range) => new(model.Parameters[model.ParameterIndex(range.Name)], range.Low, range.High);
        return new(model, [.. ranges.Select(AsInModel)], options with { Threads = null })
        {
            Diagnostics = [.. ModelWarnings(model), new(DiagnosticCode.Interrupted, WasInterrupted, true)],
            Interrupted = true,
        };
    }

    /// <summary>
    /// One diagnostic for the notes of each cause. The note that stands for them is the first that affects stable solutions,
    /// if any does.
    /// </summary>
    public static IEnumerable<Diagnostic> Diagnose(IEnumerable<Note> notes, Problem problem, int? branch = null, Publisher? publisher = null) => notes
        .Select(note => note is { AffectsStable: true, Point: { } point } && publisher?.IsPhysical(point) == false
            ? note with { IsHarmless = true }
            : note)
        .Where(note => note.Cause.Code is not null)
        .GroupBy(note => (note.Cause, note.Setting, note.Cause.IsListedEachTime ? note.Point : null))
        .Select(group => (Note: group.FirstOrDefault(note => note.AffectsStable) ?? group.First(), Count: group.Count()))
        .Select(pair => new Diagnostic(pair.Note.Cause.Code!.Value, pair.Note.Text(problem, pair.Count), pair.Note.AffectsStable)
        {
            Branch = branch,
            Parameters = pair.Note.Point?.Parameters ?? [],
        });

    public static IEnumerable<Diagnostic> ModelWarnings(Model model) =>
        model.Warnings.Select(warning => new Diagnostic(DiagnosticCode.ModelText, warning, false));

    public Diagram Build()
    {
        bool interrupted = problem.Cancellation.IsCancellationRequested;
        var diagram = new Diagram(problem.Model, problem.Ranges, traced.Options with { Threads = null })
        {
            Branches = [.. traced.Branches.Select((branch, index) => ToBranch(branch, index + 1))],
            SpecialPoints = [.. labels.SpecialPoints.OrderBy(special => special.Kind)],
            FocusTransitions = [.. traced.Branches.SelectMany((branch, index) =>
                branch.FocusTransitions.Select(transition => transition with { Branch = index + 1 }))],
            Attractors = [.. traced.Attractors.Where(attractor => problem.Contains(attractor.Parameters.AsSpan()))],
            CheckedAt = [.. traced.CheckedAt.Where(problem.Ranges[0].Contains)],
            Regions = traced.Regions,
            Resolution = traced.Resolution,
            Work = new(traced.Agenda.Work),
            Warnings = Sentences(traced.Notes),
            Diagnostics =
            [
                .. ModelWarnings(problem.Model),
                .. Diagnose(interrupted ? [Interruption.At(null), .. traced.Notes] : traced.Notes, problem, publisher: publisher),
                .. traced.Branches.SelectMany((branch, index) => DiagnoseBranch(branch, index + 1)),
                .. DiagnosePoints(),
            ],
            Interrupted = interrupted,
        };
        return WithClamps(publisher.Publish(diagram));
    }

    private IEnumerable<Diagnostic> DiagnoseBranch(TracedBranch branch, int id)
    {
        IEnumerable<Note> atEnds = branch.Ends.Select(end => end.Note).OfType<Note>().Where(note => note.Cause != Ending.Interruption).Distinct();
        return atEnds.SelectMany(note => Diagnose([note], problem, id, publisher)).Concat(Diagnose(branch.Notes, problem, id, publisher));
    }

    /// <summary>Each special point carries its own note too, so one diagnostic stands for all that share a cause.</summary>
    private IEnumerable<Diagnostic> DiagnosePoints()
    {
        static IEnumerable<Note> Counted(Note[] alike) =>
            alike.Length == 1 ? alike : alike.Select(note => note with { Setting = $"The same holds for {alike.Length} points in all." });
        return labels.Distinct.SelectMany(entry => entry.Bifurcation.Notes)
            .Select(note => traced.Resolution is null ? note : HarmlessNotes.Marked(note))
            .GroupBy(note => note.Cause)
            .SelectMany(alike => Diagnose(Counted([.. alike]), problem, publisher: publisher));
    }

    private ImmutableArray<string> Sentences(IEnumerable<Note> notes) =>
        [.. Diagnose(notes, problem).Select(diagnostic => diagnostic.Message)];

    private Branch ToBranch(TracedBranch branch, int id)
    {
        BranchEnd End(Ending ending) => new(ending.Reason, ending.Note?.Text(problem)) { Label = labels.Of(ending.Bifurcation) };
        BranchPoint Point(Vertex vertex) => vertex.Bifurcation is null ? vertex.Point : vertex.Point with { Label = labels.Of(vertex.Bifurcation) };
        return new(branch.Kind, End(branch.Start), End(branch.End), [.. branch.Vertices.Select(Point)])
        {
            Id = id,
            Doublings = branch.Doublings,
            IsHeteroclinic = branch.IsHeteroclinic,
            Warnings = Sentences(branch.Notes),
        };
    }

    /// <summary>With a warning for each clamp that its solutions pass.</summary>
    private Diagram WithClamps(Diagram diagram)
    {
        List<Note> notes = [];
        foreach (Clamp clamp in problem.Formulation!.Clamps)
        {
            Model model = problem.Formulation.Original;
            BranchPoint[] beyond = [.. diagram.Branches.SelectMany(branch => branch.Points)
                .Where(point => point.Physical && clamp.IsPassed(model, point.Cycle?.Minimum ?? point.State, point.Cycle?.Maximum ?? point.State))];
            if (beyond.Any(point => point.Stable) || diagram.Attractors.Any(seen => clamp.IsPassed(model, seen.Minimum, seen.Maximum)))
                notes.Add(StablePastClamp.At(null, clamp));
            else if (beyond.Length > 0)
                notes.Add(UnstablePastClamp.At(null, clamp));
        }
        return notes.Count == 0 ? diagram : diagram with
        {
            Warnings = [.. diagram.Warnings, .. Sentences(notes)],
            Diagnostics = [.. diagram.Diagnostics, .. Diagnose(notes, problem)],
        };
    }
}
