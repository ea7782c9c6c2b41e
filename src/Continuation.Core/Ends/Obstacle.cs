using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>Looks just ahead of a branch of any kind that cannot go on, for a reason in the model.</summary>
internal sealed class Obstacle(Problem problem, DefiningSystem system) : EndRule
{
    public static readonly Cause Undefined = new(
        DiagnosticCode.OutsideDomain,
        Impact.None,
        "The model is not defined beyond {place}: look for a root, logarithm or division whose argument reaches zero.");

    public static readonly Cause NotIsolated = new(
        DiagnosticCode.Degenerate,
        Impact.IfNotUnstable,
        "At {place} a mode is neutral: the solutions are not isolated, as with uncoupled parts or a continuous symmetry. Couple the parts, "
        + "or study one alone.");

    public static readonly Cause AtSwitch = new(
        DiagnosticCode.NotSmooth,
        Impact.IfOneCrossingAway,
        "The branch stops at {place}, most likely at a switch of this non-smooth model. Replace the switch by a steep sigmoid to go on.");

    /// <summary>How far ahead of the last point to look: long beside the shortest step, and invisible in a picture.</summary>
    public const double LookAhead = 1e-6;

    // A branch that sticks this near the edge of the range has reached it: models are often singular just there.
    private const double EdgeNearness = 1e-5;

    // A growth below so many times the negligible one leaves a solution less well determined than its mesh's error.
    private const double AllButNeutral = 10;

    public override Ending? Explain(ContinuationPoint last)
    {
        double[] parameters = last.U[^problem.Ranges.Length..];
        bool IsAtEdge(ParameterRange range, double value) => Math.Min(value - range.Low, range.High - value) < EdgeNearness * range.WidthAt(value);
        if (problem.Ranges.Zip(parameters, IsAtEdge).Contains(true))
            return Ending.Range;
        if (!system.IsDefinedAt(Vectors.Along(last.U, LookAhead, last.Tangent), last.Frame))
            return Undefined.End();
        if (Array.Exists(last.Spectrum.Modes, mode => mode.IsNeutral || Math.Abs(mode.Growth) < AllButNeutral * mode.Negligible))
            return NotIsolated.End();
        return problem.Model.IsSmooth ? null : AtSwitch.End();
    }
}
