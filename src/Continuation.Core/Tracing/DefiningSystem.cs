using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>
/// Equations F(u) = 0 whose solutions form a curve. The last components of u are the varied parameters.
/// An instance keeps the factors of its last Jacobian and nothing else, and serves one thread.
/// </summary>
internal abstract class DefiningSystem
{
    protected const double UsualRounding = 1e-8;

    /// <summary>How far from a solution the Jacobian may be taken that gives its tangent and orientation, if taking another is worth avoiding.</summary>
    public virtual double JacobianReach => 0;

    /// <summary>Corrections that stall below this are rounding, amplified by the problem's condition.</summary>
    public double RoundingLevel { get; protected set; } = UsualRounding;

    /// <summary>The frame for a solution or a good guess, or null if there can be none.</summary>
    /// <param name="u">The solution, which must not change afterwards.</param>
    /// <param name="near">The frame of a neighbour, if there is one.</param>
    /// <param name="spectrum">The solution's spectrum, if it is known.</param>
    public abstract Frame? FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null);

    /// <summary>Evaluates F and its Jacobian J, and factors J. False if they are not finite.</summary>
    public abstract bool Linearize(ReadOnlySpan<double> u, Frame frame);

    /// <summary>Whether the model's own formulas are finite at a guess.</summary>
    public virtual bool IsDefinedAt(double[] u, Frame frame) => Linearize(u, frame);

    /// <summary>Evaluates F alone, keeping the last Jacobian and its frame.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> u);

    /// <summary>Some z with J z = -F.</summary>
    public abstract void Correction(Span<double> z);

    /// <summary>A unit vector v with J v = 0. Returns the determinant of J bordered by v, which changes sign at a branch point.</summary>
    public abstract SignedLog Kernel(Span<double> v);

    /// <summary>The stability and test functions of a solution, or null if they cannot be computed.</summary>
    public abstract Spectrum? Examine(double[] u, Frame frame);

    /// <summary>Replaces F by a pseudo-random vector: where J is nearly singular, the correction then points along its second kernel vector.</summary>
    public abstract void RandomizeResidual(SeededRandom random);
}
