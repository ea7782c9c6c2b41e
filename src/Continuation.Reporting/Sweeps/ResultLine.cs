using System.Collections.Immutable;

namespace Continuation.Reporting.Sweeps;

/// <summary>A line of sweep.csv: one special point of one row, or a row that has none.</summary>
internal sealed record ResultLine(ParameterSet Set, RowStatus Status)
{
    public Excitability? Excitability { get; init; }

    public string? Point { get; init; }

    public string? Kind { get; init; }

    public double? Parameter { get; init; }

    public double? Error { get; init; }

    public double? Period { get; init; }

    public double? FirstLyapunov { get; init; }

    /// <summary>If the point is an edge of the stable cycles, the side on which they lie: "above" or "below".</summary>
    public string? Firing { get; init; }

    public Excitability? OnsetType { get; init; }

    public double? OnsetFrequency { get; init; }

    public double? OnsetFiringRate { get; init; }

    public string? Note { get; init; }

    /// <summary>What is wrong with the row as a whole, or doubtful.</summary>
    public string? Message { get; init; }

    /// <summary>Null where a row of release 0.1.0 does not show it.</summary>
    public bool? Complete { get; init; } = false;

    public ImmutableArray<DiagnosticCode> Codes { get; init; } = [];
}
