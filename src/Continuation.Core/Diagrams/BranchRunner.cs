using System.Collections;
using System.Collections.Immutable;
using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Diagrams;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Hybrid;
using Continuation.Maps;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation;

/// <summary>The way in which a branch is left from its start.</summary>
public enum Direction
{
    /// <summary>Toward greater values of the parameter.</summary>
    Up,

    /// <summary>Toward smaller values.</summary>
    Down,
}

/// <summary>One point of a branch that is being followed.</summary>
public sealed record BranchStep
{
    internal BranchStep(BranchPoint point) => Point = point;

    /// <summary>The solution and its stability.</summary>
    public BranchPoint Point { get; }

    /// <summary>The bifurcation here, if there is one. Labels count along this run.</summary>
    public SpecialPoint? Special { get; internal init; }

    /// <summary>On the last point: why the branch stops.</summary>
    public BranchEnd? End { get; internal init; }

    /// <summary>On the last point: all that was left out or is in doubt along the run. Empty before it.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; internal init; } = [];
}

/// <summary>
/// Follows one branch one way from a chosen start. Points are computed as they are asked for, so a loop over them may stop at any time,
/// and each loop starts afresh. Nothing is searched for, and no other branch is switched to.
/// </summary>
public sealed class BranchRunner : IEnumerable<BranchStep>
{
    private readonly Problem problem;
    private readonly Func<(TracedBranch Branch, IEnumerable<Vertex> Stops)> begin;

    private BranchRunner(Problem problem, Func<(TracedBranch, IEnumerable<Vertex>)> begin)
    {
        // A single branch has no warnings in which to say that it has passed a clamp.
        if (problem.Formulation is { Clamps: [var clamp, ..], Given: var given })
            throw given.Refusal(clamp.Place, "It is a clamp, which a whole diagram allows for, but a single branch does not.");
        (this.problem, this.begin) = (problem, begin);
    }

    /// <summary>The equilibria through the one that Newton's method finds from the model's initial values, at its own value of the parameter.</summary>
    /// <exception cref="InputException">That value is outside the range, or no equilibrium is found.</exception>
    public static BranchRunner FromEquilibrium(Model model, ParameterRange range, Direction direction = Direction.Up, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(range);
        if (model.IsMap)
            return OfMap(model, null, range, direction, cancellation);
        Problem problem = ProblemSetup.Pose(model, [range], null, cancellation);
        if (problem.IsForced)
            FrozenTime.Apply(model).RequireAutonomous();
        double value = Restart.ValueInside(problem.Model, problem.Ranges[0], "The model");
        double[]? state = new RootFinder(problem.NewField(), problem.Scales).Find(problem.Model.InitialValues.AsSpan());
        if (state is null || Thresholds.Of(problem)?.Clearance([.. state, value]) < 0)
            throw new InputException("Newton's method finds no equilibrium from the model's initial values. Equilibrium.FindAll searches more widely.");
        return new(problem, () => Equilibria(problem, [.. state, value], direction));
    }

    /// <summary>The branch through a point of a diagram, in any parameter: of equilibria, or of cycles if the point is a cycle with its orbit.</summary>
    /// <exception cref="InputException">The point is outside the range or has no orbit; or, once points are asked for, it does not converge.</exception>
    public static BranchRunner Through(
        Diagram diagram, BranchPoint point, ParameterRange range, Direction direction = Direction.Up, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        ArgumentNullException.ThrowIfNull(point);
        ArgumentNullException.ThrowIfNull(range);
        if (diagram.Model.IsMap)
            return OfMap(Restart.ModelFrom(diagram, point), point, range, direction, cancellation);
        var (problem, start) = Restart.Pose(Restart.ModelFrom(diagram, point), point, [range], null, cancellation);
        if (start.Cycle is null)
            return new(problem, () => Equilibria(problem, [.. start.State, .. start.Parameters], direction));
        if (EventRun.Retrace(problem, start) is { } guess)
        {
            return new(problem, () =>
            {
                PeriodicFamily family = new PeriodicFamilies(new ReturnMap(problem) { EquilibriumBifurcations = KnownEnds(problem) }).Of(guess);
                ContinuationPoint first = family.Inside(guess) ?? throw new InputException("The cycle to start from does not converge.");
                return OneWay(family.Definition, new(family.Kind), first, PeriodicPointAdaptation.FirstStep(first), direction);
            });
        }

        Orbit orbit = start.Cycle.Orbit ?? throw new InputException("This cycle was stored without its orbit. Diagram.CyclesAt gives one that has it.");
        return new(problem, () =>
        {
            var cycles = new CycleBranch(problem, KnownEnds(problem));
            ContinuationPoint first = cycles.Correct(OrbitSamples.Guess(orbit, start.Parameters.AsSpan()), fixesParameter: start.Label is null)
                ?? throw new InputException("The cycle to start from does not converge.");
            return OneWay(cycles.Definition, cycles.Branch, first, CycleBranch.FirstStep(first), direction);
        });
    }

    /// <summary>The cycles that are born at a Hopf point of a diagram, in any parameter.</summary>
    /// <exception cref="InputException">There is no Hopf point with this label, or it is outside the range.</exception>
    public static BranchRunner FromHopf(Diagram diagram, string label, ParameterRange range, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        ArgumentNullException.ThrowIfNull(range);
        SpecialPoint special = Restart.Find(diagram, label);
        if (special.Kind != SpecialKind.HB)
            throw new InputException($"{special.Label} is no Hopf point.");
        var (problem, start) = Restart.Pose(Restart.ModelFrom(diagram, special.Point), special.Point, [range], null, cancellation);
        return new(problem, () =>
        {
            var form = HopfNormalForm.At(problem.NewField(), start.State.AsSpan(), problem.Scales, Math.Tau / special.Period!.Value);
            var cycles = new CycleBranch(problem, KnownEnds(problem));
            return (cycles.Branch, cycles.BornAt(new HopfPoint(special with { Point = start }, [.. start.State, .. start.Parameters], [], form), 1));
        });
    }

    /// <inheritdoc/>
    public IEnumerator<BranchStep> GetEnumerator()
    {
        var (branch, vertices) = begin();
        Dictionary<SpecialKind, int> counts = [];
        var publisher = new Publisher(problem, problem.Formulation!);
        BranchStep? held = null;
        BranchStep Publish(Vertex vertex)
        {
            BranchPoint point = publisher.Publish(vertex.Point, held?.Point);
            if (vertex.Bifurcation is not { } bifurcation)
                return new(point);
            counts[bifurcation.Kind] = counts.GetValueOrDefault(bifurcation.Kind) + 1;
            string label = $"{bifurcation.Kind}{counts[bifurcation.Kind]}";
            SpecialPoint special = Labels.ToSpecialPoint(bifurcation, label, 1, problem);
            return new(point with { Label = label }) { Special = special with { Point = publisher.Publish(special.Point, point) } };
        }

        // Only the next step shows whether a point is the last.
        foreach (Vertex vertex in vertices)
        {
            if (held is not null)
                yield return held;
            held = Publish(vertex);
        }
        yield return held! with
        {
            End = new(branch.End.Reason, branch.End.Note?.Text(problem)) { Label = branch.End.Bifurcation is null ? null : held.Point.Label },
            Diagnostics = [.. DiagramBuilder.ModelWarnings(problem.Model), .. DiagramBuilder.Diagnose(branch.AllNotes, problem)],
        };
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static BranchRunner OfMap(Model map, BranchPoint? point, ParameterRange range, Direction direction, CancellationToken cancellation)
    {
        var posed = MapProblem.Pose(map, [range], null, cancellation);
        double[] guess = MapDiagram.StartOf(posed, point);
        return new(posed.Problem with { Model = map }, () =>
        {
            var family = new PeriodicFamily(posed, posed.PeriodOf(guess));
            ContinuationPoint start = family.Nearest(guess) ?? throw new InputException("The point to start from does not converge.");
            return OneWay(family.Definition, new(family.Kind), start, PeriodicPointAdaptation.FirstStep(start), direction);
        });
    }

    /// <summary>Cycles end at Hopf points and folds, and take their labels.</summary>
    private static List<Bifurcation> KnownEnds(Problem problem) => LineSearch.OfEquilibria(problem);

    private static (TracedBranch, IEnumerable<Vertex>) Equilibria(Problem problem, double[] guess, Direction direction)
    {
        BranchDefinition definition = EquilibriumBranch.Define(new(problem), new(problem));
        ContinuationPoint start = definition.Corrector.Correct(guess, definition.Corrector.System.FrameAt(guess)!, null, Corrector.FineTolerance, lenient: true)
            ?? throw new InputException("The equilibrium to start from does not converge.");
        return OneWay(definition, new(BranchKind.Equilibrium), start, EquilibriumAdaptation.FirstStep, direction);
    }

    private static (TracedBranch, IEnumerable<Vertex>) OneWay(
        BranchDefinition definition, TracedBranch branch, ContinuationPoint start, double step, Direction direction)
    {
        branch.Add(branch.Origin = definition.Describe(start, true));
        return (branch, new Runner(definition, branch, direction == Direction.Up ? start : start.Reversed(), step).Run().Prepend(branch.Vertices[0]));
    }
}
