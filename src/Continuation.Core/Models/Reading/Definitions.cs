using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Models.Reading;

/// <summary>All the names that a model declares. It outlives the reading, so that further formulas can use them.</summary>
internal sealed class Definitions
{
    // XPPAUT cuts names here, so its files may use the short form of a long name.
    private const int XppautNameLength = 10;

    private readonly Dictionary<string, Definition> byName = new(Names.Comparer);
    private readonly Dictionary<string, Definition> outputs = new(Names.Comparer);
    private readonly Dictionary<string, Definition> byShortName = new(Names.Comparer);
    private readonly List<Definition>[] byRole = [[], [], [], [], [], [], [], []];
    private readonly List<Foreign> foreign = [];
    private readonly SeededRandom random = new(1);
    private int drawn;

    public Graph Graph { get; init; } = new();

    public List<string> OddNames { get; } = [];

    public IEnumerable<string> AllNames => byName.Keys;

    public List<Definition> this[Role role] => byRole[(int)role];

    public Definition? Find(string name) => byName.GetValueOrDefault(name) ?? byShortName.GetValueOrDefault(name);

    public Definition? FindOutput(string name) => outputs.GetValueOrDefault(name);

    public bool IsComputed(string name) => Find(name)?.Role is Role.Fixed or Role.Derived;

    public Node ReadExtra(string formula, params (string Name, Node Value)[] further) =>
        new Binder(this).Bind(SourceText.FromFormula(formula).Lines().First(), further);

    /// <summary>Numbers between 0 and 1. The same text always draws the same ones, so a saved model reads back as it was.</summary>
    public ImmutableArray<double> Draw(int count, Snippet use) => (drawn += count) <= Limits.AllTablePoints
        ? [.. Enumerable.Range(0, count).Select(_ => (1 + random.NextSigned()) / 2)]
        : throw use.Error($"The model draws more than the limit of {Limits.AllTablePoints} random numbers.");

    /// <summary>A placeholder for noise or a delay. Files often use these only to measure, which leaves the equations intact.</summary>
    public Node Unavailable(Snippet where, string feature)
    {
        foreign.Add(new(where, feature));
        return Graph.Unavailable(foreign.Count - 1);
    }

    /// <summary>The unsupported feature that an expression needs, if any.</summary>
    public Foreign? ForeignPart(Node node)
    {
        while (Array.Find(node.Operands, operand => operand.DependsOn(Uses.Unavailable)) is { } cause)
            node = cause;
        return node.Op == Op.Unavailable ? foreign[node.Index] : null;
    }

    public Node RequireAvailable(Node node) => ForeignPart(node) is { } part ? throw part.Where.Unsupported(part.Feature) : node;

    public Definition Declare(Snippet name, Role role, Snippet formula)
    {
        CheckSpelling(name, role);
        var definition = new Definition(name, role, this[role].Count, formula);
        Dictionary<string, Definition> names = role == Role.Output ? outputs : byName;
        if (names.TryGetValue(name.Text, out Definition? earlier))
        {
            if (role != Role.Output)
                throw name.Error($"{name.Quoted} is already declared on {earlier.Name.Place}{(earlier.Name.Text == name.Text ? "" : $", as {earlier.Name.Quoted}: names ignore case")}.");
            name.Warn($"There is already an output {name.Quoted}, on {earlier.Name.Place}; both are kept.");
        }

        if (role == Role.Variable && definition.Index >= Limits.Variables)
            throw name.Error($"The model has more than the limit of {Limits.Variables} variables.");
        if (byName.Count + this[Role.Output].Count >= Limits.Names)
            throw name.Error($"The model has more than the limit of {Limits.Names} names.");
        names.TryAdd(name.Text, definition);
        if (name.Length > XppautNameLength && role != Role.Output)
            byShortName.TryAdd(name.Text[..XppautNameLength], definition);
        this[role].Add(definition);
        return definition;
    }

    private void CheckSpelling(Snippet name, Role role)
    {
        if (name.Length == 0)
            throw name.Error("A name is missing here.");
        if (name.Length > Limits.NameLength)
            throw name.Error($"The name is longer than the limit of {Limits.NameLength} characters.");
        if (NumberText.IsPlain(name.Text))
            throw name.Error($"Expected a name but found the number {name.Quoted}. Write name=value, and decimals with a point.");
        if (role != Role.Output && (Names.Same(name.Text, "t") || Names.Same(name.Text, "if") || Names.Same(name.Text, "not")))
            throw name.Error($"{name.Quoted} has a meaning of its own and cannot be declared.");
        if (FormulaParser.IsNameStart(name[0]) && name.Text.All(FormulaParser.IsNamePart))
            return;
        if (!name.Text.Any(char.IsLetter) || name.Text.Any(c => char.IsControl(c) || (role != Role.Output && c is ' ' or '(' or ',')))
            throw name.Error($"{name.Quoted} is not a name.");
        if (role == Role.Output)
            return;
        if (OddNames.Count >= Limits.OddNames)
            throw name.Error($"More than {Limits.OddNames} names hold characters other than letters, digits and '_'.");
        if (name.Find("+-*/^<>&|") < name.Length)
            name.Warn($"As in XPPAUT, {name.Quoted} is one name, here and in every formula.");
        if (name.Text.Contains(')'))
            name.Warn($"As in XPPAUT, {name.Quoted} is declared as a name. Is it an initial value, x(0), with a bracket mistyped?");
        OddNames.Add(name.Text);
    }

    internal sealed record Foreign(Snippet Where, string Feature);
}
