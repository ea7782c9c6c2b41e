namespace Continuation.Equilibria;

/// <summary>What a model must be like to have isolated equilibria and cycles.</summary>
internal static class Requirements
{
    public static void Check(Model model)
    {
        model.RequireContinuousTime("this analysis");
        model.RequireAutonomous();
        if (model.ConservedQuantity is { } quantity)
        {
            throw new InputException(
                $"The quantity {quantity} is conserved, so equilibria are not isolated and every one is singular. " +
                "Make the total a parameter and use it to eliminate one variable, or --freeze a variable that never changes.");
        }
    }
}
