using Continuation.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>
/// Reduces xⱼ₊₁ - Mⱼ xⱼ = bⱼ, for j from 0 to N - 1, to one relation E x₀ + F x_N = b, by Householder reflections (Wright, 1992).
/// No product of the Mⱼ is formed, so modes that grow or decay by many decades do no harm.
/// </summary>
internal sealed class OrthogonalChain(int n)
{
    // For each eliminated xⱼ, 2n rows over the columns of xⱼ, x₀ and xⱼ₊₁, stored by columns; then the n reflections.
    private readonly List<double[]> links = [];
    private double[] relation = [];

    private int Height => 2 * n;

    public double E(int row, int column) => relation[(column * n) + row];

    public double F(int row, int column) => relation[((n + column) * n) + row];

    /// <summary>Adds the next Mⱼ, given column by column.</summary>
    public void Append(ReadOnlySpan<double> transfer)
    {
        WorkMeter.Charge(2L * n * n * (n + 20));
        if (relation.Length == 0)
        {
            relation = [.. Vectors.Times(-1, transfer.ToArray()), .. Enumerable.Range(0, n * n).Select(at => at % (n + 1) == 0 ? 1.0 : 0)];
            return;
        }

        var link = new double[4 * n * Height];
        for (int k = 0; k < n; k++)
        {
            relation.AsSpan((n + k) * n, n).CopyTo(Column(link, k));
            relation.AsSpan(k * n, n).CopyTo(Column(link, n + k));
            Vectors.AddScaled(Column(link, k)[n..], -1, transfer.Slice(k * n, n));
            Column(link, (2 * n) + k)[n + k] = 1;
        }
        for (int k = 0; k < n; k++)
        {
            Span<double> w = Column(link, (3 * n) + k);
            Column(link, k)[k..].CopyTo(w[k..]);
            w[k] += Math.CopySign(Vectors.Length(w), w[k]);
            Vectors.Scale(w, Math.Sqrt(2) / Vectors.Length(w));
            for (int column = k; column < 3 * n; column++)
                Reflect(w, Column(link, column));
        }
        for (int k = 0; k < 2 * n; k++)
            Column(link, n + k)[n..].CopyTo(relation.AsSpan(k * n));
        links.Add(link);
    }

    /// <summary>Turns all bⱼ, in place, into what <see cref="Expand"/> needs, and returns b.</summary>
    public double[] Reduce(double[] rightSides)
    {
        foreach (var (j, link) in links.Index())
        {
            for (int k = 0; k < n; k++)
                Reflect(Column(link, (3 * n) + k), rightSides.AsSpan(j * n, Height));
        }
        return rightSides[^n..];
    }

    /// <summary>All xⱼ, from the two ends and the reduced right sides.</summary>
    public double[] Expand(double[] first, double[] last, double[] reduced)
    {
        double[] x = [.. first, .. reduced.AsSpan(0, links.Count * n), .. last];
        for (int j = links.Count; j > 0; j--)
        {
            double[] link = links[j - 1];
            Span<double> here = x.AsSpan(j * n, n);
            for (int k = 0; k < n; k++)
            {
                Vectors.AddScaled(here, -first[k], Column(link, n + k)[..n]);
                Vectors.AddScaled(here, -x[((j + 1) * n) + k], Column(link, (2 * n) + k)[..n]);
            }
            for (int k = n - 1; k >= 0; k--)
            {
                here[k] /= Column(link, k)[k];
                Vectors.AddScaled(here[..k], -here[k], Column(link, k)[..k]);
            }
        }
        return x;
    }

    private static void Reflect(ReadOnlySpan<double> w, Span<double> x) => Vectors.AddScaled(x, -Vectors.Dot(w, x), w);

    private Span<double> Column(double[] link, int column) => link.AsSpan(column * Height, Height);
}
