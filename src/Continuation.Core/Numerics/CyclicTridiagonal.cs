namespace Continuation.Numerics;

/// <summary>
/// Solves (D + L) x = b on a ring, where D ≥ 0 is diagonal and L is the Laplacian with positive weights on the links.
/// The last unknown is eliminated last. Pivots are built from sums of positive terms, so weights of any size are safe.
/// </summary>
internal sealed class CyclicTridiagonal
{
    private double[] inversePivots = [], toNext = [], toLast = [];
    private int size;

    /// <summary>Link j joins unknowns j and j + 1, the last link closing the ring. At least three unknowns.</summary>
    public void Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> links)
    {
        size = diagonal.Length;
        Simd.Reserve(ref inversePivots, size);
        Simd.Reserve(ref toNext, size);
        Simd.Reserve(ref toLast, size);
        double own = diagonal[0], lastLink = links[size - 1], lastOwn = diagonal[size - 1];
        for (int j = 0; j < size - 1; j++)
        {
            double inverse = inversePivots[j] = 1 / (own + lastLink + links[j]);
            toNext[j] = links[j] * inverse;
            toLast[j] = lastLink * inverse;
            lastOwn += own * (j == size - 2 ? toLast[j] + toNext[j] : toLast[j]);
            own = diagonal[j + 1] + (own * toNext[j]);
            lastLink *= toNext[j];
        }
        inversePivots[size - 1] = 1 / lastOwn;
    }

    public void Solve(Span<double> values)
    {
        double last = 0;
        for (int j = 0; j < size - 1; j++)
        {
            values[j + 1] += toNext[j] * values[j];
            last += toLast[j] * values[j];
        }
        double next = last = values[size - 1] = (values[size - 1] + last) * inversePivots[size - 1];
        for (int j = size - 2; j >= 0; j--)
            next = values[j] = (values[j] * inversePivots[j]) + (toLast[j] * last) + (toNext[j] * next);
    }
}
