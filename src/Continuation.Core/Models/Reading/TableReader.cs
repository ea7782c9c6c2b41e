using System.Collections.Immutable;
using System.Text;
using System.Text.RegularExpressions;
using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>Reads the statements <c>table NAME FILE</c> and <c>table NAME % COUNT LOW HIGH FORMULA</c>.</summary>
internal sealed partial class TableReader(Definitions definitions)
{
    private const string Forms = "Expected 'table name file' or 'table name % points low high formula'.";

    private readonly StringBuilder annotations = new();
    private long points, work;

    /// <summary>Whether the line's first '%' opens a table's formula, and so is no comment.</summary>
    public static bool HasFormula(Snippet line) => FormulaTable().IsMatch(line.Text);

    public void Declare(Snippet statement)
    {
        Snippet name = statement[..statement.Find(" %")], rest = statement[name.Length..].Trim();
        if (name.Length == 0 || rest.Length == 0 || rest[0] == '@')
            throw statement.Error(Forms);
        Definition definition = rest[0] == '%' ? OfFormula(name, rest[1..].Trim()) : OfFile(name, rest);
        if ((points += definition.Table!.Count) > Limits.AllTablePoints)
            throw name.Error($"Together the tables are longer than the limit of {Limits.AllTablePoints} points.");
    }

    /// <summary>Checks a formula at every point. Its values are stored, unless they must follow the parameters.</summary>
    public void Tabulate(Definition definition, Binder binder)
    {
        // A table from a file has its values, and no formula.
        if (definition is { Syntax: null, Expression: not null })
            return;
        Table table = definition.Table!;
        Node formula = definitions.RequireAvailable(binder.Resolve(definition, definition.Name));
        if (formula.DependsOn(Uses.State))
            throw definition.Formula.Error("The formula of a table may use t and the parameters, but no variable.");
        List<Node> parts = Walk.InOrder(formula);
        if ((work += (long)parts.Count * table.Count) > Limits.TableWork)
            throw definition.Name.Error($"Filling the tables takes more than the limit of {Limits.TableWork} operations.");

        double[] settings = new double[definitions[Role.Parameter].Count], values = new double[table.Count];
        foreach (Node parameter in parts.Where(part => part.Op == Op.Parameter))
            settings[parameter.Index] = binder.Evaluate(parameter);
        var (machine, parameters) = (new ScalarMachine(TapeCompiler.Compile([formula], 0)), new ParameterValues(settings));
        for (int k = 0; k < values.Length; k++)
        {
            double point = table.Low + (k * table.Spacing);
            machine.Run(parameters, point, [], values.AsSpan(k, 1));
            if (!double.IsFinite(values[k]))
                throw definition.Formula.Error(
                    $"The formula of the table {definition.Name.Quoted} is not finite at t = {NumberText.Show(point)}.");
        }

        if (!formula.DependsOn(Uses.Parameters))
            Store(definition, [.. values]);
    }

    /// <summary>The model's text, followed by the numbers of the tables that were read from files.</summary>
    public string WithData(SourceText source) => source.Text + annotations;

    [GeneratedRegex(@"^ta\w* +[^ =%'(#]+ *%", RegexOptions.IgnoreCase)]
    private static partial Regex FormulaTable();

    private Definition OfFile(Snippet name, Snippet file)
    {
        var read = TableFile.Load(name, file);
        if (read.Annotation is not null && annotations.Append(read.Annotation).Append('\n').Length + file.Source.Text.Length > Limits.FileSize)
            throw file.Error($"With its tables, the model is longer than the limit of {Limits.FileSize} characters.");
        Definition definition = definitions.Declare(name, Role.Table, file);
        definition.Table = read.Table;
        Store(definition, read.Values);
        return definition;
    }

    private Definition OfFormula(Snippet name, Snippet rest)
    {
        Snippet start = rest;
        double Next()
        {
            Snippet word = rest[..rest.Find(" ")];
            rest = rest[word.Length..].Trim();
            if (!NumberText.IsPlain(word.Text) || rest.Length == 0)
                throw word.Error($"{Forms} The first three are plain numbers.");
            return NumberText.Prefix(word.Text);
        }

        double count = Next(), low = Next(), high = Next();
        if ((Table.FaultOfCount(count) ?? Table.FaultOfEnds(low, high)) is { } fault)
            throw start.Error(fault);
        Definition definition = definitions.Declare(name, Role.Table, rest);
        definition.Table = new((int)count, low, high);
        return definition;
    }

    private void Store(Definition definition, ImmutableArray<double> values) =>
        definition.Expression = definitions.Graph.Entry(definition.Table!.PlaceOf(definitions.Graph.Time), values);
}
