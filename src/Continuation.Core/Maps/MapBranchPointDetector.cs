using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// Branch points: a multiplier is 1, and the Jacobian bordered by the tangent is singular. Its determinant also changes sign when a step
/// jumps the gap of an imperfect bifurcation, but then the equations do not hold in between.
/// </summary>
internal sealed class MapBranchPointDetector(PeriodicPointSystem system) : MultiplierDetector(system)
{
    // On the branch that a pitchfork gives birth to, the multiplier differs from 1 by the square of the distance, which is soon lost in rounding.
    private const double PitchforkBracket = 3e-5;

    public override double Resolution(Bracket bracket, double stepLength) => bracket.CountChange == 0 ? PitchforkBracket : base.Resolution(bracket, stepLength);

    public override bool Refutes(Bracket bracket) => System.Defect(bracket.Zero(Bracket.ByOrientation), bracket.Frame) > LargestDefect;

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) =>
        Locate(bracket, Bracket.ByOrientation, System.Posed.BranchPointKind, 0);

    protected override bool Changes(Bracket bracket) => bracket.FlipsDeterminant;
}
