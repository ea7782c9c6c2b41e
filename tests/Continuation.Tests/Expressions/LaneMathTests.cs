using System.Runtime.Intrinsics;
using Continuation.Expressions;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Expressions;

public class LaneMathTests
{
    private const double FewUlps = 1e-15;

    [Fact]
    public void ExponentialsKeepRelativeAccuracyFromTinyToHugeArguments()
    {
        var random = new Random(3);
        for (int i = 0; i < 20000; i++)
        {
            double x = Math.Pow(10, i % 2 == 0 ? (4.8 * random.NextDouble()) - 2 : -200 * random.NextDouble()) * (random.Next(2) == 0 ? 1 : -1);
            var lanes = Vector256.Create(1, -2, x, 0);
            Close(Math.Exp(x), LaneMath.Exp(lanes)[2], FewUlps);
            Close(2 * Math.Exp(x / 2) * Math.Sinh(x / 2), LaneMath.ExpM1(lanes)[2], FewUlps);
            Close(Math.Tanh(x), LaneMath.Tanh(lanes)[2], FewUlps);
            Close(Math.Tanh(x), ScalarMath.Tanh(x), FewUlps);
            Close(Math.Cosh(x), LaneMath.Cosh(lanes, out var sinh)[2], FewUlps);
            Close(Math.Sinh(x), sinh[2], FewUlps);
        }
    }

    [Fact]
    public void AnExtremeLaneDoesNotSpoilItsNeighbours()
    {
        var x = Vector256.Create(double.NaN, 1e300, -800, 1e-30);
        Assert.Equal([double.NaN, double.PositiveInfinity, 0, 1], ToArray(LaneMath.Exp(x)));
        Assert.Equal([double.NaN, double.PositiveInfinity, -1, 1e-30], ToArray(LaneMath.ExpM1(x)));
        Assert.Equal([double.NaN, 1, -1, 1e-30], ToArray(LaneMath.Tanh(x)));
        Assert.Equal([double.NaN, double.PositiveInfinity, double.PositiveInfinity, 1], ToArray(LaneMath.Cosh(x, out _)));
        Assert.Equal([4, 0, 1, 9], ToArray(LaneMath.Power(Vector256.Create(-2.0, 0, 0, 3), Vector256.Create(2.0, 2, 0, 2))));
    }

    private static double[] ToArray(Vector256<double> lanes) => [lanes[0], lanes[1], lanes[2], lanes[3]];
}
