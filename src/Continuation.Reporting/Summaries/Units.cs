using System.Collections.Immutable;

namespace Continuation.Reporting.Summaries;

/// <summary>How a model's frequencies are shown.</summary>
internal static class Units
{
    private static readonly ImmutableArray<string> Times = ["ms", "s", "min", "h", "day"];

    /// <exception cref="InputException">It is no unit of time.</exception>
    public static string OfTime(string name) => Names.Find(Times, name) is >= 0 and int index
        ? Times[index]
        : throw new InputException($"The unit of time must be {string.Join(", ", Times[..^1])} or {Times[^1]}, not {Names.Quote(name)}.");

    /// <summary>Hertz where time is in seconds or milliseconds, and the factor from 1/period to that unit.</summary>
    public static (double Factor, string? Unit) Frequency(Model model) => model.TimeUnit switch
    {
        "ms" => (1000, "Hz"),
        "s" => (1, "Hz"),
        null => (1, null),
        string unit => (1, $"1/{unit}"),
    };
}
