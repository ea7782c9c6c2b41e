using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>
/// Decides which variable or derivative each equation defines. CellML states equalities, so that is a matching of
/// equations to the unknowns in them. Where the equations can be solved one after another, there is only one.
/// </summary>
internal sealed class Causality
{
    private readonly Dictionary<List<Variable>, (Statement Statement, Unknown Unknown)> definitions = [];
    private readonly HashSet<List<Variable>> valued, differentiated = [];

    // What a failed search has reached can lead no later one to a free unknown either.
    private readonly HashSet<List<Variable>> exhausted = [];

    public Causality(List<Component> components)
    {
        IEnumerable<Variable> variables = components.SelectMany(component => component.Variables.Values);
        valued = [.. variables.Where(HasValue).Select(variable => variable.Connected)];
        List<Statement> statements = [.. components.SelectMany(Statement.In)];
        statements.ForEach(NoteDerivatives);

        // Files often give a value to a variable that an equation defines. Such an equation yields to the others.
        ILookup<bool, Statement> canYield = statements.ToLookup(statement => Overridable(statement) is not null);
        Statement[] unmatched = [.. Match(canYield[false]), .. Match(canYield[true])];
        Array.ForEach(unmatched, Override);
    }

    /// <summary>One of the variables that derivatives are taken by, if there are any.</summary>
    public Variable? Time { get; private set; }

    public static bool HasValue(Variable variable) => variable.Element["initial_value"] is { Length: > 0 };

    /// <summary>The equation of a variable, or of one that it is connected to.</summary>
    public (Statement Statement, Unknown Unknown)? Of(Variable variable) =>
        definitions.TryGetValue(variable.Connected, out var found) ? found : null;

    private void NoteDerivatives(Statement statement)
    {
        foreach (var (variable, by) in statement.All.Where(unknown => unknown.By is not null))
        {
            if ((Time ??= by!).Connected != by!.Connected)
            {
                throw statement.Element.Unsupported(
                    $"Derivatives by two variables that are not connected, {Time.Quoted} and {by.Quoted}, are");
            }

            differentiated.Add(variable.Connected);
        }
    }

    private bool IsTime(Unknown unknown) => unknown.Variable.Connected == Time?.Connected;

    private bool IsPlain(Unknown unknown) => !IsTime(unknown) && !differentiated.Contains(unknown.Variable.Connected);

    private bool IsOpen(Unknown unknown) => unknown.By is not null
        ? !IsTime(unknown)
        : IsPlain(unknown) && !valued.Contains(unknown.Variable.Connected) && !unknown.Variable.IsInput;

    private Unknown? Overridable(Statement statement) =>
        Array.Find(statement.Alone, unknown => IsPlain(unknown) && !IsOpen(unknown));

    private bool TryDefine(Statement statement, Unknown unknown) =>
        definitions.TryAdd(unknown.Variable.Connected, (statement, unknown));

    // Returns the equations that are left over. Most define what stands alone, which needs no search.
    private List<Statement> Match(IEnumerable<Statement> statements)
    {
        bool DefinesItsSide(Statement statement) =>
            statement.Alone.Any(unknown => IsOpen(unknown) && TryDefine(statement, unknown));
        List<Statement> left = [.. statements.OrderBy(statement => statement.Alone.Length)];
        left.RemoveAll(DefinesItsSide);
        left.RemoveAll(TryAugment);
        return left;
    }

    // Looks for an augmenting path: a chain of equations that can each pass their unknown on and take another, the last a free one.
    private bool TryAugment(Statement start)
    {
        var wanted = new Dictionary<List<Variable>, (Statement Statement, Unknown Unknown)>();
        var held = new Dictionary<Statement, List<Variable>>();
        var waiting = new Queue<Statement>([start]);
        while (waiting.TryDequeue(out Statement? statement))
        {
            foreach (Unknown unknown in statement.All.Where(IsOpen).OrderBy(unknown => unknown.By is null))
            {
                List<Variable> set = unknown.Variable.Connected;
                if (exhausted.Contains(set) || !wanted.TryAdd(set, (statement, unknown)))
                    continue;
                if (definitions.TryGetValue(set, out var owner))
                {
                    held[owner.Statement] = set;
                    waiting.Enqueue(owner.Statement);
                    continue;
                }

                for (var link = set; link is not null; link = held.GetValueOrDefault(wanted[link].Statement))
                    definitions[link] = wanted[link];
                return true;
            }
        }

        exhausted.UnionWith(wanted.Keys);
        return false;
    }

    private void Override(Statement statement)
    {
        Element equation = statement.Element;
        if ((Overridable(statement) ?? statement.Alone.FirstOrDefault()) is not { } unknown)
        {
            throw equation.Unsupported(
                "All in this equation has a value or another equation, so it has no unknown. Constraints of an index above 1 are");
        }

        string name = unknown.Variable.Quoted;
        if (IsTime(unknown))
        {
            throw equation.Unsupported(
                $"{name} is the time, so this equation cannot define it. Such constraints are");
        }

        if (!TryDefine(statement, unknown))
        {
            string earlier = definitions[unknown.Variable.Connected].Statement.Element.Place;
            throw equation.Unsupported(
                $"{name} is already defined on {earlier}, so this equation has no unknown. Constraints of an index above 1 are");
        }
    }
}
