using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Has a change of orientation bracketed, which fails if the step has jumped between two curves. Where they truly cross, nothing is listed.</summary>
internal sealed class JumpDetector(Func<double, double> resolution) : Detector
{
    public override bool Watches(Bracket bracket) => bracket.FlipsDeterminant;

    public override double Resolution(Bracket bracket, double stepLength) => resolution(stepLength);

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) => [];
}
