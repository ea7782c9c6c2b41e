using System.Collections.Immutable;
using System.Numerics;
using Continuation.Formulations;

namespace Continuation.Search;

/// <summary>
/// Tells the modes that discretising a delay adds from those of the true equation. The modes that decide stability are never
/// spurious: the leading one, and any root that does not decay.
/// </summary>
internal sealed class SpuriousModes(DelayLines delays, double[] parameters)
{
    /// <summary>For one of a spectrum, which is ordered by falling real part.</summary>
    public bool Has(Complex root, ImmutableArray<Complex> spectrum) => root.Real < Math.Min(0, spectrum[0].Real) && !delays.IsGenuine(root, parameters);

    private bool Has(Multiplier multiplier, Cycle cycle) =>
        multiplier.LogModulus < cycle.Multipliers[0].LogModulus && !delays.IsGenuine(multiplier, cycle.Period, parameters);

    public BranchPoint RemoveFrom(BranchPoint point) => point with
    {
        Eigenvalues = point.Eigenvalues.RemoveAll(root => Has(root, point.Eigenvalues)),
        Cycle = point.Cycle is { } cycle ? cycle with { Multipliers = cycle.Multipliers.RemoveAll(multiplier => Has(multiplier, cycle)) } : null,
    };
}
