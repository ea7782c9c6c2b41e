using System.Collections.Immutable;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Equilibria;
using Continuation.Formulations;
using Continuation.Hybrid;
using Continuation.Models;
using Continuation.Tracing;
using static System.FormattableString;

namespace Continuation.Responses;

/// <summary>Makes the phase response of a stored orbit, with what has to be said about it, or refuses with the reason.</summary>
internal static class Responder
{
    // A larger error is worth a warning.
    private const double WarningError = 1e-4;

    /// <summary>A response with a larger error is refused.</summary>
    public const double LargestError = 0.02;

    /// <summary>The problem of a model whose cycles can have a response.</summary>
    public static Problem Pose(Model model, ImmutableArray<ParameterRange> ranges, CancellationToken cancellation)
    {
        model.RequireContinuousTime("a phase response");
        model.RequireOrdinary("a phase response");
        MemoryNeed.CheckDense(model, "A phase response");
        Model settled = new PostStimulus(model, ranges).Model;

        // An event may remember a time, and then the model is autonomous after all.
        bool readsTime = settled.UsesTime && !settled.HasEvents;
        if (!readsTime && ProblemSetup.Pose(model, ranges, cancellation: cancellation) is { IsForced: false } problem)
            return problem;
        throw new InputException(
            "The model depends on the time t, so its rhythm is held by its input and a kick shifts nothing for good. "
            + "A phase response needs a free-running cycle: make the input constant, as with --freeze t.");
    }

    /// <summary>The adjoint of a cycle with an orbit, in the variables that a problem in one parameter follows.</summary>
    public static Adjoint? Solve(Problem problem, BranchPoint cycle, double parameter, AdjointAccuracy accuracy)
    {
        if (EventRun.Retrace(problem, cycle with { Parameters = [parameter] }) is { } guess)
            return EventAdjoint.Of(problem, guess);
        (problem, Orbit orbit) = ScarcePopulation.InLogarithms(problem, cycle.Cycle!.Orbit!);
        return Adjoint.Of(problem, OrbitSamples.Guess(orbit, [parameter]), accuracy);
    }

    public static PhaseResponse Respond(Model model, Adjoint? adjoint, IEnumerable<string> remarks)
    {
        if (adjoint is not { Error: < LargestError })
        {
            string cause = model.IsSmooth || model.HasEvents
                ? "It is infinite where a second multiplier is 1, as at a fold of cycles, and beyond double precision near a homoclinic orbit "
                    + "or along a canard. Move a parameter a little."
                : "The model's rates are not smooth, and where they jump the response jumps too. Put a steep sigmoid in place of each step.";
            throw new InputException($"The phase response of this cycle could not be computed. {cause}");
        }

        var course = new ResponseCourse(adjoint);
        List<string> warnings = [.. remarks];
        if (adjoint.Error > WarningError)
            warnings.Add(Invariant($"The response is accurate only to about {adjoint.Error:g1} of its size{(model.IsSmooth ? "" : ": the model has kinks")}."));
        if (course.Marker != 0)
            warnings.Add($"{model.Variables[0]} is constant on the cycle, so time is counted by {model.Variables[course.Marker]}.");
        if (RemarkOnTotals(model, adjoint.Frame.Problem.Formulation!) is { } remark)
            warnings.Add(remark);
        return new(model, course, adjoint.Error) { Warnings = [.. warnings] };
    }

    /// <summary>What a kick means in a model that conserves a total; null for any other.</summary>
    public static string? RemarkOnTotals(Model model, Formulation formulation)
    {
        bool IsEliminated(int i) => formulation.RestatedIndices[i] < 0 && !formulation.Angles.Exists(angle => angle.Members.Contains(i));
        string[] eliminated = [.. model.Variables.Where((_, i) => !model.TotalNames.IsEmpty && IsEliminated(i))];
        return eliminated.Length == 0 ? null
            : "The model conserves a total, and a kick that changed it would change the period for good. "
                + $"So each kick is taken from {string.Join(" and ", eliminated)}, whose own response is 0.";
    }
}
