using System.Collections.Immutable;

namespace Continuation.Tracing;

/// <summary>A special point as the engine knows it: not yet labelled, and with what is needed to leave it along another branch.</summary>
/// <param name="special">The point.</param>
/// <param name="u">The solution, in the defining system of the branch it was found on.</param>
/// <param name="tangent">That branch's unit tangent.</param>
internal class Bifurcation(SpecialPoint special, double[] u, double[] tangent) : IFinding
{
    public SpecialPoint Special => special;

    public SpecialKind Kind => special.Kind;

    public BranchPoint Point => special.Point;

    public double[] U => u;

    public double[] Tangent => tangent;

    /// <summary>What is doubtful or unusual about it.</summary>
    public ImmutableArray<Cause> Remarks { get; init; } = [];

    /// <summary>Whether its cycle repeats itself after half a period with some variables exchanged or reflected.</summary>
    public bool IsSymmetric { get; init; }

    /// <summary>
    /// For the last followed doubling of a cascade: where the cascade accumulates, once simulation has found chaos beyond.
    /// </summary>
    public double? Accumulation { get; set; }

    public IEnumerable<Note> Notes => Remarks.Select(cause => cause.At(Point));

    /// <summary>Whether several branches of one kind pass through it. Any other point lies on one only.</summary>
    public bool IsJunction => Kind is SpecialKind.BP or SpecialKind.BPC or SpecialKind.GR or SpecialKind.BC || Kind.IsCodimensionTwo;

    /// <summary>The point as the end of a branch of cycles that is born at it. A period doubling is its cycle run through twice.</summary>
    public virtual BranchPoint AsCycle() => this is { Kind: SpecialKind.PD or SpecialKind.GPD, Point.Cycle: { } cycle }
        ? Point with
        {
            Cycle = cycle with
            {
                Period = 2 * cycle.Period,
                Spikes = 2 * cycle.Spikes,
                Orbit = null,
                Observed = cycle.Observed?.Twice(),
                Multipliers = [.. cycle.Multipliers.Select(m => new Multiplier(2 * m.LogModulus, Math.IEEERemainder(2 * m.Argument, Math.Tau)))],
            },
        }
        : Point;
}
