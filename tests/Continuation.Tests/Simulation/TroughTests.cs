namespace Continuation.Tests.Simulation;

public class TroughTests
{
    // The solution is exp(200 (cos t - 1)), which falls to 1e-174 and returns to 1.
    [Fact]
    public void APopulationComesBackFromADeepTrough()
    {
        Model model = Model.Parse("x'=-200*s*x\ns'=c\nc'=-s\ninit x=1, c=1");
        Trajectory run = Trajectory.Simulate(model, new() { Duration = Math.Tau });
        Assert.Equal(1, run.Values[0][^1], 1e-4);
    }
}
