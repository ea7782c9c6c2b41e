using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>Ends a branch or a curve of cycles whose period grows without bound, and names the end by what the orbit dwells at.</summary>
internal sealed class UnboundedPeriod : EndRule
{
    /// <summary>An orbit dwells if, at its slowest, a whole period would take it less than this part of its amplitude.</summary>
    public const double Dwelling = 0.5;

    /// <summary>Below this part the orbit nearly halts. A branch that is stuck there has not failed, but met an equilibrium.</summary>
    public const double Halted = 0.05;

    public static readonly Cause Halts = new(
        DiagnosticCode.Degenerate,
        Impact.IfNotUnstable,
        "The cycles all but halt at {place}, at no simple saddle or fold: perhaps at several saddles, or a degenerate one.");

    public static readonly Cause TooLong = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfNotUnstable,
        "The period has grown {detail}-fold at {place}, at no simple saddle or fold: perhaps at several saddles, "
        + "or a degenerate one.");

    // A period this many times the branch's shortest is not followed further.
    private const double LongestPeriod = 1e5;

    private readonly OrbitLimit[] limits;
    private readonly PeriodHistory history;
    private double shortest;

    public UnboundedPeriod(ContinuationPoint start, params OrbitLimit[] limits)
    {
        var frame = OrbitFrame.Of(start);
        (this.limits, history, shortest) = (limits, new(frame.Problem), frame.Orbit.Period);
        history.Add(frame);
    }

    public override Ending? Meet(Bifurcation bifurcation)
    {
        history.FoldsWhileDwelling += bifurcation.Kind == SpecialKind.SNC ? 1 : 0;
        return null;
    }

    public override Ending? Check(Step step)
    {
        OrbitFrame frame = OrbitFrame.Of(step.To).InModelVariables();
        history.Add(frame);
        shortest = Math.Min(shortest, frame.Orbit.Period);
        if (frame.Orbit.Period <= history.Points[^2].Period)
            return null;
        if (frame.Slowest().Travel >= Dwelling)
            history.FoldsWhileDwelling = 0;
        else if (Identify(step.To, isStuck: false) is { } ending)
            return ending;
        return frame.Orbit.Period < LongestPeriod * shortest ? null : AtSlowest(TooLong.End(LongestPeriod), frame);
    }

    public override Ending? Explain(ContinuationPoint last)
    {
        OrbitFrame frame = OrbitFrame.Of(last).InModelVariables();
        return Identify(last, isStuck: true) ?? (frame.Slowest().Travel < Halted ? AtSlowest(Halts.End(), frame) : null);
    }

    private static Ending AtSlowest(Ending ending, OrbitFrame frame) =>
        ending with { MissingEquilibrium = [.. frame.Orbit.MeshPoint(frame.Slowest().Interval), .. frame.Orbit.Parameters] };

    private Ending? Identify(ContinuationPoint point, bool isStuck) =>
        limits.Select(limit => limit.Identify(point, history, isStuck)).FirstOrDefault(ending => ending is not null);
}
