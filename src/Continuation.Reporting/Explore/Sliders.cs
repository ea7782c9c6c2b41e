using Continuation.Reporting.Json;
using Continuation.Reporting.Page;

namespace Continuation.Reporting.Explore;

/// <summary>A model's parameters as the page offers them, each with a range to start from.</summary>
internal static class Sliders
{
    // The page works in ordinary numbers, so a range must not reach beyond these sizes.
    private const double Least = 1e-140, Most = 1e140;

    public static ParameterRange FirstRange(Model model)
    {
        Model whole = model.WithTotals();
        if ((model.DefaultRange ?? model.RangeOf(whole.Parameters[0])) is { } stated)
            return stated;
        if (Screening.Suggest(whole) is { } suggested)
            return suggested;
        string name = FirstParameter.Of(whole);
        return Around(name, whole.ParameterValues[whole.ParameterIndex(name)]);
    }

    public static void Write(LoadedModel loaded, JsonOutput json)
    {
        Model model = loaded.Model.WithTotals();
        json.Add("name", model.Name);
        json.Add("map", model.IsMap);
        json.Add("varied", loaded.Ranges.Select(range => range.Name));
        json.List("parameters", model.Parameters.Zip(model.ParameterValues), parameter => json.Object(() =>
        {
            (string name, double value) = parameter;
            ParameterRange range = loaded.Ranges.Append(model.DefaultRange).FirstOrDefault(stated => stated?.Name == name) ?? Around(name, value);
            json.Add("name", name);
            json.Add("caption", PageJson.CaptionOf(model, name));
            json.Add("unit", model.UnitOf(name));
            json.Add("value", value);
            json.Add("low", range.Low);
            json.Add("high", range.High);
        }));
    }

    /// <summary>From zero to twice the value, since most parameters must keep their sign.</summary>
    private static ParameterRange Around(string name, double value)
    {
        double reach = 2 * Math.Min(Math.Abs(value), Most);
        return reach < Least ? new(name, -1, 1) : value > 0 ? new(name, 0, reach) : new(name, -reach, 0);
    }
}
