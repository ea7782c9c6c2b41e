namespace Continuation.Tracing;

/// <summary>Adds stations at given values of the parameter to a step, in order among its crossings.</summary>
internal static class Waypoints
{
    /// <summary>Folds are crossings, so between two crossings the parameter runs one way.</summary>
    public static Step Insert(Step step, double[] values, Corrector corrector)
    {
        if (values.Length == 0)
            return step;
        List<Crossing> events = [];
        Station from = step.From;
        foreach (Crossing? crossing in step.Crossings.Append(null))
        {
            Station to = crossing?.Before ?? step.To;
            double start = from.U[^1];
            foreach (double value in values.Where(value => start < value != to.U[^1] < value).OrderBy(value => Math.Abs(value - start)))
            {
                if (corrector.SettleAt(from, to, value) is { } station)
                    events.Add(new(station, station));
            }
            if (crossing is not null)
                events.Add(crossing);
            from = crossing?.After ?? to;
        }
        return step with { Crossings = events };
    }
}
