using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>
/// Ends a branch where its solution touches a surface that its equations leave out. They go on smoothly, but the model does not.
/// </summary>
/// <param name="definition">The branch's definition.</param>
/// <param name="clearance">Positive while the solution is one of the model.</param>
internal sealed class AtThreshold(BranchDefinition definition, Func<ContinuationPoint, double> clearance) : EndRule
{
    public static readonly Cause OfCurve = Cause.Remark("At {place} the curve's solution meets a threshold.");

    private const double Resolution = 1e-9;

    // The error of a solution, in its frame, if it states none.
    private const double LeastError = 1e-8;

    /// <summary>The same definition with this rule, which is asked first.</summary>
    public static BranchDefinition AddedTo(BranchDefinition definition, Func<ContinuationPoint, double> clearance) =>
        definition with { NewEndRules = (start, branch) => [new AtThreshold(definition, clearance), .. definition.NewEndRules(start, branch)] };

    /// <summary>The end at the last solution before a surface, in one parameter a grazing or a border collision.</summary>
    public static Ending End(ContinuationPoint last, BranchPoint point, Problem problem, double distance)
    {
        if (problem.Ranges.Length > 1)
            return OfCurve.Explains(EndReason.Domain) with { Last = point };
        double unit = Math.Abs(last.Tangent[^1]) / last.Frame.Norm(last.Tangent), scale = problem.Ranges[0].ScaleAt(last.U[^1]);
        double error = (distance * unit) + (Math.Max(LeastError, point.Cycle is { Segments: null } cycle ? cycle.Error : 0) * scale);
        var special = new SpecialPoint(point.Cycle is null || problem.IsMap ? SpecialKind.BC : SpecialKind.GR, point, error)
        {
            Period = point.Cycle?.Period,
        };
        return Ending.At(EndReason.Domain, new(special, last.U, last.Tangent));
    }

    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
    {
        if (!(clearance(step.To) < 0))
            return null;
        var scanner = new BracketScanner(definition.Corrector, (_, _) => Resolution, point => SignedLog.Of(clearance(point)));
        Bracket bracket = scanner.Scan(step.From, step.To, step.Frame)?.FirstOrDefault() ?? new(step.From, step.To, step.Frame);
        return (End(bracket.Before, definition.Describe(bracket.Before, true), definition.Problem, bracket.Length), step.FractionAt(bracket));
    }
}
