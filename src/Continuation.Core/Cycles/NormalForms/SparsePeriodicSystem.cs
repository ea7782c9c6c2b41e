using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>
/// The variational equation of a large model, by shooting: E is minus the monodromy matrix M, and F the identity. The system for x(0) is solved by
/// Galerkin's method in a real space that grows by its residuals. An orbit too unstable for a single segment gives NaN.
/// </summary>
internal sealed class SparsePeriodicSystem(LinearFlow flow) : LinearPeriodicSystem(flow)
{
    // The residual, relative to the solution.
    private const double Tolerance = 1e-10;

    private const int MostVectors = 300;

    private readonly bool canShoot = Shooting.Plan(flow.Apply, flow.Intervals, flow.Dimension).Segments == 1;
    private readonly Basis basis = new();
    private readonly List<double[]> images = [], projections = [];

    protected override double[] Reduce(double[] jumps) => MeshValues(new double[Dimension], [], jumps)[^Dimension..];

    protected override Complex[] Close(double theta, Complex[] column, Complex[] row, Complex[] rightSide)
    {
        // The borders start the space, or the first projections would be singular.
        Include(column);
        Include(row);
        Include(rightSide[..Dimension]);
        while (canShoot && images.Count < MostVectors && !CancellationScope.IsCancelled)
        {
            int m = images.Count;
            Complex[] Projected(Complex[] z) => z is [] ? [] : [.. Enumerable.Range(0, m).Select(k => Dot(basis[k], z))];
            Complex[] right = Projected(column), below = Projected(row);
            Complex Entry(int i, int k) => (i < m, k < m) switch
            {
                (true, true) => (i == k ? BoundaryFactor(theta) : 0) - Projection(i, k),
                (true, false) => right[i],
                (false, true) => below[k],
                _ => 0,
            };
            Complex[] weights = SolveDense(Entry, [.. Projected(rightSide), .. rightSide.AsSpan(Dimension)]);

            Complex[] x = Combine(k => basis[k], weights[..m]), image = Combine(k => images[k], weights[..m]);
            Complex Border(int i) => column is [] ? 0 : weights[m] * column[i];
            Complex[] residual = [.. x.Select((value, i) => rightSide[i] + image[i] - (BoundaryFactor(theta) * value) - Border(i))];
            if (!(Length(residual) > Tolerance * (Length(x) + Length(rightSide))) || !Include(residual))
                return [.. x, .. weights.AsSpan(m)];
        }
        return [.. rightSide.Select(_ => Complex.NaN)];
    }

    protected override double[] MeshValues(double[] first, double[] last, double[] reduced)
    {
        int n = Dimension;
        double[] mesh = [.. first, .. reduced], x = [.. first];
        for (int j = 0; j < Intervals; j++)
        {
            Flow.Apply(j, x);
            Vectors.AddScaled(x, 1, reduced.AsSpan(j * n, n));
            x.CopyTo(mesh, (j + 1) * n);
        }
        return mesh;
    }

    private static double Length(Complex[] z) => Math.Sqrt(z.Sum(value => (value.Real * value.Real) + (value.Imaginary * value.Imaginary)));

    private static Complex Dot(double[] vector, Complex[] z)
    {
        Complex sum = 0;
        for (int i = 0; i < vector.Length; i++)
            sum += vector[i] * z[i];
        return sum;
    }

    private Complex[] Combine(Func<int, double[]> vectors, Complex[] weights)
    {
        double[] real = new double[Dimension], imaginary = new double[Dimension];
        for (int k = 0; k < weights.Length; k++)
        {
            Vectors.AddScaled(real, weights[k].Real, vectors(k));
            Vectors.AddScaled(imaginary, weights[k].Imaginary, vectors(k));
        }
        return ComplexVectors.FromParts(real, imaginary);
    }

    /// <summary>vᵢᵀ M vₖ. The later of the two holds it: first its row, then its column.</summary>
    private double Projection(int i, int k) => i >= k ? projections[i][k] : projections[k][k + 1 + i];

    /// <summary>Adds a vector's real and imaginary parts to the space. False if neither is new.</summary>
    private bool Include(Complex[] z)
    {
        int before = images.Count;
        foreach (double[] part in (double[][])[ComplexVectors.Real(z), ComplexVectors.Imaginary(z)])
        {
            if (z is [] || basis.Add(part)[^1] == 0)
                continue;
            double[] image = [.. part];
            for (int j = 0; j < Intervals; j++)
                Flow.Apply(j, image);
            images.Add(image);
            IEnumerable<double> row = images.Select(other => Vectors.Dot(part, other));
            IEnumerable<double> column = Enumerable.Range(0, basis.Count - 1).Select(i => Vectors.Dot(basis[i], image));
            projections.Add([.. row, .. column]);
        }
        return images.Count > before;
    }
}
