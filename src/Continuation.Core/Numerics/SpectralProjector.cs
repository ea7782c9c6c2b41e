namespace Continuation.Numerics;

/// <summary>
/// The projector onto a matrix's stable subspace, (I - sign A)/2, by Newton's iteration for the matrix sign function.
/// Unlike a basis of eigenvectors it depends smoothly on the matrix, also where eigenvalues collide.
/// </summary>
internal static class SpectralProjector
{
    private const int MostIterations = 80;

    // Convergence is quadratic, so a change this small leaves an error at rounding level.
    private const double Converged = 1e-9;

    /// <summary>By rows; null if an eigenvalue is on the imaginary axis.</summary>
    public static double[]? Stable(ReadOnlySpan<double> matrix, int n)
    {
        double[] sign = matrix.ToArray(), inverse = new double[n * n], column = new double[n];
        var lu = new DenseLu(n);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            sign.CopyTo(lu.Matrix);
            if (!lu.Factor())
                return null;
            for (int k = 0; k < n; k++)
            {
                Array.Clear(column);
                column[k] = 1;
                lu.Solve(column);
                for (int i = 0; i < n; i++)
                    inverse[(i * n) + k] = column[i];
            }

            double[] change = Vectors.Difference(inverse, sign);
            double size = Vectors.Dot(sign, sign), balance = Math.Sqrt(Math.Sqrt(Vectors.Dot(inverse, inverse) / size));
            Vectors.Scale(sign, balance / 2);
            Vectors.AddScaled(sign, 0.5 / balance, inverse);
            if (Vectors.Dot(change, change) < Converged * Converged * size)
                return [.. sign.Select((value, at) => ((at % (n + 1) == 0 ? 1 : 0) - value) / 2)];
        }
        return null;
    }
}
