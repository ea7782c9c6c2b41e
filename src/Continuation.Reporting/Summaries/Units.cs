namespace Continuation.Reporting.Summaries;

/// <summary>How a model's frequencies are shown.</summary>
internal static class Units
{
    /// <summary>Hertz where time is in seconds or milliseconds, and the factor from 1/period to that unit.</summary>
    public static (double Factor, string? Unit) Frequency(Model model) => model.TimeUnit switch
    {
        "ms" => (1000, "Hz"),
        "s" => (1, "Hz"),
        null => (1, null),
        string unit => (1, $"1/{unit}"),
    };
}
