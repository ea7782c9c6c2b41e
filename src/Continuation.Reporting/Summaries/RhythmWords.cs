using Continuation.Reporting.Files;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Summaries;

/// <summary>The measures of a rhythm as text, as JSON and as the cells of a table.</summary>
internal static class RhythmWords
{
    private const int MostListed = 4;

    /// <summary>A cycle may have several action potentials, so a table has the longest and the shortest.</summary>
    public static string[] Columns { get; } = ["spikes_per_burst", "small_oscillations", "active_phase", "duty_cycle", "apd_longest", "apd_shortest"];

    public static CsvCell[] Cells(RhythmMeasures? rhythm) =>
    [
        rhythm?.SpikesPerBurst, rhythm?.SmallOscillations, rhythm?.ActivePhase, rhythm?.DutyCycle,
        rhythm?.ActionPotentialDurations.Cast<double?>().Max(), rhythm?.ActionPotentialDurations.Cast<double?>().Min(),
    ];

    public static IEnumerable<string> Lines(RhythmMeasures rhythm, Func<double, string> time)
    {
        string Rough(double value) => time(Digits.Round(value, 4));
        string small = rhythm.SmallOscillations > 0 ? $" and {Words.Counted(rhythm.SmallOscillations, "small oscillation")}" : "";
        string bursts = rhythm.SpikesPerBurst > 1 ? $", in bursts of {rhythm.SpikesPerBurst}" : "";
        yield return $"  with  {Words.Counted(rhythm.Spikes, "spike")}{small}{bursts}; active for {Rough(rhythm.ActivePhase)}, "
            + $"duty cycle {Digits.Show(rhythm.DutyCycle, 3)}";
        if (rhythm is { SpikesPerBurst: 1, ActionPotentialDurations: [_, ..] durations })
            yield return $"  APD90 {Words.Listed([.. durations.Select(Rough)], MostListed)}";
    }

    public static void Write(RhythmMeasures rhythm, JsonOutput json)
    {
        json.Add("spikes", rhythm.Spikes);
        json.Add("spikesPerBurst", rhythm.SpikesPerBurst);
        json.Add("smallOscillations", rhythm.SmallOscillations);
        json.Add("activePhase", rhythm.ActivePhase);
        json.Add("dutyCycle", rhythm.DutyCycle);
        json.Add("actionPotentialDurations", rhythm.ActionPotentialDurations);
        json.Add("diastolicIntervals", rhythm.DiastolicIntervals);
    }
}
