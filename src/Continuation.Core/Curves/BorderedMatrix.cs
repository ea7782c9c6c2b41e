using Continuation.Numerics;

namespace Continuation.Curves;

/// <summary>The columns of V, which are orthonormal; those of W; and the size of the matrix's usual entries.</summary>
internal sealed record Borders(double[][] Right, double[][] Left, double Size);

/// <summary>
/// Measures how far a matrix M, which is A or A² + κI, is from having a kernel of a given dimension (Griewank and Reddien; Govaerts):
/// [M W; Vᵀ 0] [v; g] = [0; e] is regular where M is singular, g vanishes just there, and dg = -pᵀ dM v, where p solves the
/// transposed system. The borders V and W must stay near the right and left kernels.
/// </summary>
/// <param name="pattern">That of A.</param>
/// <param name="nullity">The dimension of the kernel.</param>
internal sealed class BorderedMatrix(Sparsity pattern, int nullity)
{
    // The first pass finds the kernels, and the second frees them from the rounding that random borders amplify.
    private const int AlignmentPasses = 2;

    private readonly int n = pattern.Size;
    private readonly BorderedSolver solver = new(pattern, nullity);
    private double size = 1;

    /// <summary>Borders that are bases of a nearly singular matrix's kernels.</summary>
    public Borders Align(SparseMatrix a, double usualSize, double? kappa = null)
    {
        var random = new SeededRandom(1);
        double[][] RandomBorders() => [.. Enumerable.Range(0, nullity).Select(_ => random.NextVector(n))];
        var borders = new Borders(RandomBorders(), RandomBorders(), usualSize > 0 ? usualSize : 1);
        for (int pass = 0; pass < AlignmentPasses && Factor(a, borders, kappa); pass++)
            borders = new(Orthonormal(k => Right(k).Vector), Orthonormal(Left), borders.Size);
        return borders;
    }

    /// <summary>With κ the matrix is A² + κI.</summary>
    public bool Factor(SparseMatrix a, Borders borders, double? kappa = null)
    {
        size = borders.Size;
        return solver.Factor(a, kappa, size, borders.Left, borders.Right);
    }

    /// <summary>v and g, when e is the given unit vector.</summary>
    public (double[] Vector, double[] Defect) Right(int index)
    {
        double[] solution = solver.Solve(Vectors.Unit(n + nullity, n + index));
        Vectors.Scale(solution.AsSpan(n), size);
        return (solution[..n], solution[n..]);
    }

    /// <summary>The p that goes with a component of g.</summary>
    public double[] Left(int index) => solver.Solve(Vectors.Unit(n + nullity, n + index), transposed: true)[..n];

    /// <summary>The solution of M y = b across the kernel, for b in the range of M.</summary>
    public double[] Preimage(double[] image) => solver.Solve([.. image.Select(value => value / size), .. new double[nullity]])[..n];

    private double[][] Orthonormal(Func<int, double[]> vector)
    {
        double[][] basis = [.. Enumerable.Range(0, nullity).Select(vector)];
        for (int k = 0; k < nullity; k++)
        {
            foreach (double[] earlier in basis[..k])
                Vectors.AddScaled(basis[k], -Vectors.Dot(basis[k], earlier), earlier);
            Vectors.Scale(basis[k], 1 / Vectors.Length(basis[k]));
        }
        return basis;
    }
}
