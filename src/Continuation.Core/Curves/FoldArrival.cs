using Continuation.Cycles.Collocation;
using Continuation.Ends;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Recognises the end of a curve of orbits on a curve of folds, where a point of the orbit becomes an equilibrium with a zero eigenvalue.</summary>
internal sealed class FoldArrival(Problem problem, Cause atFold)
{
    public static readonly Cause TooNear = new(
        DiagnosticCode.Degenerate,
        Impact.IfOneCrossingAway,
        "At {place} the orbit is too near a {detail} of equilibria to be followed. The curve may go on beside the curve of those.");

    // An orbit is at a fold when a point of it is this near one, relative to the amplitude, and the parameters agree to the square.
    private const double AtFold = 0.01;

    // Rounding stops a loop at a fixed distance from the fold curve, which leaves a small loop this far from the fold.
    private const double NearFold = 0.25;

    // A curve may run beside a fold curve for long. It ends there only if its slowest rate is to vanish within this part of the plane.
    private const double LastStretch = 1e-3;

    // An orbit that rounding stops may be so many times further away.
    private const double StuckReach = 4;

    private readonly FoldSystem fold = new(problem);

    public Ending? At(OrbitFrame frame, double[] state, ZeroForecast slowestRate, bool isStuck)
    {
        double reach = isStuck ? StuckReach : 1;
        bool arrives = slowestRate.DistanceToZero < reach * LastStretch;
        if (!(arrives || isStuck) || fold.Across([.. state, .. frame.Orbit.Parameters]) is not { } u
            || !(frame.RelativeDistance(u, state) < (isStuck ? NearFold : AtFold) && problem.ParameterDistance(u, frame.U) < Math.Pow(reach * AtFold, 2)))
        {
            return null;
        }
        bool unfolds = fold.Unfolds(u);
        return arrives && unfolds ? atFold.Explains(EndReason.Snic) : isStuck ? TooNear.End(unfolds ? "fold" : "branch point") : null;
    }
}
