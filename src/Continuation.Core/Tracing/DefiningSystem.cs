using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>
/// Equations F(u) = 0 whose solutions form a curve. The last components of u are the varied parameters.
/// Lengths are measured with <see cref="Weights"/>, which makes them independent of the model's units.
/// An instance has scratch space and serves one thread.
/// </summary>
internal abstract class DefiningSystem
{
    /// <summary>For each component of u, the reciprocal square of its scale.</summary>
    public double[] Weights { get; protected set; } = [];

    /// <summary>Evaluates F and its Jacobian J, and factors J. False if they are not finite.</summary>
    public abstract bool Linearize(ReadOnlySpan<double> u);

    /// <summary>Evaluates F alone, keeping the last Jacobian.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> u);

    /// <summary>Some z with J z = -F.</summary>
    public abstract void Correction(Span<double> z);

    /// <summary>A unit vector v with J v = 0. Returns the determinant of J bordered by v, which changes sign at a branch point.</summary>
    public abstract SignedLog Kernel(Span<double> v);

    /// <summary>The stability and test functions of a solution, or null if they cannot be computed.</summary>
    public abstract Reading? Examine(ReadOnlySpan<double> u);

    /// <summary>Replaces F by a fixed pseudo-random vector: where J is nearly singular, the correction then points along its second kernel vector.</summary>
    public abstract void Agitate(SeededRandom random);

    public double Inner(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Vectors.Dot(a, b, Weights);

    public double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Inner(a, a));

    public double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Vectors.Distance(a, b, Weights);

    /// <summary>Scales to unit length, and returns the length it had.</summary>
    public double Normalize(Span<double> a)
    {
        double length = Norm(a);
        Vectors.Scale(a, 1 / length);
        return length;
    }
}
