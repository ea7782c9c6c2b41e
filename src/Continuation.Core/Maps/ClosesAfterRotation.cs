using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// Closes a branch of locked orbits of a map with angles where it reaches its first orbit again, begun at another of its
/// points. That one is a turn further on, so no signature shows it, and each fold would be listed once for every point.
/// </summary>
internal sealed class ClosesAfterRotation(PeriodicFamily family, ContinuationPoint start, TracedBranch branch) : EndRule
{
    private const double Same = 1e-7;

    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
    {
        double value = start.U[^1];
        bool mayClose = family.System.Period > 1 && Array.Exists(family.System.Posed.Turns, turn => turn > 0)
            && branch is { Origin: not null, IsReturning: false } && step.From != start;
        if (!mayClose)
            return null;

        // A step round a fold may pass the value twice.
        ContinuationPoint[] points = [step.From, .. step.Brackets.Select(bracket => bracket.Before), step.To];
        foreach (var (before, after) in points.Zip(points.Skip(1)).Where(pair => pair.First.U[^1] < value != pair.Second.U[^1] < value))
        {
            if (family.Definition.Corrector.Between(before, after, step.Frame, value) is { } passed
                && passed.Frame.Distance(family.InPhaseWith(start.U, passed.U, passed.Frame), passed.U) < Same)
            {
                Ending closed = Revisit.Repeats.Explains(EndReason.Closed) with { Last = family.System.Describe(passed) };
                return (closed, step.FractionAt(new(passed, passed, step.Frame)));
            }
        }
        return null;
    }
}
