using Continuation.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Tests.Numerics;

public class LinearSolverTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(23)]
    public void AWideSystemGivesASolutionItsKernelAndTheBorderedDeterminant(int n)
    {
        Matrix<double> matrix = CreateMatrix.Dense(n, n + 1, (_, column) => column == 0 && n > 1 ? 0 : random.NextDouble() - 0.5);
        var lu = new WideLu(n, n + 1);
        for (int row = 0; row < n; row++)
            matrix.Row(row).ToArray().CopyTo(lu.Row(row));
        Assert.True(lu.Factor());
        double[] solution = [.. Enumerable.Repeat(1.0, n + 1)], kernel = new double[n + 1];
        lu.Solve(solution);
        lu.Kernel(kernel);

        Vector<double> v = CreateVector.Dense(kernel);
        Assert.Equal(0, ((matrix * CreateVector.Dense(solution)) - 1).L2Norm(), 1e-12);
        Assert.Equal(0, (matrix * v).L2Norm(), 1e-12);
        Assert.Equal(1, matrix.InsertRow(n, v / (v * v)).Determinant() / lu.Determinant.InUnitsOf(0), 1e-10);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(17)]
    public void ARingIsSolved(int n)
    {
        double[] diagonal = Draw(n), links = Draw(n), right = Draw(n), x = [.. right];
        var ring = new CyclicTridiagonal();
        ring.Factor(diagonal, links);
        ring.Solve(x);
        for (int j = 0, before = n - 1; j < n; before = j++)
            Assert.Equal(right[j], (diagonal[j] * x[j]) + (links[j] * (x[j] - x[(j + 1) % n])) + (links[before] * (x[j] - x[before])), 1e-12);
    }

    [Fact]
    public void TheStableProjectorKeepsJustTheDecayingModes()
    {
        Matrix<double> basis = CreateMatrix.Dense(4, 4, Draw(16));
        Matrix<double> modes = CreateMatrix.DenseOfArray(new double[,] { { -0.01, 5, 0, 0 }, { -5, -0.01, 0, 0 }, { 0, 0, -900, 0 }, { 0, 0, 0, 2 } });
        double[] expected = (basis * CreateMatrix.DenseOfDiagonalArray([1.0, 1, 1, 0]) * basis.Inverse()).ToRowMajorArray();
        Assert.Equal(expected, SpectralProjector.Stable((basis * modes * basis.Inverse()).ToRowMajorArray(), 4), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    private double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
}
