using System.Collections.Immutable;
using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Responses;

/// <summary>A phase response, and perhaps an interaction, in words and as JSON.</summary>
internal static class ResponseSummary
{
    // A response is of type I if its lesser lobe is below this part of its greater. Real cells have a small one just after the spike.
    private const double SmallLobe = 0.1;

    // Of a larger model, the table has the rest.
    private const int MostListed = 12;

    /// <summary>The event from which time is counted, such as "V peaked".</summary>
    public static string Origin(PhaseResponse response) =>
        $"{response.Model.Variables[response.Source.Marker]} {(response.Source.Rotates ? "passed half a turn" : "peaked")}";

    public static string? UnitOf(Model model, string variable) => (model.TimeUnit, model.UnitOf(variable)) switch
    {
        (null, _) => null,
        (var time, null) => time,
        var (time, unit) => unit.Contains('/', StringComparison.Ordinal) ? $"{time}/({unit})" : $"{time}/{unit}",
    };

    public static IEnumerable<string> Lines(PhaseResponse response, Interaction? interaction)
    {
        Model model = response.Model;
        yield return $"{model.Name}: a cycle of period {Time(model, response.Period, 7)}";
        yield return "";
        yield return $"Advance for a unit kick, by the time since {Origin(response)}";
        foreach (int i in Enumerable.Range(0, model.Variables.Length).Take(MostListed))
            yield return $"  {Describe(response, i)}";
        if (model.Variables.Length > MostListed)
            yield return $"  and {model.Variables.Length - MostListed} more variables, in the table";
        yield return Kind(response);
        if (interaction is null)
            yield break;
        yield return "";
        yield return "Two cells, weakly coupled both ways";
        foreach (LockedState state in interaction.LockedStates)
        {
            string name = state.Phase switch
            {
                0 => "in phase",
                0.5 => "antiphase",
                _ => $"a lead of {Digits.Show(state.Phase, 4)} periods, {Time(model, state.Lead, 4)}",
            };
            yield return $"  {name}: {(state.Stable ? "stable" : "unstable")}, slope {Digits.Within(state.Slope, interaction.Error / response.Period, 4)}";
        }
        if (interaction.LockedStates.IsEmpty)
            yield return "  no lead is preferred: to first order in the coupling, every one stays as it is";
    }

    public static void Write(PhaseResponse response, Interaction? interaction, JsonOutput json) => json.Object(() =>
    {
        json.Add("period", response.Period);
        json.Add("error", response.Error);
        json.Add("warnings", response.Warnings);
        json.Add("times", response.Times);
        json.AddSeries("response", response.Model.Variables, response.Response);
        json.AddSeries("states", response.Model.Variables, response.States);
        if (interaction is not null)
            json.Object("interaction", () => Write(interaction, json));
    });

    private static void Write(Interaction interaction, JsonOutput json)
    {
        json.List("lockedStates", interaction.LockedStates, state => json.Row(() =>
        {
            json.Add("lead", state.Lead);
            json.Add("phase", state.Phase);
            json.Add("stable", state.Stable);
            json.Add("slope", state.Slope);
        }));
        json.Add("error", interaction.Error);
        json.Add("leads", interaction.Leads);
        json.Add("H", interaction.Function);
        json.Add("drift", interaction.Drift);
    }

    private static string Time(Model model, double time, int digits) => $"{Digits.Show(time, digits)} {model.TimeUnit}".TrimEnd();

    private static string Describe(PhaseResponse response, int variable)
    {
        Model model = response.Model;
        var (values, name) = (response.Response[variable], model.Variables[variable]);
        double size = Math.Max(values.Max(), -values.Min());
        string At(double value) => $"{Digits.Within(value, size * response.Error, 4)} at {Time(model, response.Times[values.IndexOf(value)], 3)}";
        return $"{name}{(UnitOf(model, name) is { } unit ? $" ({unit})" : "")}: " + (size == 0 ? "none" : $"from {At(values.Min())} to {At(values.Max())}");
    }

    private static string Kind(PhaseResponse response)
    {
        ImmutableArray<double> values = response.Response[response.Source.Marker];
        double advance = values.Max(), delay = -values.Min();
        return $"A positive kick to {response.Model.Variables[response.Source.Marker]} " + (
            advance == 0 && delay == 0 ? "does not shift the cycle."
            : delay < SmallLobe * advance ? "advances the cycle, and hardly ever delays it (type I)."
            : advance < SmallLobe * delay ? "delays the cycle, and hardly ever advances it (type I)."
            : "advances or delays the cycle, depending on when it comes (type II).");
    }
}
