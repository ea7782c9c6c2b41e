using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Solves xₖ₊₁ = Mₖ xₖ + eₖ₊₁ q + bₖ₊₁ round a cycle of junctions, with one more linear condition, the phase, by Galerkin's method.
/// Each junction has an orthonormal basis. A residual that is too large joins it, and its images join those of the later junctions, as in
/// Arnoldi's process. The projected system keeps the borders, so it is as regular at a fold as the whole one.
/// Vectors hold every junction's x in turn, and solutions then q.
/// </summary>
/// <param name="n">The number of variables.</param>
/// <param name="junctions">The number of junctions.</param>
/// <param name="driven">For each component of q, its column e and its part in the phase.</param>
/// <param name="sweep">Applies an Mₖ in place, and returns the phase.</param>
internal sealed class JunctionSpace(int n, int junctions, (double[] Ends, double Phase)[] driven, Func<int, double[], double> sweep)
{
    // For one junction. More are needed only if hundreds of modes hardly decay.
    private const int MostVectors = 400;

    private readonly Basis[] bases = [.. Enumerable.Range(0, junctions).Select(_ => new Basis())];
    private readonly List<BasisVector> vectors = [];
    private WideLu? reduced;

    /// <summary>That of the determinant which goes with the last <see cref="Kernel"/>.</summary>
    public int Sign => reduced!.Determinant.Sign;

    /// <summary>Some solution, or null if it does not converge. The residual is relative to the solution, or else to b.</summary>
    public double[]? Solve(double[] b, double phase, double tolerance, double ofRightSide = 0)
    {
        List<double> projected = [];
        while (Factor() is { } lu)
        {
            projected.AddRange(vectors.Skip(projected.Count).Select(vector => vector.Along(b)));
            double[] weights = [.. projected, phase, .. new double[driven.Length - 1]];
            lu.Solve(weights);
            if (!Enlarges(weights, b, Math.Max(tolerance * Vectors.Length(weights), ofRightSide * Vectors.Length(b))))
                return Vectors.AllFinite(weights) ? Combine(weights) : null;
        }
        return null;
    }

    /// <summary>A basis of the solutions without b and phase, or null if they do not converge.</summary>
    public double[][]? Kernel(double tolerance)
    {
        while (Factor() is { } lu)
        {
            double[][] kernel = [.. driven.Skip(1).Select(_ => new double[lu.Columns])];
            for (int k = 0; k < kernel.Length; k++)
                lu.Kernel(kernel[k], k);
            if (!Array.Exists(kernel, weights => Enlarges(weights, new double[junctions * n], tolerance * Vectors.Length(weights))))
                return Array.TrueForAll(kernel, weights => Vectors.AllFinite(weights)) ? Array.ConvertAll(kernel, Combine) : null;
        }
        return null;
    }

    /// <summary>[I - VᵀM V, -Vᵀe; the phase].</summary>
    private WideLu? Factor()
    {
        int m = vectors.Count;
        if (reduced?.Rows == m + 1)
            return reduced;
        if (bases[0].Count > MostVectors || CancellationScope.IsCancelled)
            return null;
        var lu = new WideLu(m + 1, m + driven.Length);
        for (int i = 0; i < m; i++)
        {
            Span<double> row = lu.Row(i);
            for (int k = 0; k < m; k++)
                row[k] = (i == k ? 1 : 0) - vectors[i].OfImages[k];
            for (int k = 0; k < driven.Length; k++)
                row[m + k] = -vectors[i].OfColumns[k];
        }
        for (int k = 0; k < lu.Columns; k++)
            lu.Row(m)[k] = k < m ? vectors[k].Phase : driven[k - m].Phase;
        return reduced = lu.Factor() ? lu : null;
    }

    /// <summary>Whether the residual of a solution exceeds a bound, and has enlarged the space.</summary>
    private bool Enlarges(double[] weights, double[] b, double bound)
    {
        double[] residual = [.. b];
        int m = weights.Length - driven.Length;
        for (int k = 0; k < m; k++)
        {
            Vectors.AddScaled(At(residual, vectors[k].Junction), -weights[k], vectors[k].Vector);
            Vectors.AddScaled(At(residual, vectors[k].Junction + 1), weights[k], vectors[k].Image);
        }
        for (int k = 0; k < driven.Length; k++)
            Vectors.AddScaled(residual, weights[m + k], driven[k].Ends);
        int worst = Enumerable.Range(0, junctions).MaxBy(junction => Vectors.Length(At(residual, junction)));
        if (Vectors.Length(At(residual, worst)) > bound)
            Add(worst, At(residual, worst).ToArray());
        return vectors.Count > m;
    }

    private void Add(int junction, double[] vector)
    {
        for (; junction < junctions && bases[junction].Add(vector)[^1] != 0; junction++)
        {
            double[] image = [.. vector];
            var added = new BasisVector(junction, vector, image, sweep(junction, image));
            vectors.Add(added);
            double Coupling(BasisVector row, BasisVector column) =>
                (column.Junction + 1) % junctions == row.Junction ? Vectors.Dot(row.Vector, column.Image) : 0;
            added.OfColumns.AddRange(driven.Select(column => added.Along(column.Ends)));
            added.OfImages.AddRange(vectors.SkipLast(1).Select(other => Coupling(added, other)));
            vectors.ForEach(other => other.OfImages.Add(Coupling(other, added)));
            vector = [.. image];
        }
    }

    private double[] Combine(double[] weights)
    {
        double[] solution = [.. new double[junctions * n], .. weights.AsSpan(^driven.Length)];
        for (int k = 0; k < weights.Length - driven.Length; k++)
            Vectors.AddScaled(At(solution, vectors[k].Junction), weights[k], vectors[k].Vector);
        return solution;
    }

    private Span<double> At(double[] vector, int junction) => vector.AsSpan(junction % junctions * n, n);

    /// <summary>A vector of one junction's basis, with its image at the next.</summary>
    private sealed record BasisVector(int Junction, double[] Vector, double[] Image, double Phase)
    {
        /// <summary>Its products with every basis vector's image.</summary>
        public List<double> OfImages { get; } = [];

        /// <summary>Its products with the columns e.</summary>
        public List<double> OfColumns { get; } = [];

        public double Along(double[] whole) => Vectors.Dot(Vector, whole.AsSpan(Junction * Vector.Length));
    }
}
