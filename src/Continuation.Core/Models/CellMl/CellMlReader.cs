using Continuation.Models.Exchange;
using Continuation.Models.MathMl;
using Continuation.Models.Reading;

namespace Continuation.Models.CellMl;

/// <summary>
/// Reads CellML 1.0, 1.1 and 2.0. Each set of connected variables is one quantity, with the name and unit of the
/// variable that defines it.
/// </summary>
internal sealed class CellMlReader : MathReader
{
    private readonly FlatModel model;
    private readonly List<Component> components;
    private readonly Causality causality;

    // The time has no quantity.
    private readonly Dictionary<List<Variable>, (Variable Source, Quantity? Quantity)> sets = [];
    private Component? scope;

    private CellMlReader(Element root)
    {
        model = new(root) { Description = root["name"], Citation = CellMlCitation.Of(root) };
        components = new Assembly(CellMlFile.Open(root, model)).Components;
        causality = new(components);
    }

    public static bool Recognises(Element root) => CellMlFile.Recognises(root);

    public static FlatModel Flatten(Element root)
    {
        var reader = new CellMlReader(root);
        Variable[] variables = [.. reader.components.SelectMany(component => component.Variables.Values)];
        var sources = variables.GroupBy(variable => variable.Connected).ToDictionary(set => set.Key, set => reader.SourceOf([.. set]));
        foreach (Variable source in variables.Where(variable => sources[variable.Connected] == variable))
            reader.Declare(source);
        foreach (var (source, quantity) in reader.sets.Values)
            reader.Define(source, quantity);
        reader.model.SettleRates();
        Ordering.Of(reader.model.Quantities, solvesLoops: true);
        return reader.model;
    }

    protected override Term Name(string name, Element use) => ValueOf(scope!.Find(name, use));

    protected override Term Other(Element element, Element? application)
    {
        if (application is null || Unknown.In(application, scope!) is not { Variable: var variable, By: { } by })
            return base.Other(element, application);
        var (source, quantity) = sets[variable.Connected];
        if (quantity is not null && causality.Of(variable) is null)
            model.Warn(element, $"No equation defines the derivative of {variable.Quoted}, so it is taken as 0.");
        return source.Unit.Ratio(variable.Unit) / PerTime(by) * (quantity is null ? 1 : model.RateOf(quantity, element));
    }

    // How many of a component's units of time pass in one of the model's.
    private double PerTime(Variable by) => sets[by.Connected].Source.Unit.Ratio(by.Unit);

    private Term ValueOf(Variable variable)
    {
        var (source, quantity) = sets[variable.Connected];
        return variable.From(source, quantity?.Term ?? Term.Time);
    }

    // The variable that has the equation, or else a value. Failing both, one that is no input, in a component without equations.
    private Variable SourceOf(Variable[] set) => causality.Of(set[0])?.Unknown.Variable ?? Array.Find(set, Causality.HasValue)
        ?? set.MinBy(variable =>
            (variable.IsInput, variable.Element.File.IsImported, variable.Component.Element.Children.Exists(child => child.Name == "math")))!;

    private void Declare(Variable source)
    {
        IEnumerable<string> aliases = source.Connected.Where(other => other != source && other.From(source, Term.Time) == Term.Time)
            .Select(other => other.Name);
        if (source.Connected == causality.Time?.Connected)
        {
            sets[source.Connected] = (source, null);
            model.TimeUnit = source.UnitText;
            model.TimeAliases.AddRange([source.Name, .. aliases]);
            return;
        }

        Quantity quantity = model.Add(new(source.Name, source.Element) { Unit = source.UnitText });
        quantity.Aliases.AddRange(aliases);
        sets[source.Connected] = (source, quantity);
    }

    private void Define(Variable source, Quantity? quantity)
    {
        Variable[] valued = [.. source.Connected.Where(Causality.HasValue)];
        if (quantity is null)
        {
            foreach (Variable time in valued.Where(time => StartOf(time).Value != 0))
                model.Warn(time.Element, $"The initial value of the time, {time.Quoted}, is ignored. Runs start at 0.");
            return;
        }

        if (valued is [var first, var second, ..])
            throw second.Element.Error($"{second.Quoted} has an initial value, and so has {first.Quoted} on {first.Element.Place}, to which it is connected.");
        quantity.Start = valued is [var only] ? source.From(only, StartOf(only)) : null;
        if (causality.Of(source) is not var (statement, unknown))
            return;
        (scope, quantity.Equation) = (statement.Component, statement.Element);
        Element? formula = statement.FormulaFor(unknown);
        if (unknown.By is { } by)
        {
            quantity.Rate = formula is not null ? PerTime(by) * Read(formula)
                : Solve(statement, unknown, model.RateOf(quantity, statement.Element));
            return;
        }

        quantity.Formula = formula is not null ? Read(formula) : LinearEquation.Solve(Read(statement.Left), Read(statement.Right), quantity.Term);
        if (quantity.Formula is null)
        {
            quantity.SolveFrom(Read(statement.Left) - Read(statement.Right));
            return;
        }

        quantity.Start = null;
        if (valued.Length > 0)
            model.Warn(valued[0].Element,
                $"The initial value of {valued[0].Quoted} is ignored, since the equation on {statement.Element.Place} gives its value at all times.");
    }

    private Term Solve(Statement statement, Unknown unknown, Term name) =>
        LinearEquation.Solve(Read(statement.Left), Read(statement.Right), name) ?? throw statement.Element.Unsupported(
            $"Only this equation can give {unknown.Quoted}, but it is not linear in that. Implicit derivatives are");

    // A number, or the name of another variable of the component.
    private Term StartOf(Variable variable)
    {
        string text = variable.Element.Required("initial_value");
        if (NumberText.IsPlain(text) || !(char.IsLetter(text[0]) || variable.Component.Variables.ContainsKey(text)))
            return variable.Element.NumberIn(text);
        Variable other = variable.Component.Find(text, variable.Element);
        if (other.Unit.Convert(Term.Time, variable.Unit) != Term.Time)
            model.Warn(variable.Element, $"{variable.Quoted} starts at the value of {other.Quoted} as it stands, though their units differ.");
        return ValueOf(other);
    }
}
