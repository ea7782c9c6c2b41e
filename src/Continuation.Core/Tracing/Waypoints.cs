namespace Continuation.Tracing;

/// <summary>Adds points at given values of the parameter to a step, in order among its brackets.</summary>
internal static class Waypoints
{
    public static readonly Cause Missed = new(
        DiagnosticCode.Inexact, Impact.None, "Near {place} a point inside the range could not be computed, so the branch is drawn more coarsely there.");

    /// <summary>Folds are bracketed, so between two brackets the parameter runs one way. Also says whether every point was computed.</summary>
    public static (Step Step, bool All) Insert(Step step, double[] values, Corrector corrector)
    {
        if (values.Length == 0)
            return (step, true);
        List<Bracket> events = [];
        bool all = true;
        ContinuationPoint from = step.From;
        foreach (Bracket? bracket in step.Brackets.Append(null))
        {
            ContinuationPoint to = bracket?.Before ?? step.To;
            double start = from.U[^1];
            foreach (double value in values.Where(value => start < value != to.U[^1] < value).OrderBy(value => Math.Abs(value - start)))
            {
                if (corrector.Between(from, to, step.Frame, value) is { } point)
                    events.Add(new(point, point, step.Frame));
                else
                    all = false;
            }
            if (bracket is not null)
                events.Add(bracket);
            from = bracket?.After ?? to;
        }
        return (step with { Brackets = events }, all);
    }
}
