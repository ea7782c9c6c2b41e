using System.Numerics;
using Continuation.Cycles.Homoclinic;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>What the detectors on a curve of homoclinic orbits share. Their tests are functions of the saddle's eigenvalues alone.</summary>
internal abstract class LoopDetector(Corrector corrector, SpecialKind kind) : OrbitCurveDetector(corrector)
{
    // A test that stays below this part of the leading eigenvalues is zero all along, as in a reversible system.
    private const double Negligible = 1e-7;

    /// <summary>The test, relative to the size of the eigenvalues in it, which are in order of falling real part.</summary>
    protected abstract double Test(Complex[] eigenvalues);

    protected sealed override TestFunction? TestFor(Step step) =>
        Math.Max(Math.Abs(Test(step.From)), Math.Abs(Test(step.To))) > Negligible ? point => SignedLog.Of(Test(point)) : null;

    protected sealed override SpecialKind? KindAt(ContinuationPoint point, Step step) => kind;

    protected sealed override SpecialPoint Describe(SpecialKind kind, ContinuationPoint point, double error) =>
        new(kind, HomoclinicSystem.ToPoint((LoopFrame)point.Frame, EquilibriumSpectrum.Of(point), withOrbit: true), error)
        {
            SaddleQuantity = kind == SpecialKind.NSS ? 0 : HomoclinicSystem.SaddleQuantity(EquilibriumSpectrum.Of(point).Eigenvalues),
        };

    private double Test(ContinuationPoint point) => Test(EquilibriumSpectrum.Of(point).Eigenvalues);
}

/// <summary>Neutral saddles and saddle-foci: the saddle quantity vanishes.</summary>
internal sealed class NeutralSaddleDetector(Corrector corrector) : LoopDetector(corrector, SpecialKind.NSS)
{
    protected override double Test(Complex[] eigenvalues) =>
        HomoclinicSystem.SaddleQuantity(eigenvalues) / eigenvalues.Last(value => value.Real > 0).Real;
}

/// <summary>The two leading eigenvalues on one side of the imaginary axis meet and turn complex: (λ₁ - λ₂)² changes sign.</summary>
internal sealed class SaddleFocusDetector(Corrector corrector, bool ofStableSide) : LoopDetector(corrector, SpecialKind.SSF)
{
    protected override double Test(Complex[] eigenvalues)
    {
        Complex[] side = [.. eigenvalues.Where(value => (value.Real <= 0) == ofStableSide).OrderBy(value => Math.Abs(value.Real))];
        return side is [var leading, var next, ..]
            ? (leading.Imaginary != 0 ? -1 : 1) * Math.Pow((leading - next).Magnitude / leading.Magnitude, 2)
            : double.NaN;
    }
}
