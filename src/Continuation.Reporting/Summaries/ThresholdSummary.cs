using Continuation.Reporting.Json;

namespace Continuation.Reporting.Summaries;

/// <summary>A threshold as text and as JSON.</summary>
internal static class ThresholdSummary
{
    private const int MostDigits = 9;

    public static IEnumerable<string> Lines(Threshold threshold)
    {
        string value = $"{Digits.Within(threshold.Value, threshold.Error, MostDigits)} {threshold.Model.UnitOf(threshold.Name)}".TrimEnd();
        return [$"{threshold.Name} = {value} (error {Digits.Show(threshold.Error, 1)})"];
    }

    public static void Write(Threshold threshold, JsonOutput json) => json.Object(() =>
    {
        json.Add("name", threshold.Name);
        json.Add("value", threshold.Value);
        json.Add("error", threshold.Error);
        json.Add("warnings", threshold.Warnings);
    });
}
