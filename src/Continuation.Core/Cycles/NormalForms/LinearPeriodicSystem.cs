using System.Numerics;
using System.Runtime.InteropServices;
using Continuation.Cycles.Collocation;
using Continuation.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>
/// Solves x′ = A(t) x + r(t) - c w(t) with x(T) = exp(iθ) x(0), by Gauss collocation on a cycle's mesh. Where exp(iθ) is a multiplier of A,
/// w is its eigenfunction: c then takes out of r what has no solution, and x(0) is orthogonal to w. A function is given as in
/// <see cref="OrbitExpansion"/>, in one real part or in a real and an imaginary one. Results are NaN if the problem is singular.
/// </summary>
internal sealed class LinearPeriodicSystem
{
    // The intervals' factors are kept while they have fewer entries than this, 64 MB, and else made again for each solution.
    private const int MostKept = 8_000_000;

    private readonly double[] durations, matrices;
    private readonly LinearInterval?[] intervals;
    private readonly OrthogonalChain chain;
    private readonly int n;

    /// <param name="dimension">n.</param>
    /// <param name="durations">Those of the mesh's intervals.</param>
    /// <param name="matrices">A at each collocation point in turn, row by row.</param>
    public LinearPeriodicSystem(int dimension, double[] durations, double[] matrices)
    {
        (n, this.durations, this.matrices, intervals, chain) = (dimension, durations, matrices, new LinearInterval[durations.Length], new(dimension));
        double[] transfer = new double[n * n], unit = new double[n];
        for (int j = 0; j < durations.Length; j++)
        {
            LinearInterval interval = Interval(j);
            for (int k = 0; k < n; k++)
            {
                unit[k] = interval.IsRegular ? 1 : double.NaN;
                interval.Solve(unit, [], [], transfer.AsSpan(k * n, n));
                unit[k] = 0;
            }
            chain.Append(transfer);
        }
    }

    private int Block => Stages.Count * n;

    /// <summary>The solution without forcing for a simple multiplier exp(iθ), of arbitrary size and phase. It is real if θ is 0 or π.</summary>
    public Solution Eigenfunction(double theta)
    {
        // Any borders serve that are not orthogonal to the two kernels.
        var random = new SeededRandom(1);
        Complex[] Scatter() => [.. Enumerable.Range(0, n).Select(_ => new Complex(random.NextSigned(), 0))];
        Complex[] start = Close(theta, Scatter(), Scatter(), [.. new Complex[n], 1]);
        double[][] none = [.. Enumerable.Range(0, theta is 0 or Math.PI ? 1 : 2).Select(_ => Array.Empty<double>())];
        return Expand(theta, start, none, [.. none.Select(_ => new double[durations.Length * n])]);
    }

    /// <summary>x, where exp(iθ) is no multiplier.</summary>
    public Solution Solve(double theta, double[][] forcing)
    {
        double[][] reduced = [.. forcing.Select(Jumps)];
        return Expand(theta, Close(theta, [], [], Reduce(reduced)), forcing, reduced);
    }

    /// <summary>c and, when asked for, x.</summary>
    public (Complex Coefficient, Func<Solution> Solution) Project(double theta, double[][] forcing, double[][] mode)
    {
        double[][] reduced = [.. forcing.Select(Jumps)], reducedMode = [.. mode.Select(Jumps)];
        Complex[] row = [.. Join([.. mode.Select(part => part[..n])]).Select(Complex.Conjugate)];
        Complex[] start = Close(theta, Reduce(reducedMode), row, [.. Reduce(reduced), 0]);
        return (start[n], () => Expand(theta, start, Minus(forcing, start[n], mode), Minus(reduced, start[n], reducedMode)));
    }

    private static double[][] Minus(double[][] x, Complex c, double[][] y) => x.Length == 1
        ? [Vectors.Along(x[0], -c.Real, y[0])]
        : [Vectors.Along(Vectors.Along(x[0], -c.Real, y[0]), c.Imaginary, y[1]), Vectors.Along(Vectors.Along(x[1], -c.Real, y[1]), -c.Imaginary, y[0])];

    private static Complex[] Join(double[][] parts) => [.. parts[0].Select((value, i) => new Complex(value, parts.Length > 1 ? parts[1][i] : 0))];

    private static Complex Twist(double theta) => theta == Math.PI ? -1 : Complex.FromPolarCoordinates(1, theta);

    private LinearInterval Interval(int j)
    {
        LinearInterval interval = intervals[j] ?? new(n, durations[j], matrices.AsSpan(j * Block * n, Block * n));
        return (long)Block * Block * j < MostKept ? intervals[j] = interval : interval;
    }

    /// <summary>What a forcing alone adds over each interval.</summary>
    private double[] Jumps(double[] forcing)
    {
        double[] jumps = new double[durations.Length * n], zero = new double[n];
        for (int j = 0; j < durations.Length; j++)
            Interval(j).Solve(zero, forcing.AsSpan(j * Block, Block), [], jumps.AsSpan(j * n, n));
        return jumps;
    }

    private Complex[] Reduce(double[][] jumps) => Join([.. jumps.Select(chain.Reduce)]);

    /// <summary>Solves (E + exp(iθ) F) x(0) = b, bordered if a column and a row are given, as a real system of twice the size.</summary>
    private Complex[] Close(double theta, Complex[] column, Complex[] row, Complex[] rightSide)
    {
        int size = rightSide.Length;
        var lu = new DenseLu(2 * size);
        for (int i = 0; i < size; i++)
        {
            Span<double> upper = lu.Matrix.Slice(4 * i * size, 2 * size), lower = lu.Matrix.Slice(((4 * i) + 2) * size, 2 * size);
            for (int k = 0; k < size; k++)
            {
                Complex entry = i < n ? k < n ? chain.E(i, k) + (Twist(theta) * chain.F(i, k)) : column[i] : k < n ? row[k] : 0;
                (upper[2 * k], upper[(2 * k) + 1], lower[2 * k], lower[(2 * k) + 1]) = (entry.Real, -entry.Imaginary, entry.Imaginary, entry.Real);
            }
        }
        if (lu.Factor())
            lu.Solve(MemoryMarshal.Cast<Complex, double>(rightSide.AsSpan()));
        else
            Array.Fill(rightSide, Complex.NaN);
        return rightSide;
    }

    private Solution Expand(double theta, Complex[] start, double[][] forcing, double[][] reduced)
    {
        double[] Part(int part, Complex factor) => [.. start.Take(n).Select(value => part == 0 ? (factor * value).Real : (factor * value).Imaginary)];
        double[][] mesh = [.. reduced.Select((sides, part) => chain.Expand(Part(part, 1), Part(part, Twist(theta)), sides))];
        double[][] inside = [.. mesh.Select(_ => new double[durations.Length * Block])];
        var end = new double[n];
        for (int j = 0; j < durations.Length; j++)
        {
            LinearInterval interval = Interval(j);
            for (int part = 0; part < mesh.Length; part++)
                interval.Solve(mesh[part].AsSpan(j * n, n), forcing[part] is []
                    ? [] : forcing[part].AsSpan(j * Block, Block), inside[part].AsSpan(j * Block, Block), end);
        }
        return new(inside, mesh);
    }

    /// <summary>The parts of a solution.</summary>
    /// <param name="Inside">At the collocation points.</param>
    /// <param name="Mesh">At the mesh points, from 0 to T.</param>
    internal sealed record Solution(double[][] Inside, double[][] Mesh);
}
