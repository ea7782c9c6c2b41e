using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Models.Reading;
using Continuation.Reporting.Json;
using Continuation.Simulation;

namespace Continuation.Reporting.Summaries;

/// <summary>How a model was read, as text and as JSON.</summary>
internal sealed class ModelSummary(Model model)
{
    private readonly ImmutableArray<double> derivative = [.. new ModelEvaluator(model).Rates(model.InitialValues.AsSpan(), model.StartTime)];

    private string RightSide => model.IsMap ? "Next value" : "Derivative there";

    private string? Conserved => (model.IsMap ? ModelCopy.Displacement(model) : model).ConservedQuantity;

    public IEnumerable<string> Warnings()
    {
        string[] undefined = [.. model.Variables.Where((_, i) => !double.IsFinite(derivative[i]))];
        if (undefined.Length > 0)
        {
            yield return $"The {(model.IsMap ? "next value" : "derivative")} of {string.Join(", ", undefined)} is not finite at the initial values. "
                + "A divisor may be zero, which XPPAUT would replace by 2.23e-15, or no case of a piecewise formula may apply. "
                + "Choose other values with --init or --set.";
        }

        if (model.IsMap && !model.HasEvents && Conserved is { } quantity)
            yield return $"{quantity} is conserved, so every fixed point is singular. For a diagram, eliminate one of its variables or --freeze it.";
    }

    public IEnumerable<string> Lines()
    {
        yield return model.Description is null ? model.Name : $"{model.Name}: {model.Description}";
        if (model.Source is not null)
            yield return $"Source: {model.Source}";
        string events = model.HasEvents ? $"; events on {string.Join(", ", model.Events.Select(jump => jump.Place).Distinct())}" : "";
        if (model.IsMap)
            yield return "A map: each equation gives its variable's next value.";
        yield return $"{(model.IsSmooth ? "Smooth" : "Not smooth")}; {(model.UsesTime ? "depends on t" : "autonomous")}{events}.";
        if (model.UsesTime && !model.IsMap)
            yield return $"For equilibria, use {model.FreezeAdvice}.";
        foreach (Total total in model.HasEvents ? [] : Totals.Of(model))
            yield return $"{total.Describe(model.Variables)} is conserved. It can be set and varied as {total.Name}, "
                + $"now {Digits.Show(total.ValueIn(model), 10)}.";
        string[] tables =
        [
            .. Table("Variable", "Initial value", model.Variables, model.InitialValues, derivative),
            .. Table("Parameter", "Value", model.Parameters, model.ParameterValues, []),
            .. Table("Output", "Initial value", model.Outputs, Outputs(), []),
        ];
        foreach (string line in tables)
            yield return line;
        if (model.SetNames.Count == 0)
            yield break;
        yield return "";
        yield return $"Sets, for --use-set: {string.Join(", ", model.SetNames)}";

        IEnumerable<string> Table(string kind, string heading, ImmutableArray<string> names, ImmutableArray<double> values, ImmutableArray<double> rates)
        {
            if (names.IsEmpty)
                yield break;
            int width = Math.Max("Parameter".Length, names.Max(name => name.Length)) + 2;
            yield return "";
            yield return $"{kind.PadRight(width)}{heading,-26}{(rates.IsEmpty ? "" : RightSide)}".TrimEnd();
            for (int i = 0; i < names.Length; i++)
            {
                string value = $"{NumberText.Show(values[i])} {model.UnitOf(names[i])}";
                string rate = rates.IsEmpty ? "" : $"{NumberText.Show(rates[i]),-17} ", label = model.LabelOf(names[i]) is { } symbol ? $"({symbol})" : "";
                yield return $"{names[i].PadRight(width)}{value,-25} {rate}{label}".TrimEnd();
            }
        }
    }

    public void Write(JsonOutput json) => json.Object(() =>
    {
        json.Add("variables", model.Variables);
        AddValues("parameters", model.Parameters, model.ParameterValues);
        AddValues("initial", model.Variables, model.InitialValues);
        AddValues(model.IsMap ? "next" : "derivative", model.Variables, derivative);
        AddValues("outputs", model.Outputs, Outputs());
        json.Add("sets", model.SetNames);
        json.Add("map", model.IsMap);
        json.Add("smooth", model.IsSmooth);
        json.Add("autonomous", !model.UsesTime);
        json.Add("events", model.Events.Length);
        json.AddOrNull("conserved", Conserved);
        json.Add("warnings", [.. model.Warnings, .. Warnings()]);

        // Whatever is not finite is null here, infinities too.
        void AddValues(string property, ImmutableArray<string> names, ImmutableArray<double> values) => json.Object(property, () =>
        {
            foreach ((string name, double value) in names.Zip(values).DistinctBy(pair => pair.First))
                json.Add(name, double.IsFinite(value) ? value + 0.0 : double.NaN);
        });
    });

    private ImmutableArray<double> Outputs() => [.. new ModelEvaluator(model).Outputs(model.InitialValues.AsSpan(), model.StartTime)];
}
