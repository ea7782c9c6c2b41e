using System.Collections.Immutable;
using System.CommandLine;
using Continuation.Models.Reading;
using Continuation.Reporting.Json;
using Newtonsoft.Json;

namespace Continuation.Cli;

/// <summary><c>check</c>: shows how a model was read.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Show how a model is read: its variables, parameters and right-hand side.");
        var options = new ModelOptions(command);
        Option<bool> json = Answer.JsonOption();
        command.Options.Add(json);
        command.SetAction(parsed =>
        {
            Model model = options.Load(parsed);
            var reading = new Reading(model, AtStart(model, model.Field()), AtStart(model, model.OutputField()), model.ConservedQuantity);
            string[] findings = [.. Findings(reading)];
            Answer.Warn(parsed, findings);
            if (parsed.GetValue(json))
                Answer.Json(parsed, (writer, output) => WriteJson(reading, [.. model.Warnings, .. findings], writer, output));
            else
                Answer.Text(parsed, Lines(reading));
            return ExitCode.Done;
        });
        return command;
    }

    private static ImmutableArray<double> AtStart(Model model, Models.VectorField field)
    {
        double[] values = new double[field.FormulaCount];
        field.Time = model.StartTime;
        field.Evaluate(model.InitialValues.AsSpan(), values);
        return [.. values];
    }

    private static IEnumerable<string> Findings(Reading reading)
    {
        string[] undefined = [.. reading.Model.Variables.Where((_, i) => !double.IsFinite(reading.Derivative[i]))];
        if (undefined.Length > 0)
            yield return $"The derivative of {string.Join(", ", undefined)} is not finite at the initial values. XPPAUT would replace a zero divisor by 2.23e-15; choose other values with --init.";
        if (reading.Conserved is not null && !reading.Model.HasEvents)
            yield return $"{reading.Conserved} is conserved, so every equilibrium is singular. For a diagram, eliminate one of its variables, or --freeze one that never changes.";
    }

    private static IEnumerable<string> Lines(Reading reading)
    {
        Model model = reading.Model;
        yield return model.Description is null ? model.Name : $"{model.Name}: {model.Description}";
        if (model.Source is not null)
            yield return $"Source: {model.Source}";
        yield return $"{(model.IsSmooth ? "Smooth" : "Not smooth")}; {(model.UsesTime ? "depends on t" : "autonomous")}{(model.HasEvents ? $"; events on {string.Join(", ", model.Events.Select(jump => jump.Place).Distinct())}" : "")}.";
        string[] tables =
        [
            .. Table("Variable", "Initial value", model.Variables, model.InitialValues, reading.Derivative),
            .. Table("Parameter", "Value", model.Parameters, model.ParameterValues, []),
            .. Table("Output", "Initial value", model.Outputs, reading.Outputs, []),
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
            yield return $"{kind.PadRight(width)}{heading,-26}{(rates.IsEmpty ? "" : "Derivative there")}".TrimEnd();
            for (int i = 0; i < names.Length; i++)
                yield return $"{names[i].PadRight(width)}{$"{NumberText.Show(values[i])} {model.UnitOf(names[i])}",-25} {(rates.IsEmpty ? "" : NumberText.Show(rates[i]))}".TrimEnd();
        }
    }

    private static void WriteJson(Reading reading, string[] warnings, JsonTextWriter writer, JsonOutput json) => json.Object(() =>
    {
        Model model = reading.Model;
        json.Add("variables", model.Variables);
        AddValues("parameters", model.Parameters, model.ParameterValues);
        AddValues("initial", model.Variables, model.InitialValues);
        AddValues("derivative", model.Variables, reading.Derivative);
        AddValues("outputs", model.Outputs, reading.Outputs);
        json.Add("sets", model.SetNames);
        json.Add("smooth", model.IsSmooth);
        json.Add("autonomous", !model.UsesTime);
        json.Add("events", model.Events.Length);
        writer.WritePropertyName("conserved");
        writer.WriteValue(reading.Conserved);
        json.Add("warnings", warnings);

        // Whatever is not finite is null here, infinities too.
        void AddValues(string property, ImmutableArray<string> names, ImmutableArray<double> values) => json.Object(property, () =>
        {
            foreach ((string name, double value) in names.Zip(values).DistinctBy(pair => pair.First))
                json.Add(name, double.IsFinite(value) ? value + 0.0 : double.NaN);
        });
    });

    private sealed record Reading(Model Model, ImmutableArray<double> Derivative, ImmutableArray<double> Outputs, string? Conserved);
}
