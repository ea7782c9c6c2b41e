using System.Numerics;

namespace Continuation.Tests.Simulation;

public class EquilibriumTests
{
    // The roots of v ((v - mu)(1 - v) - 1/gamma).
    [Fact]
    public void FitzHughNagumoHasAFocusASaddleAndANode()
    {
        var found = Equilibrium.FindAll(Model.Load("fitzhugh-nagumo-slow").WithParameter("gamma", 8));
        Assert.Equal(["stable focus", "saddle", "stable node"], found.Select(equilibrium => equilibrium.Type));
        Assert.Equal([0, 0.3238778308, 0.8151221692], found.Select(equilibrium => Math.Round(equilibrium.State[0], 10) + 0));
    }

    // From Brent's method in SciPy on the steady-state current.
    [Theory]
    [InlineData("hodgkin-huxley-vm", 113.9184947)]
    [InlineData("hodgkin-huxley-vn", 78.6502038)]
    public void TheExcitedStateBeyondASaddleIsFound(string model, double voltage)
    {
        var found = Equilibrium.FindAll(Model.Load(model));
        Assert.Equal(3, found.Length);
        Assert.Equal(voltage, found[2].State[0], 1e-6);
    }

    [Theory]
    [InlineData("x'=x\ny'=2*y", "unstable node")]
    [InlineData("x'=-x+y\ny'=-y", "stable node")]
    [InlineData("x'=-x\ny'=-1e9*y", "stable node")]
    [InlineData("x'=1e-6*x-y\ny'=x", "unstable focus")]
    [InlineData("x'=-x-y\ny'=x-y\nz'=z", "saddle-focus")]
    [InlineData("x'=-x-y\ny'=x-y\nz'=-0.1*z", "stable node")]
    [InlineData("x'=y\ny'=-x", "center")]
    [InlineData("x'=1-2*x+x^2", "non-hyperbolic")]
    [InlineData("x'=-x^3\ninit x=1", "non-hyperbolic")]
    public void TypesFollowTheLeadingEigenvalues(string text, string type) => Assert.Equal(type, Equilibrium.FindAll(Model.Parse(text))[0].Type);

    [Fact]
    public void EigenvectorsBelongToTheirEigenvaluesInTheModelsOwnUnits()
    {
        double[][] matrix = [[-1, -3e4, 0], [2e-4, -1, 1e-4], [1, 0, 2]];
        Equilibrium origin = Assert.Single(Equilibrium.FindAll(Model.Parse("x'=-x-3e4*y\ny'=2e-4*x-y+1e-4*z\nz'=x+2*z")));
        Assert.Equal(3, origin.Eigenvalues.Distinct().Count());
        foreach (var (value, vector) in origin.Eigenvalues.Zip(origin.Eigenvectors))
        {
            Assert.Equal(1, vector.Sum(component => component.Magnitude * component.Magnitude), 1e-12);
            Assert.All(matrix, (row, i) => Assert.Equal(0, Complex.Abs((row[0] * vector[0]) + (row[1] * vector[1]) + (row[2] * vector[2]) - (value * vector[i])), 1e-10));
        }
    }
}
