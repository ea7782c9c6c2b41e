using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles.Detectors;

/// <summary>Branch points of cycles: the collocation system is singular, with a multiplier at 1.</summary>
internal sealed class CycleBranchPointDetector(Problem problem, CycleRefiner refiner) : CycleDetector(problem, refiner)
{
    // The branch's own mesh pulls a branch point apart, so it is approached only to this part of the step.
    private const double CoarseBracket = 0.05;

    protected override bool IsSingular => true;

    public override bool Watches(Bracket bracket) => bracket.FlipsDeterminant;

    /// <summary>
    /// det(M - I) keeps its sign on the branch that bifurcates from a pitchfork, where a multiplier touches 1. Anywhere else that means
    /// a fold in the same bracket.
    /// </summary>
    public override double Resolution(Bracket bracket, double stepLength)
    {
        bool touches = ((OrbitFrame)bracket.Frame).Symmetry is null && IsCritical(FloquetSpectrum.Of(bracket.Before))
            && IsCritical(FloquetSpectrum.Of(bracket.After));
        return stepLength * (bracket.Flips(FloquetSpectrum.FoldTest) || touches ? CoarseBracket : CompoundBracket);
    }

    protected override TestFunction Test(Bracket bracket, Step step) =>
        bracket.Flips(FloquetSpectrum.FoldTest) && step.Brackets.Count == 1 ? Bracket.ByTest(FloquetSpectrum.FoldTest) : Bracket.ByOrientation;

    protected override bool IsCritical(FloquetSpectrum spectrum) => Math.Abs(spectrum.NearestToOne) < NearOne;

    /// <summary>On a canard the mesh's error can turn the orientation near a fold by chance. A finer mesh turns it elsewhere.</summary>
    protected override SpecialKind Kind(CycleRefiner.Zero zero, Bracket bracket) => zero.Reorients ? SpecialKind.BPC : SpecialKind.SNC;
}
