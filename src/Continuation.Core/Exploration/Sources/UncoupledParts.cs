using Continuation.Attractors;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Parts of a model that do not act on each other settle independently. Once all have been seen to oscillate, each is started
/// from that motion while the others rest, which gives the cycles that are isolated.
/// </summary>
internal sealed class UncoupledParts(Survey survey)
{
    // Like cells give like cycles, and a few show them.
    private const int MostParts = 4;

    // As a part of a stable stretch of equilibria, from its end.
    private const double Inset = 0.02;

    private bool isDone;

    public void Propose()
    {
        if (isDone || survey.Samples.FirstOrDefault(seen => seen.Limit.HasFreePhases) is not { } moving)
            return;
        isDone = true;
        int[][] parts = [.. survey.Problem.NewField().Sparsity.Parts.Where(part => part.Any(i => Moves(moving.Limit, i))).Take(MostParts)];
        foreach (StableStretch rest in survey.Coverage.Stretches.Where(stretch => stretch.Branch.Kind == BranchKind.Equilibrium))
        {
            double value = Math.Clamp(moving.Value, double.Lerp(rest.Low, rest.High, Inset), double.Lerp(rest.High, rest.Low, Inset));
            foreach (double[] state in rest.Sides.Where(side => Coverage.Spans(side, value)).Take(1).Select(side => Coverage.StateAt(side, value)))
            {
                foreach (int[] part in parts)
                    survey.Plan(Stage.Checks, value, [.. state.Select((own, i) => part.Contains(i) ? moving.Limit.State[i] : own)]);
            }
        }
    }

    private bool Moves(LimitSet limit, int variable) => limit.Extent.Swing(variable) > Dynamics.LeastSwing * survey.Problem.Scales[variable];
}
