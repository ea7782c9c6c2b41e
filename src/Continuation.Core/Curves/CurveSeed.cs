using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>A place to start a curve from: a special point of a slice, or a point of codimension 2 that the curve issues from.</summary>
/// <param name="kind">The kind of curve.</param>
/// <param name="bifurcation">The special point, as it was found.</param>
/// <param name="parameters">The values of both parameters there.</param>
internal sealed class CurveSeed(BranchKind kind, Bifurcation bifurcation, double[] parameters)
{
    public BranchKind Kind => kind;

    public Bifurcation Bifurcation => bifurcation;

    public BranchPoint Point { get; } = bifurcation.Point with { Parameters = [.. parameters] };

    /// <summary>Its point and that one's mirror images. A curve through any of them stands for its own.</summary>
    public BranchPoint[] Images { get => field ??= [Point]; set; }

    /// <summary>How many period doublings lead to the cycle.</summary>
    public int Doublings { get; init; }

    /// <summary>For a curve of Hopf points, or of cycles that issue from one: ω.</summary>
    public double Frequency { get; init; }

    /// <summary>For a torus curve that issues from a double Hopf point: the other ω.</summary>
    public double SecondFrequency { get; init; }

    /// <summary>For a curve of loops: whether the orbit leads from one saddle to another.</summary>
    public bool IsHeteroclinic { get; init; }

    /// <summary>For a curve of constant period: the period.</summary>
    public double Period { get; init; }

    /// <summary>For a seed from a slice: which parameter varies along that.</summary>
    public int Varied { get; set; }

    /// <summary>Whether it is a cycle that was found by shooting.</summary>
    public bool HasEvents => Point is { Cycle.Segments: not null, Eigenvalues.IsEmpty: true };

    public bool IsCodimensionTwo => bifurcation.Kind.IsCodimensionTwo;

    /// <summary>A slice's solution, with both parameters at its end.</summary>
    public double[] Lifted() => [.. bifurcation.U.AsSpan(..^1), .. parameters];
}
