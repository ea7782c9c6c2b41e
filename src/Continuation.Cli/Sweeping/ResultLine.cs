namespace Continuation.Cli.Sweeping;

/// <summary>The words of the status column.</summary>
internal static class RowStatus
{
    public const string Ok = "ok", Failed = "failed", Invalid = "invalid", Pending = "pending";
}

/// <summary>The words of the excitability column.</summary>
internal static class Excitability
{
    public const string TypeOne = "I", TypeTwo = "II", None = "none", Unknown = "unknown";
}

/// <summary>A line of sweep.csv: one special point of one row, or a row that has none.</summary>
internal sealed record ResultLine(ParameterSet Set, string Status)
{
    public string? Excitability { get; init; }

    public string? Point { get; init; }

    public string? Kind { get; init; }

    public double? Parameter { get; init; }

    public double? Error { get; init; }

    public double? Period { get; init; }

    public double? FirstLyapunov { get; init; }

    /// <summary>If the point is an edge of the stable cycles, the side on which they lie: "above" or "below".</summary>
    public string? Firing { get; init; }

    public string? OnsetType { get; init; }

    public double? OnsetFrequency { get; init; }

    public string? Note { get; init; }

    /// <summary>What is wrong with the row as a whole, or doubtful.</summary>
    public string? Message { get; init; }
}
