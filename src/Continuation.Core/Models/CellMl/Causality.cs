using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>Decides which variable each equation defines. CellML states equalities, and a = b may define either side.</summary>
internal sealed class Causality
{
    // Each pass settles one more link of a chain of such equalities. What is left after so many defines its left side.
    private const int MostPasses = 50;

    private readonly Dictionary<List<Variable>, (Statement Statement, Unknown Unknown, Element Formula)> definitions = [];
    private readonly HashSet<List<Variable>> valued;

    public Causality(List<Component> components)
    {
        valued = [.. components.SelectMany(component => component.Variables.Values).Where(HasValue).Select(variable => variable.Connected)];
        List<Statement> open = [.. components.SelectMany(Statement.In)];
        foreach (Statement statement in open)
        {
            foreach (Variable by in statement.Readings.Select(reading => reading.Unknown.By).OfType<Variable>())
                RequireTime(by, statement.Element);
        }

        for (int pass = 0; pass < MostPasses && open.RemoveAll(TrySettle) > 0; pass++)
            continue;
        foreach (Statement statement in open.Where(statement => !TrySettle(statement)))
            Settle(statement, statement.Readings[0]);
    }

    /// <summary>One of the variables that derivatives are taken by, if there are any.</summary>
    public Variable? Time { get; private set; }

    public static bool HasValue(Variable variable) => variable.Element["initial_value"] is { Length: > 0 };

    /// <summary>The equation of a variable, or of one that it is connected to.</summary>
    public (Statement Statement, Unknown Unknown, Element Formula)? Of(Variable variable) =>
        definitions.TryGetValue(variable.Connected, out var found) ? found : null;

    public void RequireTime(Variable by, Element use)
    {
        if ((Time ??= by).Connected != by.Connected)
            throw use.Unsupported($"Derivatives by two variables that are not connected, {Time.Quoted} and {by.Quoted}, are");
    }

    private bool IsOpen(Unknown unknown) => !definitions.ContainsKey(unknown.Variable.Connected) && unknown.Variable.Connected != Time?.Connected
        && (unknown.By is not null || !(valued.Contains(unknown.Variable.Connected) || unknown.Variable.IsInput));

    private bool TrySettle(Statement statement)
    {
        // An equation with one reading has no choice, even if its variable also has a value.
        if ((statement.Readings.Length == 1 ? statement.Readings : Array.FindAll(statement.Readings, reading => IsOpen(reading.Unknown))) is not [var only])
            return false;
        Settle(statement, only);
        return true;
    }

    private void Settle(Statement statement, (Unknown Unknown, Element Formula) reading)
    {
        Variable variable = reading.Unknown.Variable;
        if (variable.Connected == Time?.Connected)
            throw statement.Element.Unsupported($"{variable.Quoted} is the time, so this equation cannot define it. Algebraic equations are");
        if (!definitions.TryAdd(variable.Connected, (statement, reading.Unknown, reading.Formula)))
        {
            string earlier = definitions[variable.Connected].Statement.Element.Place;
            throw statement.Element.Unsupported(
                $"{variable.Quoted} is already defined on {earlier}, so this equation is a constraint. Algebraic equations are");
        }
    }
}
