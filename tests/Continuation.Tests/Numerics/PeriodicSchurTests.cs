using System.Numerics;
using Continuation.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Tests.Numerics;

public class PeriodicSchurTests
{
    /// <summary>Decimal logarithms of the moduli, and arguments; an argument other than 0 or π stands for a conjugate pair.</summary>
    public static TheoryData<double[], double[]> Spectra => new()
    {
        { [100, 0, -100], [0, Math.PI, 0] },
        { [-100, -50, 14, 0.001, 0, 100], [Math.PI, 0, Math.PI, 0, 0, Math.PI] },
        { [100, 0, -100], [1, 2, 3] },
        { [0, 0, 0, 0], [0, Math.PI, 0.5, 0.6] },
        { [-500, 600], [Math.PI, Math.PI] },
        { [-90, -60, -30, -3, -2, -1, 1, 2, 3, 30, 60, 90], [0, 1, 0, Math.PI, 2, 0, 0, 0.1, 0, Math.PI, 0, 3] },
    };

    // Newton's method leaves such entries where a cycle lies in an invariant subspace.
    [Fact]
    public void SubnormalCouplingsChangeNothing()
    {
        var schur = new PeriodicSchur(3);
        schur.Reset(2);
        new[] { 2, 0, 0, 5e-324, 3, 0, 5e-324, 0, 5 }.CopyTo(schur.Factor(0));
        new double[] { 1, 0, 0, 0, 1, 0, 0, 0, 1 }.CopyTo(schur.Factor(1));
        var found = new ScaledEigenvalue[3];
        Assert.True(schur.TryEigenvalues(found));
        Assert.Equal([2.0, 3, 5], found.Select(value => Math.Round(Math.ScaleB(value.Mantissa.Real, value.Exponent), 12)).Order());
    }

    [Theory]
    [MemberData(nameof(Spectra))]
    public void AProductsEigenvaluesAreFoundHoweverFarApart(double[] decades, double[] arguments)
    {
        const int Count = 300;
        (double Log, double Argument)[] expected = [.. decades.Zip(arguments).SelectMany(pair =>
            pair.Second is 0 or Math.PI ? [(pair.First * Math.Log(10), pair.Second)] : new[] { (pair.First * Math.Log(10), pair.Second), (pair.First * Math.Log(10), -pair.Second) })];
        int n = expected.Length;
        var random = new Random(n);
        Matrix<double>[] frames = [.. Enumerable.Range(0, Count).Select(_ => CreateMatrix.Dense(n, n, (_, _) => random.NextDouble() - 0.5).QR().Q)];
        var schur = new PeriodicSchur(n);
        schur.Reset(Count);
        for (int k = 0; k < Count; k++)
        {
            // Block triangular factors in frames that differ at every step. The first carries the arguments.
            Matrix<double> core = CreateMatrix.Dense(n, n, (i, j) => j > i + 1 ? 0.01 * Math.Exp(Math.Min(expected[i].Log, expected[j].Log) / Count) * (random.NextDouble() - 0.5) : 0);
            for (int i = 0; i < n; i++)
            {
                var value = Complex.FromPolarCoordinates(Math.Exp(expected[i].Log / Count), k == 0 ? expected[i].Argument : 0);
                core[i, i] = value.Real;
                if (expected[i].Argument is not (0 or Math.PI))
                    core[i, i + Math.Sign(expected[i].Argument)] = value.Imaginary;
            }
            (frames[(k + 1) % Count] * core * frames[k].Transpose()).ToRowMajorArray().CopyTo(schur.Factor(k));
        }

        var found = new ScaledEigenvalue[n];
        Assert.True(schur.TryEigenvalues(found));
        Assert.All(expected, value => Assert.Single(found, other =>
            Math.Abs(Math.Log(other.Mantissa.Magnitude) + (other.Exponent * Math.Log(2)) - value.Log) < 1e-8
            && Math.Abs(Math.IEEERemainder(other.Mantissa.Phase - value.Argument, Math.Tau)) < 1e-8));
    }

    [Fact]
    public void OneMatrixGivesMathNetsEigenvaluesInAnyUnits()
    {
        var random = new Random(1);
        for (int n = 1; n <= 30; n++)
        {
            Matrix<double> matrix = CreateMatrix.Dense(n, n, (_, _) => random.Next(3) == 0 ? 0 : random.NextDouble() - 0.5);
            double[] units = [.. Enumerable.Range(0, n).Select(_ => Math.Pow(10, random.Next(-4, 4)))];
            Complex[] found = new EigenvalueSolver(n).Solve(matrix.ToRowMajorArray(), n, units);
            Assert.All(matrix.Evd().EigenValues, value => Assert.Contains(found, other => (other - value).Magnitude < 1e-10));
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    public void ACyclicShiftOnWhichPlainShiftsStallGivesTheRootsOfUnity(int n)
    {
        Complex[] found = new EigenvalueSolver(n).Solve(CreateMatrix.Dense(n, n, (i, j) => i == (j + 1) % n ? 1.0 : 0).ToRowMajorArray(), n, [.. Enumerable.Repeat(1.0, n)]);
        Assert.All(Enumerable.Range(0, n), k => Assert.Contains(found, value => (value - Complex.FromPolarCoordinates(1, Math.Tau * k / n)).Magnitude < 1e-12));
    }

    [Fact]
    public void AZeroMatrixIsSolvedAndANaNIsRefused()
    {
        Assert.Equal(new Complex[3], new EigenvalueSolver(3).Solve(new double[9], 3, [1, 1, 1]));
        Assert.Null(new EigenvalueSolver(2).Solve([1, double.NaN, 0, 1], 2, [1, 1]));
    }
}
