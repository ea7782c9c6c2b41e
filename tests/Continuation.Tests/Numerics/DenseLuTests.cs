using Continuation.Numerics;

namespace Continuation.Tests.Numerics;

public class DenseLuTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(7, 7)]
    [InlineData(33, 33)]
    [InlineData(40, 2)]
    public void RecoversAKnownSolution(int size, int halfBand)
    {
        var random = new Random(size);
        var lu = new DenseLu(size);
        for (int reuse = 0; reuse < 5; reuse++)
        {
            double[] vector = new double[size];
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j < size; j++)
                {
                    double entry = Math.Abs(i - j) <= halfBand ? random.NextDouble() - 0.5 : 0;
                    lu.Matrix[(i * size) + j] = entry;
                    vector[i] += entry * (j + 1);
                }
            }

            Assert.True(lu.Factor());
            lu.Solve(vector);
            for (int i = 0; i < size; i++)
                Assert.Equal(i + 1, vector[i], 1e-8);
        }
    }

    [Fact]
    public void RefusesASingularMatrix()
    {
        var lu = new DenseLu(2);
        new double[] { 1, 2, 2, 4 }.CopyTo(lu.Matrix);
        Assert.False(lu.Factor());
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void RefusesAnEntryThatIsNotFiniteWhereverItIs(double entry)
    {
        var lu = new DenseLu(3);
        for (int at = 0; at < 9; at++)
        {
            new double[] { 1, 0, 0, 0, 1, 0, 0, 0, 1 }.CopyTo(lu.Matrix);
            lu.Matrix[at] = entry;
            Assert.False(lu.Factor());
        }
    }
}
