using System.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Which eigenvalues cross the imaginary axis within a short bracket. Some may cross one way while others cross back.</summary>
internal sealed class EigenvalueCrossing
{
    public EigenvalueCrossing(Bracket bracket)
    {
        List<Complex> later = [.. EquilibriumSpectrum.Of(bracket.After).Eigenvalues];
        foreach (Complex before in EquilibriumSpectrum.Of(bracket.Before).Eigenvalues.Take(later.Count))
        {
            Complex after = later.MinBy(other => (other - before).Magnitude);
            later.Remove(after);

            // A pair that crosses through zero is complex only by rounding, or by no more than it moves within the bracket.
            if (before.Real > 0 == after.Real > 0)
                StayUnstable += before.Real > 0 ? 1 : 0;
            else if (Math.Abs(before.Imaginary) <= 2 * (after - before).Magnitude)
                Zeros++;
            else if (before.Imaginary > 0)
                Pairs.Add(before);
        }
    }

    /// <summary>How many pass through zero.</summary>
    public int Zeros { get; }

    /// <summary>The upper one of each complex pair that crosses, as it was before.</summary>
    public List<Complex> Pairs { get; } = [];

    public int StayUnstable { get; }

    /// <summary>The result for a point within the bracket. The critical eigenvalues do not count.</summary>
    public BranchPoint ToPoint(double[] u, EquilibriumSpectrum spectrum) =>
        Mode.WithStability(spectrum.ToPoint(u), spectrum.Without(Math.Max(1, Zeros + (2 * Pairs.Count)))) with { UnstableDimension = StayUnstable };
}
