using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Ends a torus curve where its critical multipliers turn real. Beyond, they are a neutral saddle's and make no bifurcation.</summary>
internal sealed class StrongResonance(CycleCurveSystem system) : EndRule
{
    public static readonly Cause TurnsReal = new(
        DiagnosticCode.PointNotLocated,
        Impact.None,
        "At {place} the critical multipliers turn real, as at a 1:1 or 1:2 resonance, but a finer mesh does not confirm such a point.");

    public override Ending? Meet(Bifurcation bifurcation) =>
        system.Kind == BranchKind.TorusCurve && bifurcation.Kind is SpecialKind.R1 or SpecialKind.R2 ? Ending.At(EndReason.Joined, bifurcation) : null;

    /// <summary>The end where the point itself has not been confirmed. That is tried first, so this comes just after.</summary>
    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
    {
        const double JustAfter = 1e-3;
        Bracket? resonance = step.Brackets.FirstOrDefault(bracket => bracket.Owner is null && bracket.Flips(CycleCurveSystem.RotationTest));
        if (resonance is null)
            return null;
        double[] u = resonance.Zero(Bracket.ByTest(CycleCurveSystem.RotationTest));
        ContinuationPoint last = system.Examine(u, step.Frame) is { } spectrum
            ? resonance.Before with { U = u, Spectrum = spectrum, Frame = system.FrameAt(u, step.Frame) }
            : resonance.Before;
        Ending ending = TurnsReal.Explains(EndReason.Joined) with { Last = CycleCurve.Describe(last, withOrbit: true) };
        return (ending, step.FractionAt(resonance) + JustAfter);
    }
}
