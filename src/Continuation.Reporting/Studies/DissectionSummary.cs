using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Studies;

/// <summary>A dissection as text and as JSON.</summary>
internal static class DissectionSummary
{
    private const int MostPoints = 12;

    public static string NameOf(FoldedSingularity point) => $"folded {Word(point)}";

    public static IEnumerable<string> Warnings(Dissection dissection) =>
        dissection.Fast.Diagnostics.Where(diagnostic => diagnostic.AffectsStable).Select(diagnostic => $"In the fast subsystem: {diagnostic.Message}");

    public static IEnumerable<string> Lines(Dissection dissection)
    {
        Diagram fast = dissection.Fast;
        string reason = dissection.Separation is { } ratio
            ? $", chosen for being {Digits.Within(ratio, ratio / 100)} times slower than the rest. --slow names others."
            : "";
        yield return $"Slow: {string.Join(" and ", dissection.Slow)}{reason}";
        if (dissection.Class is { } name)
            yield return $"Burst: {name}";
        yield return dissection.Explanation;
        yield return "";
        yield return fast.SpecialPoints.IsEmpty ? "The fast subsystem has no special point near the solution." : "Special points of the fast subsystem:";
        foreach (SpecialPoint special in fast.SpecialPoints.Take(MostPoints))
            yield return $"  {special.Label,-6}{string.Join(", ", fast.Ranges.Select((range, k) => $"{range.Name} = {Digits.Parameter(fast, special, k)}"))}";
        if (fast.SpecialPoints.Length > MostPoints)
            yield return $"  and {fast.SpecialPoints.Length - MostPoints} more";
        if (dissection.Slow.Length == 2)
            yield return dissection.FoldedSingularities.IsEmpty ? "No folded singularity was found." : "Folded singularities, nearest to the solution first:";
        foreach (FoldedSingularity point in dissection.FoldedSingularities)
        {
            string[] values = [.. dissection.Model.Variables.Zip(point.State, (variable, value) => $"{variable} = {Digits.Show(value, 6)}")];
            string state = Words.Listed(values, MostPoints);
            yield return $"  {NameOf(point)} at {state}{(point.Ratio is { } weak ? $"; eigenvalue ratio {Digits.Show(weak, 6)}" : "")}";
        }
    }

    public static void Write(Dissection dissection, JsonOutput json) => json.Object(() =>
    {
        json.Add("slow", dissection.Slow);
        json.Add("separation", dissection.Separation);
        json.AddOrNull("class", dissection.Class);
        json.Add("explanation", dissection.Explanation);
        json.List("specialPoints", dissection.Fast.SpecialPoints, special => json.Row(() =>
        {
            json.Add("label", special.Label);
            json.Add("kind", special.Kind.ToString());
            json.Add("parameters", dissection.Slow, special.Parameters);
        }));
        json.List("foldedSingularities", dissection.FoldedSingularities, point => json.Row(() =>
        {
            json.Add("kind", Word(point));
            json.Add("state", dissection.Model.Variables, point.State);
            json.Add("ratio", point.Ratio ?? double.NaN);
        }));
        json.Add("warnings", Warnings(dissection));
    });

    private static string Word(FoldedSingularity point) => point.Kind.ToString().ToLowerInvariant();
}
