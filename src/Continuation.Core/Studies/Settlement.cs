using System.Collections.Immutable;
using Continuation.Attractors;
using Continuation.Diagrams;
using Continuation.Equilibria;
using Continuation.Exploration;
using Continuation.Formulations;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Studies;
using Continuation.Tracing;

namespace Continuation;

/// <summary>What a model settles into from its initial values.</summary>
public sealed class Settlement
{
    // With delays, the degree of the past is raised until two cycles agree to this.
    private const double SameCycle = 1e-5;

    private Settlement(Problem problem, LimitSet limit)
    {
        (Problem, Limit, Model) = (problem, limit, problem.Formulation!.Original);
        var publisher = new Publisher(problem.IsMap ? problem with { Model = Model } : problem, problem.Formulation);
        Solution = limit.Point is null ? null : publisher.Publish(limit.Point) with { Parameters = [] };
        Kind = Solution is { Cycle: null } ? AttractorKind.Equilibrium : limit.Kind;
        Attractor seen = publisher.Publish(limit.ToAttractor(problem, 0));
        (Minimum, Maximum) = Solution is null ? (seen.Minimum, seen.Maximum)
            : (Solution.Cycle?.Minimum ?? Solution.State, Solution.Cycle?.Maximum ?? Solution.State);
        Period = Solution is null ? limit.Period : Solution.Cycle?.Period;
        Rhythm = Solution?.Cycle?.Orbit is { } orbit && !Model.IsMap ? RhythmMeasures.Of(orbit, Model.Principal.Index) : null;
        Lyapunov = Solution switch
        {
            { Cycle.Multipliers: [var first, ..] } => first.LogModulus / Period,
            { Eigenvalues: [var first, ..] } => Model.IsMap ? Math.Log(first.Magnitude) : first.Real,
            _ => limit.Lyapunov is [var exponent, ..] ? exponent : null,
        };
    }

    /// <summary>The model as its stimuli leave it. Variables that only accumulate are frozen, as in a diagram.</summary>
    public Model Model { get; }

    /// <summary>What it is. Any isolated state of rest, and a map's fixed point, is an equilibrium.</summary>
    public AttractorKind Kind { get; }

    /// <summary>The equilibrium or the cycle with its orbit, if Newton's method has solved for it.</summary>
    public BranchPoint? Solution { get; }

    /// <summary>The least value of each of the model's variables, after the transient.</summary>
    public ImmutableArray<double> Minimum { get; }

    /// <summary>The greatest value of each.</summary>
    public ImmutableArray<double> Maximum { get; }

    /// <summary>That of a periodic solution.</summary>
    public double? Period { get; }

    /// <summary>The shape of a cycle in the variable that pictures show.</summary>
    public RhythmMeasures? Rhythm { get; }

    /// <summary>The leading Lyapunov exponent, but for the zero one along the flow: negative at rest and on a cycle, and positive in chaos.</summary>
    public double? Lyapunov { get; }

    internal Problem Problem { get; }

    internal LimitSet Limit { get; }

    /// <summary>Simulates until the solution shows where it ends, and solves for that if it is an equilibrium or a cycle.</summary>
    /// <exception cref="InputException">The forcing is not periodic, a delay is too long, or a constraint becomes singular.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Settlement Of(Model model, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var start = new TrueStart(model, cancellation);
        if (!model.HasDelays)
            return Find(model, start, cancellation);
        Settlement? coarse = null;
        foreach (int degree in DelayDegrees.Of(model))
        {
            Settlement fine = Find(model.WithHistoryDegree(degree), start, cancellation);
            if (coarse is not null && fine.Confirms(coarse, degree))
                return fine;
            coarse = fine;
        }

        throw DelayDegrees.TooLong("what it settles into");
    }

    /// <summary>Whether it agrees with the result at a lower degree of the past, and its own degree is enough for it.</summary>
    private bool Confirms(Settlement coarse, int degree)
    {
        if (Kind != coarse.Kind)
            return false;
        if (Solution is null)
            return true;
        return DelayDegrees.Needed(Model, Solution) <= degree
            && (Solution.Cycle is not { } cycle || coarse.Solution?.Cycle is not { } other || DelayDegrees.Difference(cycle, other) < SameCycle);
    }

    private static Settlement Find(Model model, TrueStart start, CancellationToken cancellation)
    {
        using var signal = new CancellationScope(cancellation);
        Problem problem = Pose(model, cancellation);
        MapProblem? map = problem.IsMap ? MapProblem.Of(problem) : null;
        Dynamics dynamics = map is null ? new FlowDynamics(problem) : new MapDynamics(map, new(map));
        var census = new Census(dynamics, new Policy(new(), problem).Run);
        LimitSet limit = census.RunRoughly(0, start.In(problem), new(problem), Precision.Careful);
        if (limit.Point is null)
            limit = census.RunAccurately(0, limit, new(problem));
        cancellation.ThrowIfCancellationRequested();
        return new(problem, limit);
    }

    /// <summary>The problem of a model at its own values.</summary>
    private static Problem Pose(Model model, CancellationToken cancellation)
    {
        if (model.IsMap)
            return MapProblem.Pose(model, [], null, cancellation).Problem with { Ranges = [Problem.IdleRange] };
        Model settled = Accumulators.Freeze(new PostStimulus(model, []).Model, _ => true).Model;
        return ProblemSetup.Pose(settled, [], null, cancellation) with { Ranges = [Problem.IdleRange] };
    }
}
