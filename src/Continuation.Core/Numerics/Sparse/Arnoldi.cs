using System.Numerics;

namespace Continuation.Numerics;

/// <summary>An eigenvalue of an operator's restriction to a Krylov space, with the coordinates and the residual of its unit eigenvector.</summary>
internal sealed record RitzPair(Complex Value, Complex[] Coordinates, double Residual);

/// <summary>Arnoldi's process, T V = V H + h v eᵀ, deflated by an invariant subspace that a basis already holds. It appends V and v to that basis.</summary>
internal sealed class Arnoldi
{
    private readonly Action<double[]> apply;
    private readonly Basis basis;
    private readonly List<double[]> columns = [];

    /// <param name="apply">Replaces a vector by its image under T.</param>
    /// <param name="basis">The invariant subspace.</param>
    /// <param name="start">The first vector.</param>
    public Arnoldi(Action<double[]> apply, Basis basis, double[] start)
    {
        (this.apply, this.basis, First) = (apply, basis, basis.Count);
        IsExhausted = basis.Add(start)[^1] == 0;
    }

    /// <summary>The index in the basis of the first vector of V.</summary>
    public int First { get; }

    public int Steps => columns.Count;

    /// <summary>Whether the space has become invariant, so that every Ritz value is exact.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>log ‖p(T) v₁‖, for the monic polynomial p whose roots are the Ritz values.</summary>
    public double LogResidual => columns.Sum(column => Math.Log(column[^1]));

    /// <summary>False if an image is not finite, or the work is interrupted.</summary>
    public bool ExtendTo(int steps)
    {
        while (Steps < steps && !IsExhausted)
        {
            double[] image = [.. basis[First + Steps]];
            apply(image);
            if (!Vectors.AllFinite(image) || CancellationScope.IsCancelled)
                return false;
            columns.Add(basis.Add(image)[First..]);
            IsExhausted = columns[^1][^1] == 0;
        }
        return true;
    }

    /// <summary>By falling modulus; null if they do not converge. Only those above a modulus get coordinates and a finite residual.</summary>
    public RitzPair[]? Pairs(double least)
    {
        var hessenberg = new double[Steps * Steps];
        for (int k = 0; k < Steps; k++)
        {
            for (int i = 0; i < Math.Min(k + 2, Steps); i++)
                hessenberg[(i * Steps) + k] = columns[k][i];
        }
        if (EigenvalueSolver.Eigenvalues(hessenberg, Steps) is not { } values)
            return null;

        List<RitzPair> pairs = [];
        foreach (Complex value in values.Where(value => value.Imaginary >= 0).OrderByDescending(value => value.Magnitude))
        {
            Complex[] y = value.Magnitude > least ? Hessenberg.Eigenvector(hessenberg, Steps, value) : [];
            pairs.Add(new(value, y, y is [] ? double.PositiveInfinity : columns[^1][^1] * y[^1].Magnitude));
            if (value.Imaginary > 0)
                pairs.Add(pairs[^1] with { Value = Complex.Conjugate(value), Coordinates = ComplexVectors.Conjugate(y) });
        }
        return [.. pairs];
    }
}
