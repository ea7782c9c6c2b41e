using Continuation.Numerics;

namespace Continuation.Curves;

/// <summary>The columns of V, which are orthonormal; those of W; and the size of the matrix's usual entries.</summary>
internal sealed record Borders(double[][] Right, double[][] Left, double Size);

/// <summary>
/// Measures how far a matrix M is from having a kernel of a given dimension (Griewank and Reddien; Govaerts):
/// [M W; Vᵀ 0] [v; g] = [0; e] is regular where M is singular, g vanishes just there, and dg = -pᵀ dM v, where p solves the
/// transposed system. The borders V and W must stay near the right and left kernels.
/// </summary>
/// <param name="n">The size of M.</param>
/// <param name="nullity">The dimension of the kernel.</param>
internal sealed class BorderedMatrix(int n, int nullity)
{
    // The first pass finds the kernels, and the second frees them from the rounding that random borders amplify.
    private const int AlignmentPasses = 2;

    private readonly DenseLu direct = new(n + nullity), transposed = new(n + nullity);
    private double size = 1;

    /// <summary>Borders that are bases of a nearly singular matrix's kernels.</summary>
    public Borders Align(double[,] matrix, double usualSize)
    {
        var random = new SeededRandom(1);
        double[][] Scatter() => [.. Enumerable.Range(0, nullity).Select(_ => Enumerable.Range(0, n).Select(_ => random.NextSigned()).ToArray())];
        var borders = new Borders(Scatter(), Scatter(), usualSize > 0 ? usualSize : 1);
        for (int pass = 0; pass < AlignmentPasses && Factor(matrix, borders); pass++)
            borders = new(Orthonormal(k => Right(k).Vector), Orthonormal(Left), borders.Size);
        return borders;
    }

    public bool Factor(double[,] matrix, Borders borders)
    {
        (double[][] right, double[][] left, size) = borders;
        int width = n + nullity;
        Span<double> a = direct.Matrix, b = transposed.Matrix;
        for (int i = 0; i < width; i++)
        {
            for (int k = 0; k < width; k++)
                a[(i * width) + k] = b[(k * width) + i] = i < n ? k < n ? matrix[i, k] / size : left[k - n][i] : k < n ? right[i - n][k] : 0;
        }
        return direct.Factor() && transposed.Factor();
    }

    /// <summary>v and g, when e is the given unit vector.</summary>
    public (double[] Vector, double[] Defect) Right(int index)
    {
        double[] solution = Solve(direct, index);
        Vectors.Scale(solution.AsSpan(n), size);
        return (solution[..n], solution[n..]);
    }

    /// <summary>The p that goes with a component of g.</summary>
    public double[] Left(int index) => Solve(transposed, index)[..n];

    /// <summary>The solution of M y = b across the kernel, for b in the range of M.</summary>
    public double[] Preimage(double[] image)
    {
        double[] solution = [.. image.Select(value => value / size), .. new double[nullity]];
        direct.Solve(solution);
        return solution[..n];
    }

    private double[] Solve(DenseLu lu, int index)
    {
        var solution = new double[n + nullity];
        solution[n + index] = 1;
        lu.Solve(solution);
        return solution;
    }

    private double[][] Orthonormal(Func<int, double[]> vector)
    {
        double[][] basis = [.. Enumerable.Range(0, nullity).Select(vector)];
        for (int k = 0; k < nullity; k++)
        {
            foreach (double[] earlier in basis[..k])
                Vectors.AddScaled(basis[k], -Vectors.Dot(basis[k], earlier), earlier);
            Vectors.Scale(basis[k], 1 / Math.Sqrt(Vectors.Dot(basis[k], basis[k])));
        }
        return basis;
    }
}
