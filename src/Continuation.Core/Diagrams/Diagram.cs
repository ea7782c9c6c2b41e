using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Continuation.Diagrams;
using Continuation.Equilibria;
using Continuation.Formulations;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation;

/// <summary>A bifurcation diagram: every branch found in a range of one or two parameters.</summary>
public sealed record Diagram
{
    private static readonly ConditionalWeakTable<Diagram, Model> SettledModels = [];

    internal Diagram(Model model, ImmutableArray<ParameterRange> ranges, DiagramOptions options) =>
        (Model, Ranges, Options) = (model, ranges, options);

    /// <summary>The model, with the settings it was computed with.</summary>
    public Model Model { get; internal init; }

    /// <summary>The one or two varied parameters, spelt as in the model.</summary>
    public ImmutableArray<ParameterRange> Ranges { get; }

    /// <summary>The options it was computed with. The number of threads is not kept.</summary>
    public DiagramOptions Options { get; }

    /// <summary>How the model was restated to be followed: its conserved totals, its angles and the period of its forcing.</summary>
    public ImmutableArray<string> Remarks { get; internal init; } = [];

    /// <summary>The branches, in order of their ids.</summary>
    public ImmutableArray<Branch> Branches { get; internal init; } = [];

    /// <summary>The bifurcation points, each listed once.</summary>
    public ImmutableArray<SpecialPoint> SpecialPoints { get; internal init; } = [];

    /// <summary>What simulation found off the branches, in order of the parameter.</summary>
    public ImmutableArray<Attractor> Attractors { get; internal init; } = [];

    /// <summary>The values of the parameter at which the diagram was checked by simulation, in rising order. Empty for a plane.</summary>
    public ImmutableArray<double> CheckedAt { get; internal init; } = [];

    /// <summary>
    /// In a complete diagram, every stretch wider than this part of the range has a stable branch or a named attractor.
    /// Null if that was not checked: in a plane, without a search or without cycles.
    /// </summary>
    public double? Resolution { get; internal init; }

    /// <summary>The counters of the computation. Null if a saved diagram has none.</summary>
    public DiagramWork? Work { get; internal init; }

    /// <summary>The parts into which the curves divide a plane, largest first. Empty in one parameter, without a search, or if interrupted.</summary>
    public ImmutableArray<Region> Regions { get; internal init; } = [];

    /// <summary>Where nodes turn into foci.</summary>
    public ImmutableArray<FocusTransition> FocusTransitions { get; internal init; } = [];

    /// <summary>What is doubtful about the diagram as a whole, if anything.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    /// <summary>Everything that was left out or is in doubt: the warnings of the model, the diagram and its branches, and the ends that stop short.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; internal init; } = [];

    /// <summary>Whether no diagnostic affects stable solutions.</summary>
    public bool Complete => !Diagnostics.Any(diagnostic => diagnostic.AffectsStable);

    /// <summary>Whether the computation was cancelled, so that this is only the part done by then.</summary>
    public bool Interrupted { get; internal init; }

    /// <summary>The command line that made it, if one did.</summary>
    internal string? Command { get; init; }

    /// <summary>The model as its stimuli leave it. The solutions are those of these equations.</summary>
    internal Model Settled => SettledModels.GetValue(this, diagram => new PostStimulus(diagram.Model, diagram.Ranges).Model);

    /// <summary>Whether its cycles are responses to a periodic forcing. The time in a model with events may be only that since the last.</summary>
    internal bool IsForced => Settled.HasEvents
        ? Branches.Any(branch => branch.Points is [{ Cycle.ForcingPeriods: > 0 }, ..])
        : Settled.UsesTime;

    /// <summary>Computes every branch that can be found while one parameter varies.</summary>
    /// <param name="model">The model.</param>
    /// <param name="range">The parameter and its range, which need not contain the model's own value.</param>
    /// <param name="options">How much to compute.</param>
    /// <param name="progress">Told of each computed point, possibly from several threads.</param>
    /// <param name="cancellation">Stops the work. The part done is returned, with <see cref="Interrupted"/> set.</param>
    /// <exception cref="InputException">The parameter is unknown, or the model has forcing that is not periodic.</exception>
    public static Diagram Compute(
        Model model, ParameterRange range, DiagramOptions? options = null, IProgress<DiagramProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(range);
        options ??= new();
        if (model.IsMap)
            return MapDiagram.Compute(model, range, options, progress, cancellation);
        return Refined(model, [range], options, posed =>
        {
            Problem problem = ProblemSetup.Pose(posed, [range], progress, cancellation);
            return Zoom.Cut(LineSearch.Run(Zoom.Widen(problem), options), problem);
        }, cancellation);
    }

    /// <summary>Computes every curve of bifurcations that can be found in the plane of two parameters.</summary>
    /// <param name="model">The model.</param>
    /// <param name="first">The parameter along the horizontal axis, and its range.</param>
    /// <param name="second">The parameter along the vertical axis, and its range.</param>
    /// <param name="options">How much to compute.</param>
    /// <param name="progress">Told of each computed point, possibly from several threads.</param>
    /// <param name="cancellation">Stops the work. The part done is returned, with <see cref="Interrupted"/> set.</param>
    /// <exception cref="InputException">A parameter is unknown or given twice, or the model has forcing that is not periodic.</exception>
    public static Diagram ComputePlane(
        Model model,
        ParameterRange first,
        ParameterRange second,
        DiagramOptions? options = null,
        IProgress<DiagramProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        options ??= new();
        if (model.IsMap)
            return MapDiagram.ComputePlane(model, [first, second], options, progress, cancellation);
        TracedDiagram Explore(Model posed) =>
            new PlaneSearch(ProblemSetup.Pose(posed, [first, second], progress, cancellation), options).Explore().WithRegions();
        return Refined(model, [first, second], options, Explore, cancellation);
    }

    /// <summary>
    /// Computes a new diagram that starts at one of this one's special points. Parameters that are not varied keep their values at that point.
    /// The branch or curves through the point come first; with <see cref="DiagramOptions.Search"/> off, only what is connected to them follows.
    /// </summary>
    /// <param name="label">The point's label, such as HB1.</param>
    /// <param name="ranges">Any one or two parameters, with ranges that hold the point.</param>
    /// <param name="options">How much to compute.</param>
    /// <param name="progress">Told of each computed point, possibly from several threads.</param>
    /// <param name="cancellation">Stops the work. The part done is returned, with <see cref="Interrupted"/> set.</param>
    /// <exception cref="InputException">There is no such point, a parameter is unknown, or the point is outside a range.</exception>
    public Diagram ComputeFrom(
        string label,
        IEnumerable<ParameterRange> ranges,
        DiagramOptions? options = null,
        IProgress<DiagramProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(ranges);
        options ??= new();
        ImmutableArray<ParameterRange> varied = [.. ranges];
        if (varied.Length is not (1 or 2))
            throw new InputException($"A diagram has one or two parameters, not {varied.Length}.");
        if (Model.IsMap)
            return MapDiagram.ComputeFrom(this, label, varied, options, progress, cancellation);
        SpecialPoint special = Restart.Find(this, label);
        if (special.Point.Cycle is not null && special.Kind != SpecialKind.SNIC && !options.Cycles)
            throw new InputException($"{special.Label} is a point of a branch of cycles, so cycles must be followed to start from it.");
        Model model = Restart.ModelFrom(this, special.Point);
        return Refined(model, varied, options, posed =>
        {
            var (problem, start) = Restart.Pose(posed, special.Point, varied, progress, cancellation);
            return varied.Length == 1
                ? Zoom.Cut(LineSearch.Run(Zoom.Widen(problem), options, start), problem)
                : new PlaneSearch(problem, options).Explore(special with { Point = start }).WithRegions();
        }, cancellation);
    }

    /// <summary>The cycles of this one-parameter diagram at a value of its parameter, each computed anew with its orbit.</summary>
    /// <exception cref="InputException">The diagram has two parameters, or a cycle could not be computed again.</exception>
    public ImmutableArray<BranchPoint> CyclesAt(double parameter) => Model.IsMap ? MapDiagram.CyclesAt(this, parameter) : CycleRecovery.At(this, parameter);

    /// <summary>Lets the numerical kernels see the token. A large model that is cancelled while it is prepared leaves an empty diagram.</summary>
    internal static Diagram Interruptibly(
        Model model, ImmutableArray<ParameterRange> ranges, DiagramOptions options, Func<TracedDiagram> explore, CancellationToken token)
    {
        if (options.Isoperiods.Count > 0 && (ranges.Length == 1 || model.IsMap || !options.Cycles))
            throw new InputException("Curves of constant period need the cycles of a differential equation, in a plane of two parameters.");
        TracedDiagram found;
        try
        {
            using var signal = new CancellationScope(token);
            MemoryNeed.Check(model, ranges, options.Cycles);
            found = explore();
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            return DiagramBuilder.NotBegun(model, ranges, options);
        }
        return found.ToDiagram();
    }

    private static Diagram Refined(
        Model model, ImmutableArray<ParameterRange> ranges, DiagramOptions options, Func<Model, TracedDiagram> explore, CancellationToken token) =>
        DelayRefinement.Of(model, options, posed => Interruptibly(posed, ranges, options, () => explore(posed), token));
}
