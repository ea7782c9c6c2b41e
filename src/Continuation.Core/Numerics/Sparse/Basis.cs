namespace Continuation.Numerics;

/// <summary>An orthonormal basis that grows a vector at a time, by modified Gram-Schmidt with reorthogonalisation.</summary>
internal sealed class Basis
{
    // A vector that keeps less than this part of its length is orthogonalised again (Daniel, Gragg, Kaufman and Stewart, 1976).
    private const double Cancellation = 0.1;

    // What is left of a vector in the span, relative to its length.
    private const double Rounding = 1e-14;

    private readonly List<double[]> vectors = [];

    public int Count => vectors.Count;

    public double[] this[int index] => vectors[index];

    /// <summary>Takes over an array and adds what is new in it. Returns its coordinates; the last is 0 if nothing was new, and then nothing is added.</summary>
    public double[] Add(double[] vector)
    {
        WorkMeter.Charge((long)vector.Length * (Count + 1));
        var coordinates = new double[Count + 1];
        double original = Vectors.Length(vector), length = original;
        for (double before = double.PositiveInfinity; length < Cancellation * before && length > Rounding * original;)
        {
            for (int k = 0; k < Count; k++)
            {
                double along = Vectors.Dot(vectors[k], vector);
                Vectors.AddScaled(vector, -along, vectors[k]);
                coordinates[k] += along;
            }
            (before, length) = (length, Vectors.Length(vector));
        }
        if (!(length > Rounding * original))
            return coordinates;
        coordinates[^1] = length;
        Vectors.Scale(vector, 1 / length);
        vectors.Add(vector);
        return coordinates;
    }

    /// <summary>Keeps the first so many vectors.</summary>
    public void Truncate(int count) => vectors.RemoveRange(count, Count - count);

    /// <summary>Adds to a vector the combination, with some weights, of the basis from an index on.</summary>
    public double[] AddTo(double[] target, ReadOnlySpan<double> weights, int first)
    {
        for (int k = 0; k < weights.Length; k++)
            Vectors.AddScaled(target, weights[k], vectors[first + k]);
        return target;
    }
}
