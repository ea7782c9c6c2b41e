using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public class ModelEvaluatorTests
{
    private static readonly Model Brusselator = Lines("par a=2, b=5 | x'=a-(b+1)*x+x^2*y | y'=b*x-x^2*y | aux flux=x^2*y | aux clock=t");

    [Fact]
    public void TheBrusselatorHasItsClosedForms()
    {
        var evaluator = new ModelEvaluator(Brusselator);
        Assert.Equal([47, -48], evaluator.Rates([3, 7]));
        Assert.Equal(new double[,] { { 36, 9 }, { -37, -9 } }, evaluator.Jacobian([3, 7]));
        Assert.Equal([-3, 3], evaluator.ParameterDerivative("B", [3, 7]));
        Assert.Equal([1, 0], evaluator.ParameterDerivative("a", [3, 7]));
        Assert.Equal([63, 4], evaluator.Outputs([3, 7], time: 4));
    }

    [Fact]
    public void ChangedValuesAndFrozenVariablesCount()
    {
        var evaluator = new ModelEvaluator(Brusselator.WithParameter("b", 1).WithInitial("y", 7).Freeze("y"));
        Assert.Equal([59], evaluator.Rates([3]));
        Assert.Equal([9], evaluator.ParameterDerivative("y", [3]));
    }

    [Fact]
    public void TimeAndDerivedParametersAreFollowed()
    {
        var evaluator = new ModelEvaluator(Lines("par f=0.3 | !w=2*pi*f | x'=x*sin(w*t)"));
        foreach (double t in (double[])[0.7, 2, 0])
        {
            Close(Math.Sin(0.6 * Math.PI * t), evaluator.Jacobian([5], t)[0, 0]);
            Close(5 * Math.Tau * t * Math.Cos(0.6 * Math.PI * t), evaluator.ParameterDerivative("f", [5], t)[0]);
        }
    }

    // x / (1 - exp(-x)) = 1 + x/2 + ...
    [Fact]
    public void ARemovableSingularityHasItsLimitAndAPoleIsNotFinite()
    {
        var evaluator = new ModelEvaluator(Lines("x'=x/(1-exp(-x)) | y'=1/y"));
        Close(1, evaluator.Rates([0, 0])[0]);
        Close(0.5, evaluator.Jacobian([0, 1])[0, 0]);
        Assert.False(double.IsFinite(evaluator.Rates([0, 0])[1]));
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        var evaluator = new ModelEvaluator(Brusselator);
        Assert.Contains("has 2 values, one for each variable, not 3", Assert.Throws<InputException>(() => evaluator.Jacobian([1, 2, 3])).Message);
        Assert.Contains("is a variable", Assert.Throws<InputException>(() => evaluator.ParameterDerivative("x", [1, 2])).Message);
    }
}
