using System.Numerics;

namespace Continuation.Numerics;

/// <summary>
/// The eigenvalues of a large sparse matrix that decide stability: all with a positive real part, and the slowest and least damped others.
/// A Cayley transform (p - A)⁻¹(p + A), with any p > 0, maps the right half-plane onto the outside of the unit circle. So does a product of them,
/// and if its poles p span all rates of A, as in the alternating-direction method, it takes every strongly damped mode near to zero.
/// What is left is found, and checked, as a <see cref="DominantSubspace"/>.
/// </summary>
internal sealed class LeadingEigenvalues(Sparsity pattern)
{
    // From one pole to the next. A decaying real mode between two keeps at most a fifth of its size.
    private const double PoleRatio = 8;

    // The first pole lies so many times above the slow rates, which then keep half their size or more.
    private const double Headroom = 3;

    // The slow rates are the smallest so many.
    private const int SlowModes = 4;

    // They are estimated by so many steps of shift-invert Arnoldi.
    private const int SlowSteps = 12;

    // That iteration is shifted by this part of the matrix, so that a zero eigenvalue leaves the others some digits.
    private const double RelativeShift = 1e-12;

    // A transformed eigenvalue below this is among the strongly damped ones.
    private const double Damped = 0.25;

    private const int MostRayleighSteps = 12;

    // A shift inside a cluster makes many pivots small. Avoiding them would fill the factors, and a stable mode needs few digits.
    private const double SmallPivot = 1e-7;

    private readonly int n = pattern.Size;
    private readonly List<SparseLu> factors = [];
    private readonly SparseMatrix shifted = new(pattern);

    /// <summary>Null if the matrix is not finite, or the work is interrupted.</summary>
    public Result? Solve(SparseMatrix a)
    {
        double norm = a.Norm;
        if (Factor(0, a, 0)?.Determinant is not { } determinant || Slowest(a) is not { } slow)
            return null;
        List<double> poles = [Headroom * slow.Take(SlowModes).Max(Complex.Abs)];
        while (poles[^1] * Headroom < norm)
            poles.Add(PoleRatio * poles[^1]);
        if (Enumerable.Range(0, poles.Count).Any(k => Factor(k, a, poles[k]) is null))
            return null;

        var solved = new double[n];
        void Transform(double[] vector)
        {
            for (int k = 0; k < poles.Count; k++)
            {
                vector.CopyTo(solved, 0);
                factors[k].Solve(solved);
                Vectors.AddScaled(vector, -2 * poles[k], solved);
            }
        }

        if (DominantSubspace.Of(Transform, n, Damped) is not { } subspace || Restricted(a, subspace.Basis) is not { } values)
            return null;
        values = [.. values, .. LeadingStable(a, [.. slow.Take(SlowModes)], values)];
        EigenvalueSolver.Sort(values);
        return values is [] ? null : new(values, determinant, norm, subspace.IsComplete);
    }

    /// <summary>Estimates of the eigenvalues nearest to zero, by rising modulus.</summary>
    public Complex[]? Slowest(SparseMatrix a)
    {
        double norm = a.Norm, shift = norm > 0 ? RelativeShift * norm : 1;
        if (Factor(0, a, shift) is not { } lu)
            return null;
        var arnoldi = new Arnoldi(vector => lu.Solve(vector), new(), new SeededRandom(2).NextVector(n));
        if (!arnoldi.ExtendTo(SlowSteps) || arnoldi.Pairs(double.PositiveInfinity) is not { } pairs)
            return null;
        IEnumerable<Complex> values = pairs.Select(pair => shift - (1 / pair.Value));
        return [.. values.Select(value => value.Magnitude < shift ? shift : value).Where(Complex.IsFinite)];
    }

    private static Complex[]? Restricted(SparseMatrix a, Basis basis)
    {
        int m = basis.Count;
        var restricted = new double[m * m];
        for (int k = 0; k < m; k++)
        {
            double[] image = a.Times(basis[k]);
            for (int i = 0; i < m; i++)
                restricted[(i * m) + k] = Vectors.Dot(basis[i], image);
        }
        return m == 0 ? [] : EigenvalueSolver.Eigenvalues(restricted, m);
    }

    /// <summary>The slowest decay may be that of a cluster, as of identical gates, in which none converges. Rayleigh quotient iteration finds one.</summary>
    private static Complex[] LeadingStable(SparseMatrix a, Complex[] slow, Complex[] known)
    {
        const double Near = 0.02, Converged = 1e-12;
        bool IsNewAndStable(Complex z) => z.Real < 0 && !known.Any(other => (other - z).Magnitude < Near * z.Magnitude);
        Complex[] missing = Array.FindAll(slow, IsNewAndStable);
        if (missing is not [var value, ..] || known.Any(other => other.Real < 0 && other.Real > value.Real))
            return [];
        Complex[] vector = ShiftedSolver.Eigenvector(a, value, SmallPivot);
        for (int step = 0; step < MostRayleighSteps; step++)
        {
            Complex[] image = new ShiftedSolver(a, value, SmallPivot).Solve(vector);
            Complex overlap = 0;
            for (int i = 0; i < vector.Length; i++)
                overlap += Complex.Conjugate(vector[i]) * image[i];
            if (!(overlap.Magnitude * value.Magnitude * Converged < 1))
                break;
            value += value.Imaginary == 0 ? (1 / overlap).Real : 1 / overlap;
            vector = image;
            ComplexVectors.Normalize(vector);
        }
        if (!IsNewAndStable(value))
            return [];
        return Math.Abs(value.Imaginary) < Converged * value.Magnitude ? [value.Real] : [value, Complex.Conjugate(value)];
    }

    /// <summary>Factors pole·I - A into one of the kept solvers.</summary>
    private SparseLu? Factor(int index, SparseMatrix a, double pole)
    {
        if (index == factors.Count)
            factors.Add(new(pattern));
        shifted.SetShifted(a, -1, pole);
        return factors[index].Factor(shifted) ? factors[index] : null;
    }

    /// <summary>What is known of a spectrum.</summary>
    /// <param name="Values">By falling real part.</param>
    /// <param name="Determinant">det(-A).</param>
    /// <param name="Norm">What rounding errors are relative to.</param>
    /// <param name="IsComplete">Whether the check has shown that no other eigenvalue has a positive real part.</param>
    internal sealed record Result(Complex[] Values, SignedLog Determinant, double Norm, bool IsComplete);
}
