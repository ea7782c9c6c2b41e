using System.Collections.Immutable;
using Continuation.Attractors;
using Continuation.Exploration;
using Continuation.Formulations;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// The branches of one diagram as they were traced, and what there is to say about the diagram as a whole.
/// </summary>
internal sealed record TracedDiagram(Problem Problem, DiagramOptions Options, Agenda Agenda)
{
    public static readonly Cause NotSmooth = new(
        DiagnosticCode.NotSmooth,
        Stakes.None,
        "Cycles that cross a kink of the model are computed on a mesh that is graded toward it, and are accurate to about five digits. "
        + "Each states its own error.");

    public static readonly Cause NoEquilibrium = new(
        DiagnosticCode.NoEquilibrium,
        Stakes.Always,
        "No isolated equilibrium was found in the range. If there is one, give --init values nearer to it.");

    public static readonly Cause NoSearch = new(
        DiagnosticCode.SearchSkipped,
        Stakes.Always,
        "As asked, there was no search for branches that are not connected to the first one.");

    public static readonly Cause StimulusVaries = new(
        DiagnosticCode.EquilibriaLeftOut,
        Stakes.Always,
        "What the stimuli leave of {detail} changes across the range, but is taken as it is at one value. Narrow the range, or use sweep.");

    private const string WasInterrupted = "The computation was interrupted: branches and points may be missing.";

    private static readonly Cause StablePastClamp = new(
        DiagnosticCode.NotSmooth,
        Stakes.Always,
        "Stable solutions pass {detail}. Beyond it they are those of the model without the event; simulate shows the true ones.");

    private static readonly Cause UnstablePastClamp = new(
        DiagnosticCode.NotSmooth,
        Stakes.None,
        "Unstable solutions pass {detail}. Beyond it they are those of the model without the event.");

    private static readonly Cause Interruption = new(DiagnosticCode.Interrupted, Stakes.Always, WasInterrupted);

    public IReadOnlyList<TracedBranch> Branches { get; init; } = [];

    public IReadOnlyList<Note> Notes { get; init; } = [];

    /// <summary>See <see cref="Diagram.Resolution"/>.</summary>
    public double? Resolution { get; init; }

    public IReadOnlyList<Attractor> Attractors { get; init; } = [];

    /// <summary>The values at which simulations were run.</summary>
    public IReadOnlyList<double> CheckedAt { get; init; } = [];

    /// <summary>Those of a plane, already in the model's own variables.</summary>
    public ImmutableArray<Region> Regions { get; init; } = [];

    public static Diagram NotBegun(Model model, ImmutableArray<ParameterRange> ranges, DiagramOptions options) => new(
        model, [.. ranges.Select(range => new ParameterRange(model.Parameters[model.ParameterIndex(range.Name)], range.Low, range.High))], options with { Threads = null })
    {
        Diagnostics = [.. ModelWarnings(model), new(DiagnosticCode.Interrupted, WasInterrupted, true)],
        Interrupted = true,
    };

    /// <summary>
    /// With the notes that any diagram of a flow may need. A lack of equilibria is no fault where simulation shows what
    /// there is instead.
    /// </summary>
    public TracedDiagram WithCommonNotes(bool hasEquilibria)
    {
        List<Note> notes = [.. Notes];
        if (Problem.Formulation!.Doubts is [var first, .. var others])
            notes.Add(StimulusVaries.At(null, others.Count == 0 ? first : $"{first} and {others.Count} more"));
        if (!Problem.IsMap && Branches.Any(CrossesKink))
            notes.Add(NotSmooth.At(null));
        if (!Options.Search)
            notes.Add(NoSearch.At(null));
        else if (!hasEquilibria && Problem.Model.Reading?.Circles is not [_, ..]
            && !Problem.Cancellation.IsCancellationRequested)
        {
            bool hasAnswer = Branches.Count > 0 || Attractors.Any(one => one.Kind != AttractorKind.Undecided);
            if (!hasAnswer || !Problem.IsHybrid)
                notes.Add(NoEquilibrium.At(null) with { IsHarmless = hasAnswer });
        }
        return this with { Notes = notes };
    }

    /// <summary>With what a survey has seen off the branches, and what it leaves unexplained.</summary>
    public TracedDiagram Reconciled(
        Survey survey, double? resolution, Func<LimitSet, double, bool> isLeftByChoice, IEnumerable<Note> notes)
    {
        resolution = Problem.Cancellation.IsCancellationRequested ? null : resolution;
        var accounts = new Reconciliation(survey, resolution, isLeftByChoice);
        if (resolution is { } finest)
            new CoveredDoubts(survey.Coverage, Problem.View, finest).Lift();
        return this with
        {
            Attractors = [.. accounts.Attractors],
            CheckedAt = [.. survey.Values],
            Resolution = resolution,
            Notes = [.. accounts.Notes, .. notes],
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

    /// <summary>The same plane with its regions. They rest on a search, and on having all the curves.</summary>
    public TracedDiagram WithRegions()
    {
        TracedDiagram plane = this;
        if (!Options.Search)
            return plane;
        Agenda.Add(Stage.Regions, null, () =>
        {
            // A curve of constant period bounds nothing.
            plane = new RegionSurvey(this with { Branches = [.. Branches.Where(curve => curve.Kind != BranchKind.Isoperiod)] })
                .Run() with
            { Branches = Branches };
            return Outcome.Followed;
        });
        Agenda.Run();
        return plane;
    }

    public Diagram ToDiagram()
    {
        var labels = new Labels(Problem, Branches);
        var publisher = new Publisher(Problem, Problem.Formulation!);
        bool interrupted = Problem.Cancellation.IsCancellationRequested;
        IEnumerable<Diagnostic> OfBranch(TracedBranch branch, int index) =>
        [
            .. branch.Ends.Select(end => end.Note).OfType<Note>().Where(note => note.Cause != Ending.Interruption).Distinct()
                .SelectMany(note => Diagnose([note], Problem, index + 1, publisher)),
            .. Diagnose(branch.Notes, Problem, index + 1, publisher),
        ];

        // Each special point carries its own note too, so one diagnostic stands for all that share a cause.
        IEnumerable<Note> onPoints = labels.Distinct.SelectMany(entry => entry.Mark.Notes)
            .Select(note => Resolution is null ? note : CoveredDoubts.Lifted(note));
        IEnumerable<Diagnostic> ofPoints = onPoints.GroupBy(note => note.Cause).SelectMany(notes =>
            Diagnose(
                notes.Count() == 1
                    ? notes
                    : notes.Select(note => note with { Setting = $"The same holds for {notes.Count()} points in all." }),
                Problem,
                publisher: publisher));

        return WithClamps(publisher.Publish(new Diagram(Problem.Model, Problem.Ranges, Options with { Threads = null })
        {
            Branches = [.. Branches.Select((branch, index) => ToBranch(branch, index + 1, labels))],
            SpecialPoints = [.. labels.SpecialPoints.OrderBy(special => special.Kind)],
            FocusTransitions = [.. Branches.SelectMany((branch, index) =>
                branch.FocusTransitions.Select(transition => transition with { Branch = index + 1 }))],
            Attractors = [.. Attractors.Where(attractor => Problem.Contains(attractor.Parameters.AsSpan()))],
            CheckedAt = [.. CheckedAt.Where(Problem.Ranges[0].Contains)],
            Regions = Regions,
            Resolution = Resolution,
            Work = new(Agenda.Work),
            Warnings = Sentences(Notes),
            Diagnostics =
            [
                .. ModelWarnings(Problem.Model),
                .. Diagnose(interrupted ? [Interruption.At(null), .. Notes] : Notes, Problem, publisher: publisher),
                .. Branches.SelectMany(OfBranch),
                .. ofPoints,
            ],
            Interrupted = interrupted,
        }));
    }

    /// <summary>Whether some stored orbit of a branch, found by collocation, is on both sides of one of the model's switches.</summary>
    private bool CrossesKink(TracedBranch branch)
    {
        VectorField field = Problem.NewField();
        bool Crosses(Orbit orbit, BranchPoint point)
        {
            field.SetFree(point.Parameters.AsSpan());
            bool[] SidesAt(int sample)
            {
                var switches = new double[field.SwitchCount];
                field.Switches([.. orbit.Values.Select(row => row[sample])], switches);
                return Array.ConvertAll(switches, value => value > 0);
            }

            bool[] first = SidesAt(0);
            return Enumerable.Range(1, orbit.Times.Length - 1).Any(sample => !SidesAt(sample).SequenceEqual(first));
        }

        return field.SwitchCount > 0 && branch.Stops.Any(stop => stop.Point.Cycle is { Segments: null, Orbit: { } orbit } && Crosses(orbit, stop.Point));
    }

    private ImmutableArray<string> Sentences(IEnumerable<Note> notes) =>
        [.. Diagnose(notes, Problem).Select(diagnostic => diagnostic.Message)];

    private Branch ToBranch(TracedBranch branch, int id, Labels labels)
    {
        BranchEnd End(Ending ending) => new(ending.Reason, ending.Note?.Text(Problem)) { Label = labels.Of(ending.Mark) };
        BranchPoint Point(Stop stop) => stop.Mark is null ? stop.Point : stop.Point with { Label = labels.Of(stop.Mark) };
        return new(branch.Kind, End(branch.Start), End(branch.End), [.. branch.Stops.Select(Point)])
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
        foreach (Clamp clamp in Problem.Formulation!.Clamps)
        {
            Model model = Problem.Formulation.Original;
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
            Diagnostics = [.. diagram.Diagnostics, .. Diagnose(notes, Problem)],
        };
    }
}
