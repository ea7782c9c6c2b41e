namespace Continuation.Reporting;

/// <summary>What an <see cref="Explorer"/> shows first, and how it computes.</summary>
public sealed class ExplorerOptions
{
    /// <summary>One or two ranges to start with. Unless set, the model's own, or else one around the value of a parameter.</summary>
    public IReadOnlyList<ParameterRange> Ranges { get; init; } = [];

    /// <summary>How much of each diagram to compute.</summary>
    public DiagramOptions Diagram { get; init; } = new();

    /// <summary>The model's file, if the model is to be loaded again when that changes.</summary>
    public string? WatchedFile { get; init; }

    /// <summary>Gives the command line that makes a diagram, from the parameters that the page has changed and the ranges.</summary>
    public Func<IReadOnlyList<KeyValuePair<string, double>>, IReadOnlyList<ParameterRange>, string>? Command { get; init; }

    /// <summary>Gives what the page should say about the model as it was last loaded, or null if there is nothing to say.</summary>
    public Func<string?>? Notice { get; init; }

    /// <summary>How long one request may compute: two minutes unless set. Of a diagram or a simulation, the part done by then is shown.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromMinutes(2);
}
