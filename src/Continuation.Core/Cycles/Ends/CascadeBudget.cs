using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>Leaves a branch of period 4 or more soon after its own first doubling. The rest of the cascade lies within those steps.</summary>
internal sealed class CascadeBudget : EndRule
{
    public static readonly Cause Left = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfNotUnstable,
        $"Left at {{place}}: from period 4 on, a branch is followed {StepsPastDoubling} steps past its next doubling, and {MostSteps} at most.");

    private const int StepsPastDoubling = 4, MostSteps = 60;

    private int stepsLeft = MostSteps;

    public override Ending? Meet(Bifurcation bifurcation)
    {
        if (bifurcation.Kind == SpecialKind.PD)
            stepsLeft = Math.Min(stepsLeft, 1 + StepsPastDoubling);
        return null;
    }

    public override Ending? Check(Step step) => --stepsLeft <= 0 ? Left.End() : null;
}
