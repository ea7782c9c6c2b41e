using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Ends a curve of orbits that no longer moves in the plane.</summary>
/// <param name="passesEquilibrium">Whether an orbit's growing duration is spent at an equilibrium on its way.</param>
/// <param name="mostSteps">The curve's budget of steps.</param>
internal sealed class StationaryParameters(Func<OrbitFrame, bool> passesEquilibrium, int mostSteps) : EndRule
{
    public static readonly Cause InLoop = Cause.Remark(
        "At {place} the parameters come to rest while the orbit takes ever longer: it ends in a loop through one or more equilibria.");

    public static readonly Cause Canard = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfOneCrossingAway,
        "Stopped at {place} after {detail} steps. The orbit still changes but the parameters do not, as in a canard; the curve may go on from this place.");

    // So many steps are looked at together.
    private const int RestingSteps = 15;

    // The parameters rest if those move them by less than this part of the plane.
    private const double AtRest = 1e-6;

    // The orbit takes ever longer if its duration has grown by this factor meanwhile.
    private const double Lengthening = 1.1;

    // Steps this short, relative to the amplitude, only follow the rounding of the multipliers.
    private const double TinyStep = 1e-5;

    private readonly List<(double[] Parameters, double Period)> history = [];
    private int tinySteps;

    public override Ending? Check(Step step)
    {
        var frame = OrbitFrame.Of(step.To);
        history.Add((frame.U[^2..], frame.Orbit.Period));
        tinySteps = step.Length < TinyStep * frame.Amplitude ? tinySteps + 1 : 0;
        if (tinySteps == RestingSteps)
            return Ending.NoConvergence.End();
        bool hasMoved = history.TakeLast(RestingSteps).Any(past => frame.Problem.ParameterDistance(past.Parameters, frame.U) >= AtRest);
        if (history.Count < RestingSteps || hasMoved)
            return null;
        if (frame.Orbit.Period > Lengthening * history[^RestingSteps].Period && passesEquilibrium(frame))
            return InLoop.Explains(EndReason.Homoclinic);
        return history.Count >= mostSteps ? Canard.End(mostSteps) : null;
    }
}
