using System.Collections.Immutable;
using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>Holds the sorted statements of a file, and resolves them into a model.</summary>
internal sealed class ModelBuilder(SourceText source, string name, IReadOnlyList<Setting> held)
{
    public Definitions Definitions { get; } = new() { Source = source, Held = held };

    public Annotations Annotations { get; } = new();

    public TableReader Tables => field ??= new(Definitions);

    public WrappedLines Wrapping { get; } = new();

    public List<ValueText.Item> Initials { get; } = [];

    public List<ValueText.Item> Options { get; } = [];

    /// <summary>The options <c>fold</c> and <c>tor_per</c>.</summary>
    public List<ValueText.Item> Folds { get; } = [];

    /// <summary>The option <c>dt</c>, if it is negative.</summary>
    public Snippet? BackwardStep { get; set; }

    /// <summary>The initial values that are written as x(0)=formula, and so give the past too.</summary>
    public List<ValueText.Item> Past { get; } = [];

    /// <summary>The right-hand sides of the lines 0=formula.</summary>
    public List<Snippet> Residuals { get; } = [];

    /// <summary>The variables of the lines <c>solv</c>.</summary>
    public List<Definition> Unknowns { get; } = [];

    public List<Snippet> Sets { get; } = [];

    public List<Snippet> Events { get; } = [];

    public EquationForms Forms { get; } = new();

    /// <summary>Every option, for those that choose what is drawn.</summary>
    public List<ValueText.Item> Hints { get; } = [];

    public ParsedModel Build()
    {
        bool isMap = Forms.MakeAMap();
        Definitions.Hold();
        Renaming.Apply(Annotations.Of("names").SelectMany(list => list.Split(",")).Select(item => item.Trim()).Where(item => item.Length > 0), Definitions);
        List<Definition> variables = Definitions[Role.Variable], parameters = Definitions[Role.Parameter];
        ExactFunction.Mark(Annotations.Of("exact"), Definitions);
        var binder = new Binder(Definitions);
        Definitions[Role.Function].ForEach(function => binder.SyntaxOf(function));
        if (Residuals.Count != Unknowns.Count)
            throw (Residuals.Count > Unknowns.Count ? Residuals[^1] : Unknowns[^1].Name)
                .Error("Each algebraic equation 0=... needs one unknown, declared as solv name=guess.");
        if (variables.Count == Unknowns.Count)
            throw source.Error(null, "There is no differential equation. Write one as x'=... or dx/dt=...");
        Initials.ForEach(AssignInitial);
        Definitions[Role.Table].ForEach(table => Tables.Tabulate(table, binder));

        foreach (Definition derived in Definitions[Role.Derived])
        {
            if (!binder.Resolve(derived, derived.Name).IsParametric)
                derived.Name.Warn($"{derived.Name.Quoted} depends on the state or on time, so it is recomputed at every step. "
                    + "XPPAUT would recompute it only when a parameter changes.");
        }

        Definitions[Role.Fixed].ForEach(quantity => binder.Resolve(quantity, quantity.Name));
        Node RateOrResidual(Definition variable) =>
            Unknowns.IndexOf(variable) is >= 0 and int k ? binder.Bind(Residuals[k]) : binder.RateOf(variable);
        Node[] rates = [.. variables.Select(RateOrResidual)];
        WarnOfSwitches(rates, binder);
        List<Definition> outputs = Definitions[Role.Output].FindAll(output => IsAvailable(output, binder));
        ImmutableArray<double> values = ValuesOf(parameters, binder);
        bool together = Annotations.Of("events").Any(Annotations.IsTogether);
        ModelEvent ReadEvent(Snippet statement) => EventReader.Read(statement, Definitions, binder) with { ReadsFirst = together };
        ImmutableArray<ModelEvent> events = [.. Events.Select(ReadEvent)];
        InitialFormulas starts = InitialFormulas.Read(Annotations.Of("initial"), Definitions, binder);
        ImmutableArray<double> initial = ValuesOf(variables, binder);

        ModelNotes notes =
            Annotations.Apply(new ModelNotes(name, Tables.WithData(source), Definitions.Comparer) { IsMap = isMap, Starts = starts }, Definitions);
        notes = notes with { Plot = PlotSettings.Read(Hints, axis => Definitions.TitleOf(axis) ?? axis) };
        Options.ForEach(option => AddOption(option, notes.Options, binder));
        if (BackwardStep is { } step && !isMap)
        {
            step.Warn("The step is negative, so, as in XPPAUT, simulate runs backward in time. Other commands do not.");
            notes.Options.Add(new("dt", -1));
        }

        notes = notes with { Folding = Folding.Read(Folds, rates, isMap, Definitions, binder) };
        Sets.ForEach(statement => AddSet(statement, notes, binder));
        ReadPast([.. rates, .. events.SelectMany(jump => jump.Formulas)], notes, binder);
        Constraints? constraints = Unknowns.Count == 0 ? null : Constrain(rates, isMap, binder);
        rates = PiecewiseGaps.Close(rates);
        return new(Definitions, notes with { Warnings = [.. notes.Warnings, .. source.Warnings], HasWrappedLines = Wrapping.Joined })
        {
            Variables = NamesOf(variables),
            InitialValues = initial,
            Rates = constraints?.Complete(rates) ?? rates,
            Constraints = constraints,
            Parameters = NamesOf(parameters),
            ParameterValues = values,
            OutputNames = NamesOf(outputs),
            Outputs = PiecewiseGaps.Close([.. outputs.Select(output => binder.Resolve(output, output.Name))]),
            Events = events,
        };
    }

    private static ImmutableArray<string> NamesOf(List<Definition> definitions) =>
        [.. definitions.ConvertAll(definition => definition.Title)];

    private static ImmutableArray<double> ValuesOf(List<Definition> definitions, Binder binder) =>
        [.. definitions.ConvertAll(binder.ValueOf)];

    // A kink in a quantity that only outputs use does no harm.
    private static void WarnOfSwitches(Node[] rates, Binder binder)
    {
        if (binder.Switches.Count == 0)
            return;
        Snippet? first = Walk.InOrder(rates).Select(binder.Switches.GetValueOrDefault).OfType<Snippet>().MinBy(where => where.OffsetOf(0));
        first?.Warn("The model is not smooth: its right-hand side has a kink or a jump here. "
            + "Stability can change abruptly where a solution meets one, without a smooth bifurcation.");
    }

    // Options are only defaults, so a bad one is ignored with a warning.
    private static void AddOption(ValueText.Item option, List<Setting> settings, Binder binder)
    {
        try
        {
            double value = ValueText.Read(option.Value, binder);
            if (value > 0 || !option.Name.StartsWith("total"))
                settings.Add(new(option.Name.Text, value));
        }
        catch (InputException)
        {
            string fault = ValueText.HasDecimalComma(option.Value.Text) ? "has a decimal comma" : "is not a number";
            option.Name.Warn($"The option {option.Name.Quoted} is ignored: {option.Value.Quoted} {fault}.");
        }
    }

    private bool IsAvailable(Definition output, Binder binder)
    {
        Node formula = binder.Resolve(output, output.Name);
        Definitions.Foreign? part = Definitions.ForeignPart(formula);
        if (part is null && formula.DependsOn(Uses.Past))
            part = new(output.Name, "Delays in outputs are");
        if (part is null)
            return true;
        output.Name.Warn($"The output {output.Name.Quoted} is left out, though the equations are intact. "
            + $"{part.Feature} not supported ({part.Where.Place}).");
        return false;
    }

    private Constraints Constrain(Node[] equations, bool isMap, Binder binder)
    {
        if (isMap || DelayedTerms.AreIn(Unknowns.Select(unknown => equations[unknown.Index])))
            throw Residuals[0].Unsupported(isMap ? "Algebraic equations in a map are" : "Delays within algebraic equations are");

        // The residuals are differentiated, after which a 0/0 could no longer be recognised.
        Node[] regular = new RemovableSingularities(binder.Evaluate).Remove(equations);
        return Constraints.Of(regular, [.. Unknowns.Select(unknown => unknown.Index)], binder.Evaluate)
            ?? throw Residuals[0].Unsupported(
                "These equations cannot be solved for their unknowns without differentiating them. Constraints of an index above 1 are");
    }

    // As in XPPAUT, only x(0)=formula gives a past. Otherwise that is 0.
    private void ReadPast(Node[] formulas, ModelNotes notes, Binder binder)
    {
        if (!DelayedTerms.AreIn(formulas))
            return;
        if (notes.IsMap || BackwardStep is not null)
            throw binder.Delays.Values.First().Unsupported(notes.IsMap ? "Delays in a map are" : "Delays in a run backward in time are");
        foreach (Definition variable in Definitions[Role.Variable])
        {
            Snippet? written = Past.FindLast(item => Definitions.Find(item.Name.Text) == variable)?.Value;
            double initial = binder.ValueOf(variable);
            Node? formula = written is null ? Definitions.Graph.Zero : NumberText.IsPlain(written.Text) ? null : binder.Bind(written);
            if (formula is not null && !formula.Is(initial) && !formula.DependsOn(Uses.State | Uses.Past) && !Unknowns.Contains(variable))
                notes.Past[variable.Title] = (formula, initial);
        }
    }

    private void AssignInitial(ValueText.Item item)
    {
        Definition? target = Definitions.Find(item.Name.Text) ?? Definitions.FindOutput(item.Name.Text);
        if (target is null)
            throw item.Name.Error($"{item.Name.Quoted} has an initial value but no equation."
                + Names.Suggest(item.Name.Text, NamesOf(Definitions[Role.Variable])));
        if (target.Role == Role.Variable)
            target.Initial = item.Value;
        else
            item.Name.Warn($"The initial value of {item.Name.Quoted} is ignored: "
                + $"it is declared on {target.Name.Place}, and not as a variable.");
    }

    private void AddSet(Snippet statement, ModelNotes notes, Binder binder)
    {
        int open = statement.Find("{");
        Snippet title = statement[..open].Trim();
        if (open == statement.Length || title.Length == 0)
            throw statement.Error("Expected a set such as: set name {a=1, x=2}");
        List<Setting> settings = notes.Sets[Names.Printable(title.Text)] = [];
        foreach (ValueText.Item item in ValueText.Items(statement[(open + 1)..statement.Find("}", open)]))
        {
            Definition? target = Definitions.Find(item.Name.Text);
            if (target is not null && ValueText.HasDecimalComma(item.Value.Text))
                item.Value.Warn($"The set leaves out {item.Name.Quoted}: {item.Value.Quoted} has a decimal comma.");
            else if (target is { Role: Role.Variable or Role.Parameter })
                settings.Add(new(target.Title, ValueText.Read(item.Value, binder)));
            else if (ModelNotes.IsUsedOption(item.Name.Text))
                AddOption(item, settings, binder);
            else if (ModelNotes.IsStep(item.Name.Text))
                settings.Add(new("dt", item.Value[0] == '-' ? -1 : 1));
            else if (!source.IsAtWarningLimit && !XppautOptions.Contains(item.Name.Text))
                item.Name.Warn($"The set {title.Quoted} cannot change {item.Name.Quoted}, which is not a parameter or a variable."
                    + Names.Suggest(item.Name.Text, Definitions.AllNames));
        }
    }
}
