using System.Collections.Immutable;
using Continuation.Reporting.Json;
using static System.FormattableString;

namespace Continuation.Reporting.Summaries;

/// <summary>The measures of a simulation, as text and as JSON.</summary>
internal static class TrajectorySummary
{
    private const int MostSpikesShown = 12, MostVariablesShown = 20;

    public static IEnumerable<string> Lines(Trajectory trajectory)
    {
        Model model = trajectory.Model;
        (double factor, string? hertz) = Units.Frequency(model);
        yield return Invariant($"{model.Name}, t from {trajectory.Times[0]:g10} to {Time(trajectory.Times[^1])}");
        yield return "";
        if (trajectory.SpikeRule.Length > 0)
            yield return Invariant($"Spikes  {trajectory.Spikes.Length} ({trajectory.SpikeRule})");
        if (!trajectory.Spikes.IsEmpty)
            yield return $"  at    {Listed(trajectory.Spikes)}";
        if (trajectory.FiringRate is { } rate)
            yield return $"Rate    {Frequency(rate)}, from the first spike to the last";
        if (model.HasEvents)
            yield return Invariant($"Events  {trajectory.EventCount}");
        yield return model.IsMap ? $"Period  {MapWords.Ending(trajectory.Cycle)}"
            : trajectory.Cycle is { } cycle ? $"Period  {Time(cycle.Period)}; frequency {Frequency(cycle.Frequency)}"
            : "Period  none: the run does not end in two like periods";
        foreach (string line in trajectory.Rhythm is { } rhythm ? RhythmWords.Lines(rhythm, Time) : [])
            yield return line;
        if (!trajectory.SectionValues.IsEmpty)
            yield return $"Section {Words.Counted(trajectory.SectionTimes.Length, "crossing")}";

        yield return "";
        var (low, high, mean) = trajectory.Cycle is { } last
            ? (last.Minimum, last.Maximum, last.Mean)
            : (trajectory.Whole.Minimum, trajectory.Whole.Maximum, trajectory.Whole.Means);
        string heading = trajectory.Cycle is null ? "Whole run" : "Last period";
        int width = Math.Max(heading.Length, model.Variables.Take(MostVariablesShown).Max(name => name.Length)) + 2;
        yield return $"{heading.PadRight(width)}{"Minimum",-15}{"Maximum",-15}{"Amplitude",-15}{"Mean",-15}Final";
        for (int i = 0; i < Math.Min(model.Variables.Length, MostVariablesShown); i++)
            yield return Invariant(
                $"{model.Variables[i].PadRight(width)}{low[i],-15:g7}{high[i],-15:g7}{high[i] - low[i],-15:g7}{mean[i],-15:g7}{trajectory.Values[i][^1]:g7}");
        if (model.Variables.Length > MostVariablesShown)
            yield return Invariant($"and {model.Variables.Length - MostVariablesShown} more, which --json lists");
        foreach (string line in trajectory.Lyapunov is { } spectrum ? Lines(spectrum, model) : [])
            yield return line;

        string Time(double time) => Invariant($"{time:g7} {model.TimeUnit}").TrimEnd();

        string Frequency(double frequency) => Invariant($"{factor * frequency:g7} {hertz}").TrimEnd();
    }

    public static void Write(Trajectory trajectory, JsonOutput json) => json.Object(() =>
    {
        ImmutableArray<string> names = trajectory.Model.Variables;
        json.Add("start", trajectory.Times[0]);
        json.Add("end", trajectory.Times[^1]);
        json.Add("final", names, [.. trajectory.Values.Select(column => column[^1])]);
        json.Add("spikes", trajectory.Spikes);
        json.Add("spikeRule", trajectory.SpikeRule);
        json.Add("rate", trajectory.FiringRate ?? double.NaN);
        json.Add("period", trajectory.Cycle?.Period ?? double.NaN);
        AddMeasures("run", trajectory.Whole.Minimum, trajectory.Whole.Maximum, trajectory.Whole.Means);
        if (trajectory.Cycle is { } cycle)
            AddMeasures("cycle", cycle.Minimum, cycle.Maximum, cycle.Mean);
        if (trajectory.Rhythm is { } rhythm)
            json.Object("rhythm", () => RhythmWords.Write(rhythm, json));
        if (!trajectory.SectionValues.IsEmpty)
        {
            json.Object("section", () =>
            {
                json.Add("times", trajectory.SectionTimes);
                json.AddSeries("values", names, trajectory.SectionValues);
            });
        }

        if (trajectory.Lyapunov is { } spectrum)
        {
            json.Add("lyapunov", spectrum.Exponents);
            json.Add("lyapunovErrors", spectrum.Errors);
            json.Add("lyapunovSpan", [spectrum.Start, spectrum.End]);
            json.Add("meanTrace", spectrum.MeanTrace);
        }
        json.Add("events", trajectory.EventCount);
        json.Add("warnings", trajectory.Warnings);
        json.Add("failure", trajectory.Failure);
        json.Add("interrupted", trajectory.Interrupted);

        void AddMeasures(string name, ImmutableArray<double> low, ImmutableArray<double> high, ImmutableArray<double> mean) => json.Object(name, () =>
        {
            json.Add("minimum", names, low);
            json.Add("maximum", names, high);
            json.Add("amplitude", names, [.. high.Zip(low, (a, b) => a - b)]);
            json.Add("mean", names, mean);
        });
    });

    private static IEnumerable<string> Lines(LyapunovSpectrum spectrum, Model model)
    {
        yield return "";
        yield return Invariant($"Lyapunov exponents{(model.TimeUnit is { } unit ? $" (1/{unit})" : "")}, t from {spectrum.Start:g7} to {spectrum.End:g7}");

        // One digit more than the error supports, so that rounding adds nothing to it.
        foreach (var (exponent, error) in spectrum.Exponents.Zip(spectrum.Errors).Take(MostVariablesShown))
            yield return $"  {Digits.Within(exponent, error / 10, 7),-13} +/- {Digits.Show(error, 2)}";
        if (spectrum.Exponents.Length > MostVariablesShown)
            yield return Invariant($"  and {spectrum.Exponents.Length - MostVariablesShown} more, which --json lists");
        string volume = model.IsMap ? "of ln |det|" : "trace";
        yield return Invariant($"  Their sum is {spectrum.Exponents.Sum():g7}, and the mean {volume} of the Jacobian {spectrum.MeanTrace:g7}.");
    }

    private static string Listed(ImmutableArray<double> times)
    {
        IEnumerable<string> shown = times.Select(time => Digits.Show(time, 7));
        return string.Join(", ", times.Length <= MostSpikesShown ? shown : [.. shown.Take(MostSpikesShown - 1), "...", shown.Last()]);
    }
}
