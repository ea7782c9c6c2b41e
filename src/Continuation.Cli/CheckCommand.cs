using System.Collections.Immutable;
using System.CommandLine;
using Continuation.Models.Reading;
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
            foreach (string finding in findings)
                parsed.InvocationConfiguration.Error.WriteLine($"warning: {finding}");
            if (parsed.GetValue(json))
                WriteJson(reading, [.. model.Warnings, .. findings], parsed.InvocationConfiguration.Output);
            else
                WriteText(reading, parsed.InvocationConfiguration.Output);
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

    private static void WriteText(Reading reading, TextWriter output)
    {
        Model model = reading.Model;
        output.WriteLine(model.Description is null ? model.Name : $"{model.Name}: {model.Description}");
        if (model.Source is not null)
            output.WriteLine($"Source: {model.Source}");
        output.WriteLine($"{(model.IsSmooth ? "Smooth" : "Not smooth")}; {(model.UsesTime ? "depends on t" : "autonomous")}{(model.HasEvents ? $"; events on {string.Join(", ", model.Events.Select(jump => jump.Place).Distinct())}" : "")}.");
        WriteTable("Variable", "Initial value", model.Variables, model.InitialValues, reading.Derivative);
        WriteTable("Parameter", "Value", model.Parameters, model.ParameterValues, []);
        WriteTable("Output", "Initial value", model.Outputs, reading.Outputs, []);
        if (model.SetNames.Count > 0)
            output.WriteLine($"{output.NewLine}Sets, for --use-set: {string.Join(", ", model.SetNames)}");

        void WriteTable(string kind, string heading, ImmutableArray<string> names, ImmutableArray<double> values, ImmutableArray<double> rates)
        {
            if (names.IsEmpty)
                return;
            int width = Math.Max("Parameter".Length, names.Max(name => name.Length)) + 2;
            output.WriteLine();
            output.WriteLine($"{kind.PadRight(width)}{heading,-26}{(rates.IsEmpty ? "" : "Derivative there")}".TrimEnd());
            for (int i = 0; i < names.Length; i++)
                output.WriteLine($"{names[i].PadRight(width)}{$"{NumberText.Show(values[i])} {model.UnitOf(names[i])}",-25} {(rates.IsEmpty ? "" : NumberText.Show(rates[i]))}".TrimEnd());
        }
    }

    private static void WriteJson(Reading reading, string[] warnings, TextWriter output)
    {
        Model model = reading.Model;
        using var json = new JsonTextWriter(output) { Formatting = Formatting.Indented, CloseOutput = false };
        json.WriteStartObject();
        WriteList("variables", model.Variables);
        WriteValues("parameters", model.Parameters, model.ParameterValues);
        WriteValues("initial", model.Variables, model.InitialValues);
        WriteValues("derivative", model.Variables, reading.Derivative);
        WriteValues("outputs", model.Outputs, reading.Outputs);
        WriteList("sets", model.SetNames);
        json.WritePropertyName("smooth");
        json.WriteValue(model.IsSmooth);
        json.WritePropertyName("autonomous");
        json.WriteValue(!model.UsesTime);
        json.WritePropertyName("events");
        json.WriteValue(model.Events.Length);
        json.WritePropertyName("conserved");
        json.WriteValue(reading.Conserved);
        WriteList("warnings", warnings);
        json.WriteEndObject();
        output.WriteLine();

        void WriteList(string property, IEnumerable<string> items)
        {
            json.WritePropertyName(property);
            json.WriteStartArray();
            foreach (string item in items)
                json.WriteValue(item);
            json.WriteEndArray();
        }

        void WriteValues(string property, ImmutableArray<string> names, ImmutableArray<double> values)
        {
            json.WritePropertyName(property);
            json.WriteStartObject();
            foreach (int i in Enumerable.Range(0, names.Length).DistinctBy(i => names[i]))
            {
                json.WritePropertyName(names[i]);
                json.WriteValue(double.IsFinite(values[i]) ? values[i] + 0.0 : (double?)null);
            }

            json.WriteEndObject();
        }
    }

    private sealed record Reading(Model Model, ImmutableArray<double> Derivative, ImmutableArray<double> Outputs, string? Conserved);
}
