using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Expressions;

public class SincTests
{
    // Taylor coefficients from mpmath at 60 digits.
    [Theory]
    [InlineData(0, 1.0, 0.0, -0.16666666666666667, 0.0)]
    [InlineData(1e-9, 1.0, -3.3333333333333333e-10, -0.16666666666666667, 3.3333333333333333e-11)]
    [InlineData(-1e-4, 0.99999999833333333, 3.33333333e-5, -0.16666666616666667, -3.3333333293650794e-6)]
    [InlineData(0.7, 0.92031098176813008, -0.22209827783377379, -0.14287223683581677, 0.021997912792955287)]
    [InlineData(1.99, 0.45900168911619357, -0.43519341496254227, -0.010810686285462479, 0.039522388975882782)]
    [InlineData(-2.01, 0.45029381259960247, 0.43557844014813675, -0.0084412146838128022, -0.039458220580516518)]
    [InlineData(30, -0.03293438746976206, 0.006239527911911537, 0.016259209471150645, -0.0013989261484138218)]
    public void TheQuotientIsRightToThirdOrder(double x, double value, double first, double second, double third)
    {
        Model model = Lines("x'=sin(x)/x");
        double[] expected = [value, first, second, third], series = Series(model, x), batch = InBatch(model, x);
        for (int d = 0; d < 4; d++)
            Close(expected[d], series[d]);
        Close(value, batch[0]);
        Close(first, batch[1]);
    }

    // Each is value + slope h + bend h² + ... at a distance h from the root.
    [Theory]
    [InlineData("par a=2,k=3 | x'=a*sin(k*x)/x", 0, 6, 0, -9)]
    [InlineData("x'=sin(pi*(x-2))/(x-2)/pi", 2, 1, 0, -Math.PI * Math.PI / 6)]
    [InlineData("x'=sin(2*x-2)/(x-1)", 1, 2, 0, -4.0 / 3)]
    [InlineData("x'=x/sin(x)", 0, 1, 0, 1.0 / 6)]
    [InlineData("x'=(sin(x)/x)^2", 0, 1, 0, -1.0 / 3)]
    [InlineData("x'=sin(x)^2/x", 0, 0, 1, 0)]
    [InlineData("x'=tan(x)/x", 0, 1, 0, 1.0 / 3)]
    [InlineData("x'=(1-cos(x))/x^2", 0, 0.5, 0, -1.0 / 24)]
    [InlineData("x'=(cos(x)-1)/x", 0, 0, -0.5, 0)]
    [InlineData("par a=3,k=2 | x'=(a-a*cos(k*x))/x^2", 0, 6, 0, -2)]
    public void ItsRelativesAreRightAtTheirRoots(string text, double root, double value, double slope, double bend)
    {
        double[] series = Series(Lines(text), root);
        Assert.All(new[] { value, slope, bend }.Zip(series), pair => Close(pair.First, pair.Second, absolute: 1e-15));
    }

    [Fact]
    public void AParameterMayBeTheZero() => Close(3, AtStart(Lines("par k=0 | x'=3*sin(k)/k"))[0]);

    [Theory]
    [InlineData("x'=sin(x)/x^2")]
    [InlineData("x'=sin(x+1)/x")]
    [InlineData("x'=(2-cos(x))/x")]
    public void ATruePoleStays(string text) => Assert.False(double.IsFinite(AtStart(Lines(text))[0]));
}
