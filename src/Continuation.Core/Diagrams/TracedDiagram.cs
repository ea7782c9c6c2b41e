using System.Collections.Immutable;
using Continuation.Attractors;
using Continuation.Exploration;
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
        Impact.None,
        "Cycles that cross a kink of the model are computed on a mesh that is graded toward it, and are accurate to about five digits. "
        + "Each states its own error.");

    public static readonly Cause NoEquilibrium = new(
        DiagnosticCode.NoEquilibrium,
        Impact.Always,
        "No isolated equilibrium was found in the range. If there is one, give --init values nearer to it.");

    public static readonly Cause NoSearch = new(
        DiagnosticCode.SearchSkipped,
        Impact.Always,
        "As asked, there was no search for branches that are not connected to the first one.");

    public static readonly Cause StimulusVaries = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.Always,
        "What the stimuli leave of {detail} changes across the range, but is taken as it is at one value. Narrow the range, or use sweep.");

    public IReadOnlyList<TracedBranch> Branches { get; init; } = [];

    public IReadOnlyList<Note> Notes { get; init; } = [];

    /// <summary>See <see cref="Diagram.Resolution"/>.</summary>
    public double? Resolution { get; init; }

    public IReadOnlyList<Attractor> Attractors { get; init; } = [];

    /// <summary>The values at which simulations were run.</summary>
    public IReadOnlyList<double> CheckedAt { get; init; } = [];

    /// <summary>Those of a plane, already in the model's own variables.</summary>
    public ImmutableArray<Region> Regions { get; init; } = [];

    /// <summary>
    /// With the notes that any diagram of a flow may need. A lack of equilibria is no fault where simulation shows what
    /// there is instead.
    /// </summary>
    public TracedDiagram WithCommonNotes(bool hasEquilibria)
    {
        List<Note> notes = [.. Notes];
        if (Problem.Formulation!.VaryingAfterStimuli is [var first, .. var others])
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
            new HarmlessNotes(survey.Coverage, Problem.View, finest).Mark();
        return this with
        {
            Attractors = [.. accounts.Attractors],
            CheckedAt = [.. survey.Values],
            Resolution = resolution,
            Notes = [.. accounts.Notes, .. notes],
        };
    }

    /// <summary>The same plane with its regions. They rest on a search, and on having all the curves.</summary>
    public TracedDiagram WithRegions()
    {
        TracedDiagram plane = this;
        if (!Options.Search)
            return plane;
        Agenda.Add(Stage.Regions, null, () =>
        {
            // A curve of constant period bounds nothing.
            TracedDiagram bounding = this with { Branches = [.. Branches.Where(curve => curve.Kind != BranchKind.Isoperiod)] };
            plane = new RegionSurvey(bounding).Run() with { Branches = Branches };
            return Outcome.Followed;
        });
        Agenda.Run();
        return plane;
    }

    public Diagram ToDiagram() => new DiagramBuilder(this).Build();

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

        return field.SwitchCount > 0 && branch.Points.Any(point => point.Cycle is { Segments: null, Orbit: { } orbit } && Crosses(orbit, point));
    }
}
