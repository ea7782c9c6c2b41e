using System.Numerics;
using System.Runtime.InteropServices;
using Continuation.Cycles.Collocation;
using Continuation.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>
/// Solves x′ = A(t) x + r(t) - c w(t) with x(T) = exp(iθ) x(0), by collocation on a cycle's mesh. Where exp(iθ) is a multiplier of A,
/// w is its eigenfunction: c then takes out of r what has no solution, and x(0) is orthogonal to w. A function is given as in
/// <see cref="OrbitExpansion"/>, in one real part or in a real and an imaginary one. Results are NaN if the problem is singular.
/// </summary>
internal abstract class LinearPeriodicSystem(LinearFlow flow)
{
    private readonly int n = flow.Dimension, intervals = flow.Intervals;

    protected LinearFlow Flow => flow;

    protected int Dimension => n;

    protected int Intervals => intervals;

    private int Block => Stages.Count * n;

    public static LinearPeriodicSystem Of(LinearFlow flow) =>
        CollocationScheme.IsLarge(flow.Dimension) ? new SparsePeriodicSystem(flow) : new DensePeriodicSystem(flow);

    /// <summary>The solution without forcing for a simple multiplier exp(iθ), of arbitrary size and phase. It is real if θ is 0 or π.</summary>
    public Solution Eigenfunction(double theta)
    {
        // Any borders serve that are not orthogonal to the two kernels.
        var random = new SeededRandom(1);
        Complex[] RandomBorder() => [.. Enumerable.Range(0, n).Select(_ => new Complex(random.NextSigned(), 0))];
        Complex[] start = Close(theta, RandomBorder(), RandomBorder(), [.. new Complex[n], 1]);
        double[][] none = [.. Enumerable.Range(0, theta is 0 or Math.PI ? 1 : 2).Select(_ => Array.Empty<double>())];
        return Expand(theta, start, none, [.. none.Select(_ => new double[intervals * n])]);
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

    /// <summary>exp(iθ), exactly -1 at θ = π.</summary>
    protected static Complex BoundaryFactor(double theta) => theta == Math.PI ? -1 : Complex.FromPolarCoordinates(1, theta);

    /// <summary>Solves a complex system as a real one of twice the size. NaN if it is singular.</summary>
    protected static Complex[] SolveDense(Func<int, int, Complex> entryAt, Complex[] rightSide)
    {
        int size = rightSide.Length;
        var lu = new DenseLu(2 * size);
        for (int i = 0; i < size; i++)
        {
            Span<double> upper = lu.Matrix.Slice(4 * i * size, 2 * size), lower = lu.Matrix.Slice(((4 * i) + 2) * size, 2 * size);
            for (int k = 0; k < size; k++)
            {
                Complex entry = entryAt(i, k);
                (upper[2 * k], upper[(2 * k) + 1], lower[2 * k], lower[(2 * k) + 1]) = (entry.Real, -entry.Imaginary, entry.Imaginary, entry.Real);
            }
        }
        if (lu.Factor())
            lu.Solve(MemoryMarshal.Cast<Complex, double>(rightSide.AsSpan()));
        else
            Array.Fill(rightSide, Complex.NaN);
        return rightSide;
    }

    /// <summary>The b of E x(0) + F x(T) = b, from what each interval adds. It may turn that into what <see cref="MeshValues"/> needs.</summary>
    protected abstract double[] Reduce(double[] jumps);

    /// <summary>Solves (E + exp(iθ) F) x(0) = b, bordered if a column and a row are given.</summary>
    protected abstract Complex[] Close(double theta, Complex[] column, Complex[] row, Complex[] rightSide);

    /// <summary>x at all mesh points.</summary>
    protected abstract double[] MeshValues(double[] first, double[] last, double[] reduced);

    /// <summary>x - c y, in one part or two.</summary>
    private static double[][] Minus(double[][] x, Complex c, double[][] y)
    {
        double[] real = Vectors.Along(x[0], -c.Real, y[0]);
        if (x.Length == 1)
            return [real];
        double[] imaginary = Vectors.Along(x[1], -c.Real, y[1]);
        return [Vectors.Along(real, c.Imaginary, y[1]), Vectors.Along(imaginary, -c.Imaginary, y[0])];
    }

    private static Complex[] Join(double[][] parts) => [.. parts[0].Select((value, i) => new Complex(value, parts.Length > 1 ? parts[1][i] : 0))];

    /// <summary>What a forcing alone adds over each interval.</summary>
    private double[] Jumps(double[] forcing)
    {
        double[] jumps = new double[intervals * n], zero = new double[n];
        for (int j = 0; j < intervals; j++)
            flow.Solve(j, zero, forcing.AsSpan(j * Block, Block), [], jumps.AsSpan(j * n, n));
        return jumps;
    }

    private Complex[] Reduce(double[][] jumps) => Join([.. jumps.Select(part => Reduce(part))]);

    private Solution Expand(double theta, Complex[] start, double[][] forcing, double[][] reduced)
    {
        double[] Part(int part, Complex factor) => [.. start.Take(n).Select(value => part == 0 ? (factor * value).Real : (factor * value).Imaginary)];
        double[][] mesh = [.. reduced.Select((sides, part) => MeshValues(Part(part, 1), Part(part, BoundaryFactor(theta)), sides))];
        double[][] inside = [.. mesh.Select(_ => new double[intervals * Block])];
        var end = new double[n];
        for (int j = 0; j < intervals; j++)
        {
            for (int part = 0; part < mesh.Length; part++)
            {
                ReadOnlySpan<double> own = forcing[part] is [] ? [] : forcing[part].AsSpan(j * Block, Block);
                flow.Solve(j, mesh[part].AsSpan(j * n, n), own, inside[part].AsSpan(j * Block, Block), end);
            }
        }
        return new(inside, mesh);
    }

    /// <summary>The parts of a solution.</summary>
    /// <param name="Inside">At the collocation points.</param>
    /// <param name="Mesh">At the mesh points, from 0 to T.</param>
    internal sealed record Solution(double[][] Inside, double[][] Mesh);
}
