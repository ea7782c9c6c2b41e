using Continuation.Expressions;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Tests.Expressions;

/// <summary>Our shortcuts against the C library.</summary>
public class TrigonometryTests
{
    [Fact]
    public void AnAngleIsRightInEveryQuadrantAndOnTheAxes()
    {
        double[] values = [0, -0.0, 1e-310, 1e-20, 0.3, 1, 7, 1e200, double.PositiveInfinity, double.NaN];
        double[] signed = [.. values, .. values.Select(value => -value)];
        Assert.All(signed.SelectMany(y => signed.Select(x => (Y: y, X: x, Angle: Math.Atan2(y, x)))), pair =>
            Assert.Equal(pair.Angle, ScalarMath.Atan2(pair.Y, pair.X), double.IsNaN(pair.Angle) ? 0 : 5e-16 * Math.Abs(pair.Angle)));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(3)]
    [InlineData(1e3)]
    [InlineData(1e9)]
    public void SinesAndCosinesInLanesKeepTheirDigits(double size)
    {
        VectorField field = Model.Parse("x'=sin(x)\ny'=cos(y)").Field();
        var (random, rates) = (new SeededRandom(1), new System.Runtime.Intrinsics.Vector256<double>[2]);
        for (int k = 0; k < 1000; k++)
        {
            double angle = size * random.NextSigned();
            field.Evaluate([Simd.All(angle), Simd.All(angle)], rates, 1);
            Assert.Equal(Math.Sin(angle), rates[0][0], 1e-15 * Math.Min(1, size));
            Assert.Equal(Math.Cos(angle), rates[1][0], 1e-15);
        }
    }
}
