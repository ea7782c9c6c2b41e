using Continuation.Attractors;
using Continuation.Diagrams;
using Continuation.Formulations;
using Continuation.Tracing;
using static System.FormattableString;

namespace Continuation.Responses;

/// <summary>Finds the stable cycle whose response is meant, or says why there is not just one and how to choose.</summary>
internal static class CycleChoice
{
    private const int RandomStarts = 24;

    // Periods that agree to so many digits are one, as those of mirror images are.
    private const int PeriodDigits = 4;

    public static PhaseResponse Respond(Model model, int? number, CancellationToken cancellation)
    {
        var postStimulus = new PostStimulus(model, []);
        Problem problem = Responder.Pose(postStimulus.Model, [], cancellation) with { Ranges = [Problem.IdleRange] };
        var publisher = new Publisher(problem, problem.Formulation!);
        var inventory = new Inventory(problem, 0, point => publisher.Publish(point).Physical);
        inventory.FindEquilibria([], thoroughly: true);
        if (problem.Dimension > 1 || problem.IsHybrid)
        {
            inventory.SimulateFrom([.. problem.Model.InitialValues]);
            inventory.SimulateWidely(RandomStarts);
            inventory.ClassifyUnsettled();
        }
        cancellation.ThrowIfCancellationRequested();

        model = problem.Formulation!.Original;
        var cycles = inventory.Cycles.Select(point => (Followed: point, Own: publisher.Publish(point).Cycle!))
            .OrderBy(cycle => Math.Round(Math.Log(cycle.Own.Period), PeriodDigits)).ThenBy(cycle => cycle.Own.Maximum[0]).ToList();
        string Name(BranchPoint rest) => Invariant($"{model.Variables[0]} = {publisher.Publish(rest).State[0]:g5}");
        string rests = string.Join(" or ", inventory.Equilibria.Select(Name));
        if (cycles.Count == 0)
            throw new InputException(WhyNone(model, rests, inventory.Motion));
        if (number is null ? cycles.Count > 1 : number < 1 || number > cycles.Count)
        {
            IEnumerable<string> lines = cycles.Select((cycle, k) =>
                Invariant($"\n  {k + 1}: period {cycle.Own.Period:g6}, {model.Variables[0]} from {cycle.Own.Minimum[0]:g4} to {cycle.Own.Maximum[0]:g4}"));
            throw new InputException(
                $"{(number is null ? "" : $"There is no cycle {number}. ")}The model has {cycles.Count} stable {(cycles.Count == 1 ? "cycle" : "cycles")} "
                + $"at these parameter values. Choose one by its number, with --cycle:{string.Concat(lines)}");
        }

        string[] remarks = rests.Length == 0 ? [] : [$"The model can also rest here, at {rests}, so a large kick may stop the cycle."];
        Adjoint? adjoint = Responder.Solve(problem, cycles[(number ?? 1) - 1].Followed, 0, AdjointAccuracy.Full);
        return Responder.Respond(model, adjoint, [.. postStimulus.Remarks, .. remarks]);
    }

    private static string WhyNone(Model model, string rests, AttractorKind? motion)
    {
        string found = motion switch
        {
            AttractorKind.Periodic => "A simulation settles on a cycle, but collocation could not solve for it, so there is no phase response."
                + (model.IsSmooth ? "" : " The rates are not smooth: put a steep sigmoid in place of each step."),
            AttractorKind.Chaotic => "The model's motion is chaotic here, with no stable cycle to have a phase response.",
            AttractorKind.Quasiperiodic =>
                "The model's motion is quasi-periodic here, as that of uncoupled oscillators is, with no stable cycle to have a phase response.",
            _ when rests.Length > 0 =>
                $"The model is at rest at these parameter values, with {rests}. No stable cycle was found, so there is no phase response.",
            AttractorKind.Continuum or AttractorKind.Equilibrium =>
                "The model comes to rest here, with no stable cycle to have a phase response.",
            AttractorKind.Unbounded => "From its initial values the model runs off here, with no stable cycle to have a phase response.",
            _ => "No stable, isolated cycle was found at these parameter values, so there is no phase response.",
        };
        string example = model.DefaultRange?.Name ?? model.Parameters.FirstOrDefault("NAME");
        return $"{found} Choose values at which it fires, with --set {example}=VALUE; the command diagram shows where that is. "
            + "If it does fire here, start it near its cycle with --init.";
    }
}
