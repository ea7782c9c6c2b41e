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
    private Dictionary<string, Definition> byTitle = [];
    private int drawn;

    public Graph Graph { get; init; } = new();

    /// <summary>The text that declares them.</summary>
    public SourceText? Source { get; init; }

    /// <summary>The computed quantities that have been made parameters, with their values.</summary>
    public IReadOnlyList<Setting> Held { get; init; } = [];

    /// <summary>Set if an annotation has given other names than those of the text.</summary>
    public NameTable? Table { get; private set; }

    public string TimeName { get; private set; } = "t";

    /// <summary>Tells titles apart.</summary>
    public StringComparer Comparer => Table is null ? Names.Comparer : StringComparer.Ordinal;

    public IEnumerable<Definition> All => byRole.SelectMany(definitions => definitions);

    /// <summary>The declared names, such as na+, that the parser would not otherwise read as one.</summary>
    public List<string> OddNames { get; } = [];

    public IEnumerable<string> AllNames => byName.Keys;

    /// <summary>The names of the parameters, derived or not, in the order declared.</summary>
    public List<string> Constants { get; } = [];

    /// <summary>Whether a shift counts a derived parameter. A sweep begun by a release that skipped those has other equations.</summary>
    public bool ShiftsOverDerived { get; set; }

    public List<Definition> this[Role role] => byRole[(int)role];

    public Definition? Find(string name) => byName.GetValueOrDefault(name) ?? byShortName.GetValueOrDefault(name);

    public Definition? FindOutput(string name) => outputs.GetValueOrDefault(name);

    /// <summary>The title of a name in the text, if it is one.</summary>
    public string? TitleOf(string name) => Names.Same(name, "t") ? TimeName : (Find(name) ?? FindOutput(name))?.Title;

    /// <summary>What a user means by a name, unless that is the time or only an output.</summary>
    public Definition? FindTyped(string name) => Table?.Find(name) is { } title ? byTitle.GetValueOrDefault(title) : Find(name);

    /// <summary>The name in the text for one that a user has typed in a formula.</summary>
    public string Written(string typed) => Table is not null && typed == "pi" && !byTitle.ContainsKey(typed) ? "π"
        : Table?.Find(typed) is not { } title ? typed
        : title == TimeName ? "t"
        : (byTitle.GetValueOrDefault(title) ?? this[Role.Output].First(output => output.Title == title)).Name.Text;

    public void Rename(NameTable table, string timeName)
    {
        (Table, TimeName) = (table, timeName);
        byTitle = byName.Values.Where(definition => definition.Role is Role.Variable or Role.Parameter or Role.Fixed or Role.Derived)
            .ToDictionary(definition => definition.Title);
    }

    /// <summary>Puts a parameter in the place of each of <see cref="Held"/>.</summary>
    public void Hold()
    {
        foreach ((string name, double value) in Held)
        {
            Definition quantity = byName[name];
            var parameter = new Definition(quantity.Name, Role.Parameter, this[Role.Parameter].Count, quantity.Formula)
            {
                Value = value,
                PlaceAmongConstants = quantity.PlaceAmongConstants,
            };
            byName[name] = parameter;
            this[quantity.Role][quantity.Index] = parameter;
            this[Role.Parameter].Add(parameter);
            if (name.Length > XppautNameLength && byShortName[name[..XppautNameLength]] == quantity)
                byShortName[name[..XppautNameLength]] = parameter;
        }
    }

    public Node ReadExtra(string formula, params (string Name, Node Value)[] further) =>
        new Binder(this).Bind(SourceText.FromFormula(formula).Lines().First(), further);

    /// <summary>Numbers between 0 and 1. The same text always draws the same ones, so a saved model reads back as it was.</summary>
    public ImmutableArray<double> Draw(int count, Snippet use) => (drawn += count) <= Limits.AllTablePoints
        ? [.. Enumerable.Range(0, count).Select(_ => (1 + random.NextSigned()) / 2)]
        : throw use.Error($"The model draws more than the limit of {Limits.AllTablePoints} random numbers.");

    /// <summary>A placeholder for noise and the like. Files often use these only to measure, which leaves the equations intact.</summary>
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
            {
                string spelling = earlier.Name.Text == name.Text ? "" : $", as {earlier.Name.Quoted}: names ignore case";
                throw name.Error($"{name.Quoted} is already declared on {earlier.Name.Place}{spelling}.");
            }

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
        if (role is Role.Parameter or Role.Derived)
        {
            definition.PlaceAmongConstants = Constants.Count;
            Constants.Add(name.Text);
        }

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
