using System.Collections.Immutable;
using System.Runtime.Intrinsics;
using Continuation.Cycles.Collocation;

namespace Continuation.Cycles.Floquet;

/// <summary>Cheap estimates of a Jacobian's eigenvalues, from its diagonal and the products Jᵢₖ Jₖᵢ, which do not depend on units.</summary>
internal sealed class Stiffness
{
    private readonly int[] diagonal;
    private readonly (int Row, int Column, int Entry, int Mirror)[] pairs;
    private readonly Lanes[] radii, tops;

    public Stiffness(int dimension, ImmutableArray<(int Row, int Column)> pattern)
    {
        var entries = new Dictionary<long, int>();
        long Key(int row, int column) => ((long)row << 32) + column;
        for (int e = 0; e < pattern.Length; e++)
            entries[Key(pattern[e].Row, pattern[e].Column)] = e;
        diagonal = [.. Enumerable.Range(0, dimension).Select(i => entries.GetValueOrDefault(Key(i, i), -1))];
        List<(int, int, int, int)> found = [];
        for (int e = 0; e < pattern.Length; e++)
        {
            var (row, column) = pattern[e];
            if (row < column && entries.TryGetValue(Key(column, row), out int mirror))
                found.Add((row, column, e, mirror));
        }
        pairs = [.. found];
        (radii, tops) = (new Lanes[dimension], new Lanes[dimension]);
    }

    public Stages Trace(ReadOnlySpan<Stages> jacobian)
    {
        Stages sum = default;
        foreach (int entry in diagonal)
        {
            if (entry >= 0)
                sum += jacobian[entry];
        }
        return sum;
    }

    /// <summary>The spectral radius, by Gershgorin's discs of the symmetrised matrix; the fastest growth, from the 2 × 2 principal blocks.</summary>
    public (Lanes Radius, Lanes Growth) Estimate(ReadOnlySpan<Stages> jacobian)
    {
        Lanes radius = default, growth = default;
        for (int i = 0; i < diagonal.Length; i++)
        {
            (radii[i], tops[i]) = diagonal[i] < 0 ? default : (jacobian[diagonal[i]].MaxAbs(), jacobian[diagonal[i]].Max());
            growth = Vector256.MaxNative(growth, tops[i]);
        }
        foreach (var (row, column, entry, mirror) in pairs)
        {
            Stages product = jacobian[entry] * jacobian[mirror];
            Lanes coupling = Vector256.Sqrt(product.MaxAbs()), gap = (tops[row] - tops[column]) * 0.5;
            radii[row] += coupling;
            radii[column] += coupling;
            Lanes spread = Vector256.Sqrt(Vector256.MaxNative((gap * gap) + product.Max(), default));
            growth = Vector256.MaxNative(growth, tops[column] + gap + spread);
        }
        foreach (Lanes disc in radii)
            radius = Vector256.MaxNative(radius, disc);
        return (radius, growth);
    }
}
