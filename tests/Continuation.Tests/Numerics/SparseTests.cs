using System.Numerics;
using Continuation.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Tests.Numerics;

public class SparseTests
{
    [Theory]
    [InlineData(5.0)]
    [InlineData(0.0)]
    public void SparseFactorsAgreeWithDenseOnesWhetherOrNotTheDiagonalServes(double diagonal)
    {
        double[,] entries = Scattered(60, diagonal);
        var matrix = SparseMatrix.Of(entries);
        var lu = new SparseLu(matrix.Pattern);
        Assert.True(lu.Factor(matrix));
        AssertSolves(Matrix<double>.Build.DenseOfArray(entries), lu);
    }

    [Fact]
    public void PivotsAreExchangedInsideTheDenseBlock()
    {
        // Each of 40 leaves hangs on one of 20 hubs. The hubs are all joined, and are left with a diagonal of zeros.
        var random = new Random(5);
        double[,] entries = new double[60, 60];
        for (int i = 0; i < 20; i++)
        {
            for (int k = 0; k < 20; k++)
                entries[i, k] = i == k ? 0.5 : random.NextDouble() - 0.5;
            foreach (int leaf in (int[])[20 + i, 40 + i])
                (entries[leaf, leaf], entries[leaf, i], entries[i, leaf]) = (4, 1, 1);
        }
        var matrix = SparseMatrix.Of(entries);
        Assert.Equal(40, matrix.Pattern.OnDiagonal.DenseFrom);
        var lu = new SparseLu(matrix.Pattern);
        Assert.True(lu.Factor(matrix));
        AssertSolves(Matrix<double>.Build.DenseOfArray(entries), lu);
    }

    [Fact]
    public void AHessenbergMatrixGivesEachOfItsEigenvectors()
    {
        var random = new Random(6);
        var matrix = Matrix<double>.Build.Dense(12, 12, (i, k) => i > k + 1 ? 0 : random.NextDouble() - 0.5);
        Assert.All(matrix.Evd().EigenValues, value =>
        {
            var vector = CreateVector.Dense(Hessenberg.Eigenvector(matrix.ToRowMajorArray(), 12, value));
            Assert.Equal(1, vector.L2Norm(), 1e-12);
            Assert.Equal(0, ((matrix.ToComplex() * vector) - (value * vector)).L2Norm(), 1e-12);
        });
    }

    [Fact]
    public void ABorderMakesASingularMatrixSolvable()
    {
        const int N = 40;
        double[,] ring = new double[N, N];
        for (int i = 0; i < N; i++)
            (ring[i, i], ring[i, (i + 1) % N], ring[(i + 1) % N, i]) = (-2, 1, 1);
        var matrix = SparseMatrix.Of(ring);
        var lu = new SparseLu(matrix.Pattern);
        Assert.True(lu.Factor(matrix));

        double[] column = [.. Enumerable.Range(0, N).Select(i => 1 + Math.Sin(i))], row = [.. Enumerable.Range(0, N + 1).Select(i => 1 + Math.Cos(i))];
        AssertSolves(Matrix<double>.Build.Dense(N + 1, N + 1, (i, k) => i == N ? row[k] : k == N ? column[i] : ring[i, k]), new Bordering(lu, column, row));
    }

    [Fact]
    public void ATreeIsEliminatedWithoutFill()
    {
        const int N = 500;
        var random = new Random(1);
        var tree = new Sparsity(N, Enumerable.Range(1, N - 1).Select(k => (k, random.Next(k))));
        Assert.Equal(N + (2 * (N - 1)), tree.Order.Fill);
    }

    [Theory]
    [InlineData(0.01, 0.5, 1)]
    [InlineData(1e-3, 3000, 1)]
    [InlineData(-1e-6, 40, 1)]
    [InlineData(0.2, 7, 3)]
    [InlineData(900, 0, 2)]
    public void NoUnstableEigenvalueHidesBehindDiffusion(double growth, double frequency, int copies)
    {
        // Diffusion has the rates -4 D sin²(kπ / 2(N + 1)). It drives some oscillators, which do not act back.
        const int N = 300;
        const double D = 1e4;
        double[,] entries = new double[N + (2 * copies), N + (2 * copies)];
        for (int i = 0; i < N; i++)
            entries[i, i] = -2 * D;
        for (int i = 1; i < N; i++)
            entries[i, i - 1] = entries[i - 1, i] = D;
        for (int i = N; i < N + (2 * copies); i += 2)
            (entries[i, i], entries[i + 1, i + 1], entries[i, i + 1], entries[i + 1, i], entries[i, i - N]) = (growth, growth, frequency, -frequency, 1);
        var matrix = SparseMatrix.Of(entries);

        var found = new LeadingEigenvalues(matrix.Pattern).Solve(matrix);
        Assert.True(found.IsComplete);
        Assert.InRange(found.Values.Length, (2 * copies) + 1, N / 4);
        Assert.All(found.Values[..(2 * copies)], value => Assert.Equal(0, Complex.Abs(new Complex(value.Real - growth, Math.Abs(value.Imaginary) - frequency)), 1e-7));
        Assert.Equal(-4 * D * Math.Pow(Math.Sin(Math.PI / (2 * (N + 1))), 2), found.Values[2 * copies].Real, 1e-7);
    }

    [Fact]
    public void TheSearchDoesNotClaimToBeCompleteWhenTooManyModesAreUnstable()
    {
        const int N = 1500;
        var found = DominantSubspace.Of(
            vector =>
            {
                for (int i = 0; i < N; i++)
                    vector[i] *= 1.5 * Math.Cos(Math.PI * (i + 0.5) / N);
            },
            N,
            least: 0.02);
        Assert.False(found.IsComplete);
    }

    /// <summary>A permutation keeps the matrix regular without its diagonal.</summary>
    private static double[,] Scattered(int size, double diagonal)
    {
        var random = new Random(2);
        double[,] entries = new double[size, size];
        for (int i = 0; i < size; i++)
        {
            entries[i, random.Next(size)] = random.NextDouble() - 0.5;
            (entries[i, ((7 * i) + 3) % size], entries[i, i]) = (1 + random.NextDouble(), diagonal);
        }
        return entries;
    }

    private static void AssertSolves(Matrix<double> dense, IFactors factors)
    {
        var right = CreateVector.Dense(dense.RowCount, i => Math.Sin((i * i) + 1));
        double[] direct = right.ToArray(), transposed = right.ToArray();
        factors.Solve(direct);
        factors.SolveTransposed(transposed);
        Assert.Equal(0, (dense.Solve(right) - CreateVector.Dense(direct)).L2Norm(), 1e-9);
        Assert.Equal(0, (dense.Transpose().Solve(right) - CreateVector.Dense(transposed)).L2Norm(), 1e-9);
        Assert.Equal(Math.Sign(dense.Determinant()), factors.Determinant.Sign);
        Assert.Equal(Math.Log(Math.Abs(dense.Determinant())), factors.Determinant.Log, 1e-9);
    }
}
