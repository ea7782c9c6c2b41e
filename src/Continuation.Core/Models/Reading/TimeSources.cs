using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>Finds the computed quantities through which the time reaches the equations, such as a stimulus.</summary>
internal static class TimeSources
{
    /// <summary>Freezing all of these makes the model autonomous. There are none if an equation reads the time itself.</summary>
    public static List<Definition> Of(Definitions definitions)
    {
        List<Definition> sources = [];
        if (definitions[Role.Variable].Exists(variable => variable.ReadsTime))
            return sources;
        var waiting = new Queue<Definition>(definitions[Role.Variable].SelectMany(variable => variable.Reads));
        HashSet<Definition> seen = [];
        while (waiting.TryDequeue(out Definition? quantity))
        {
            if (quantity.Expression is not { } formula || !formula.DependsOn(Uses.Time) || !seen.Add(quantity))
                continue;
            if (quantity.Role == Role.Output)
                return [];
            if (quantity.ReadsTime || !formula.DependsOn(Uses.State))
                sources.Add(quantity);
            else
                quantity.Reads.ForEach(waiting.Enqueue);
        }

        return sources;
    }
}
