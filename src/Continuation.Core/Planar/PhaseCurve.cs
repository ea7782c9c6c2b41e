using System.Collections.Immutable;

namespace Continuation;

/// <summary>What a curve in a phase plane is.</summary>
public enum PhaseCurveKind
{
    /// <summary>The first variable stands still on it.</summary>
    XNullcline,

    /// <summary>The second variable stands still on it.</summary>
    YNullcline,

    /// <summary>One side of a saddle's stable manifold.</summary>
    StableManifold,

    /// <summary>One side of a saddle's unstable manifold.</summary>
    UnstableManifold,

    /// <summary>The solution from a start.</summary>
    Trajectory,
}

/// <summary>A connected curve in a phase plane.</summary>
public sealed class PhaseCurve
{
    internal PhaseCurve(PhaseCurveKind kind, ImmutableArray<(double X, double Y)> points) => (Kind, Points) = (kind, points);

    /// <summary>What the curve is.</summary>
    public PhaseCurveKind Kind { get; }

    /// <summary>Its points in order; for a manifold or a trajectory, the order of travel.</summary>
    public ImmutableArray<(double X, double Y)> Points { get; }
}
