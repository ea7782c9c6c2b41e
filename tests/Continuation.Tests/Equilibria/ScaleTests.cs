using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Equilibria;

public class ScaleTests
{
    // Mackey and Glass. With x = k y the equation does not contain k, and its equilibrium is y = 1.
    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void ADelayedVariableHasItsOwnSize(double k)
    {
        Model model = Lines("par k=1 | x'=2*delay(x,2)/(1+(delay(x,2)/k)^10)-x").WithParameter("k", k).WithInitial("x", 0.8 * k);
        Assert.InRange(model.Field().NaturalScales()[0] / k, 0.5, 2);
    }
}
