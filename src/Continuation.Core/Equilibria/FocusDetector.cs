using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Where the leading eigenvalues turn from real to complex. That is no bifurcation, but the approach to rest starts to ring.</summary>
internal sealed class FocusDetector(EquilibriumSystem system) : EquilibriumDetector(system)
{
    protected override IEnumerable<IFinding> ConfirmZero(Bracket bracket, Step step)
    {
        double[] u = bracket.Zero(Bracket.ByTest(EquilibriumSpectrum.FocusTest));
        bool focusAhead = bracket.After.Spectrum.Tests[EquilibriumSpectrum.FocusTest].Sign < 0;
        bool isStable = bracket.Before.Spectrum.Unstable == 0, rises = bracket.Before.Tangent[^1] > 0;
        return [new FocusChange(new(0, u[^1], [.. u[..^1]], isStable, focusAhead == rises))];
    }

    protected override bool Changes(Bracket bracket) => bracket.Flips(EquilibriumSpectrum.FocusTest) && bracket.CountChange == 0;
}
