using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models;
using Continuation.Models.Reading;

namespace Continuation;

/// <summary>
/// A system of ordinary differential equations, or a map, with its parameter and initial values. It is immutable and thread-safe.
/// Names ignore case, unless that would confuse two of them.
/// </summary>
public sealed partial class Model
{
    private readonly ModelNotes notes;
    private readonly Equations equations;

    internal Model(ModelNotes notes, Equations equations, ImmutableArray<double> parameterValues, ImmutableArray<double> initialValues) =>
        (this.notes, this.equations, ParameterValues, InitialValues) = (notes, equations, parameterValues, initialValues);

    /// <summary>The names that <see cref="Load"/> knows without a file.</summary>
    public static ImmutableArray<string> BuiltInNames => BuiltInModels.All;

    /// <summary>The built-in name, or the file's name without its extension.</summary>
    public string Name => notes.Name;

    /// <summary>
    /// The <c>.ode</c> text, with included files and the numbers of table files written out. For SBML and CellML it is
    /// the converted model.
    /// </summary>
    public string Text => notes.Text;

    /// <summary>What the model describes, if it says.</summary>
    public string? Description => notes.Description;

    /// <summary>Where the model was published, if it says.</summary>
    public string? Source => notes.Source;

    /// <summary>Whether the equations give the next state, x(t+1) = f(x(t)), and not its derivative.</summary>
    public bool IsMap => notes.IsMap;

    /// <summary>The unit of time, such as "ms", if the model gives one.</summary>
    public string? TimeUnit => UnitOf(TimeName);

    /// <summary>The state variables, in the order of their equations.</summary>
    public ImmutableArray<string> Variables => equations.Variables;

    /// <summary>The parameters in the order declared, then any frozen names and conserved totals.</summary>
    public ImmutableArray<string> Parameters => equations.Parameters;

    /// <summary>What a reader of the file should know about how it was understood.</summary>
    public ImmutableArray<string> Warnings => notes.Warnings;

    /// <summary>The initial value of each of <see cref="Variables"/>.</summary>
    public ImmutableArray<double> InitialValues { get; }

    /// <summary>The value of each of <see cref="Parameters"/>.</summary>
    public ImmutableArray<double> ParameterValues { get; }

    /// <summary>The range that the model suggests for its diagram, if any.</summary>
    public ParameterRange? DefaultRange => notes.Range;

    /// <summary>The frozen names, in the order in which they were frozen.</summary>
    internal ImmutableArray<string> Frozen => equations.Frozen;

    /// <summary>The names of the <c>aux</c> quantities, which may repeat other names.</summary>
    public ImmutableArray<string> Outputs => equations.OutputNames;

    /// <summary>The formulas that <see cref="WithInput"/> has put in place of parameters, by the parameters' names.</summary>
    public ImmutableArray<KeyValuePair<string, string>> Inputs => notes.Inputs;

    /// <summary>The period of the forcing, if <see cref="WithPeriod"/> has given it.</summary>
    public string? Period => notes.Period;

    /// <summary>The names of the parameters that are conserved totals.</summary>
    internal ImmutableArray<string> TotalNames => equations.Totals;

    /// <summary>The graph that all its formulas belong to. Whoever adds to it locks it.</summary>
    internal Graph Graph => equations.Graph;

    internal Node[] Rates => equations.Rates;

    internal Node[] OutputFormulas => equations.Outputs;

    internal OutputReading? Reading => equations.Reading;

    internal ImmutableArray<ModelEvent> Events => equations.Events;

    internal IReadOnlyDictionary<string, (double Low, double High)> Domains => notes.Domains;

    /// <summary>The initial values that the file gives as formulas in the parameters, by variable.</summary>
    internal IReadOnlyDictionary<string, Node> InitialFormulas => notes.Starts.Formulas;

    internal bool InfersDomains => notes.InfersDomains;

    internal PlotSettings Plot => notes.Plot;

    internal PrincipalVariable Principal => field ??= PrincipalVariable.Of(this);

    internal bool HasWrappedLines => notes.HasWrappedLines;

    internal bool ShiftsOverDerived => Definitions.ShiftsOverDerived;

    internal bool UsesTime => Array.Exists(equations.Rates, rate => rate.DependsOn(Uses.Time));

    /// <summary>Whether the right-hand side is free of kinks and jumps in the state and in time.</summary>
    internal bool IsSmooth => Field().SwitchCount == 0;

    internal bool HasEvents => Events.Length > 0;

    /// <summary>The file's <c>total</c> option.</summary>
    internal double? TotalTime => notes.Option("total");

    /// <summary>The file's <c>t0</c> option.</summary>
    internal double StartTime => notes.Option("t0") ?? 0;

    /// <summary>A linear combination of the variables that never changes, such as "a + b + 2*c", or null.</summary>
    internal string? ConservedQuantity => Totals.Of(this) is [var first, ..] ? first.Describe(Variables) : null;

    /// <summary>Reads a model from text in XPPAUT's <c>.ode</c> format, SBML or CellML.</summary>
    /// <exception cref="InputException">The text is not a model of ordinary differential equations, nor a map.</exception>
    public static Model Parse(string text, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return ModelText.FromText(text, name, source => Read(source, name ?? "model", []));
    }

    /// <summary>
    /// Loads a built-in model by name, or else an <c>.ode</c>, SBML or CellML file or a COMBINE archive, whatever its
    /// extension. The file may be gzipped.
    /// </summary>
    /// <exception cref="InputException">There is no such model, or the file cannot be read or understood.</exception>
    public static Model Load(string nameOrPath)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        if (Names.Find(BuiltInNames, nameOrPath) is >= 0 and int builtIn)
            return Parse(BuiltInModels.Text(BuiltInNames[builtIn]), BuiltInNames[builtIn]);
        if (Path.Exists(nameOrPath))
            return ModelText.FromFile(nameOrPath, source => Read(source, ModelText.NameOf(nameOrPath), []));
        string hint = Array.Find([nameOrPath + ".ode", nameOrPath + ".xml", nameOrPath + ".cellml"], File.Exists) is { } file
            ? $" Did you mean {Names.Quote(file)}?" : Names.Suggest(nameOrPath, BuiltInNames);
        throw new InputException($"There is no file or built-in model '{Names.Printable(nameOrPath)}'.{hint}");
    }

    /// <summary>
    /// The same model with another value of one parameter, and of the initial values that are tied to it. Nothing is parsed or compiled
    /// again.
    /// </summary>
    /// <exception cref="InputException">There is no such parameter, or the value is not finite.</exception>
    public Model WithParameter(string name, double value)
    {
        ArgumentNullException.ThrowIfNull(name);
        IReadOnlyList<Total> totals = Reading is null && Totals.IsName(this, name) ? Totals.Of(this) : [];
        if (totals.Any(total => Names.Same(total.Name, name)))
        {
            Model moved = WithInitials(Totals.InitialValuesFor(this, totals, name, Finite(name, value)));
            return Totals.AddedTo(moved, totals).WithTotal(name, value);
        }
        int index = ParameterIndex(name);
        if (Finite(name, value) != ParameterValues[index])
            equations.RequireAdjustable(index);
        ImmutableArray<double> values = ParameterValues.SetItem(index, value), initial = notes.Starts.At(values, Variables, InitialValues);
        Model changed = new(notes, equations, values, initial);
        return TotalNames.IsEmpty || initial.SequenceEqual(InitialValues) ? changed : changed.WithTotals();
    }

    /// <summary>
    /// The same model with each linear conservation law's total as a parameter: total1, total2 and so on. The values come from the initial
    /// values, and setting one moves those. A diagram does this by itself, and so does setting a total.
    /// </summary>
    public Model WithTotals() => Totals.AddedTo(this, Totals.Of(this));

    /// <summary>
    /// The same model with a formula, usually of time, in place of a parameter. Within that formula the parameter keeps
    /// its value.
    /// </summary>
    /// <exception cref="InputException">There is no such parameter, or the formula cannot be read.</exception>
    public Model WithInput(string parameter, string formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        int index = ParameterIndex(parameter);
        ModelNotes driven = notes with { Inputs = Inputs.Add(new(Parameters[index], formula)) };
        return new(driven, equations.Drive(index, Formula(formula)), ParameterValues, InitialValues);
    }

    /// <summary>
    /// The same model with the period of its forcing, as a formula in the parameters. It is needed only if it cannot be
    /// read from the equations.
    /// </summary>
    /// <exception cref="InputException">The formula cannot be read.</exception>
    public Model WithPeriod(string formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        _ = Formula(formula);
        return new(notes with { Period = formula }, equations, ParameterValues, InitialValues);
    }

    /// <summary>The same model with another initial value of one variable.</summary>
    /// <exception cref="InputException">There is no such variable, or the value is not finite.</exception>
    public Model WithInitial(string name, double value)
    {
        int index = VariableIndex(name);
        Model moved = new(Releasing([Variables[index]]), equations, ParameterValues, InitialValues.SetItem(index, Finite(name, value)));
        return TotalNames.IsEmpty ? moved : moved.WithTotals();
    }

    /// <summary>
    /// Turns a variable, a computed quantity such as a stimulus, or the time <c>t</c>, into a parameter at its initial
    /// value.
    /// </summary>
    /// <exception cref="InputException">There is no such name, or it is the only variable.</exception>
    public Model Freeze(string name)
    {
        if (Find(Frozen, name) >= 0)
            return this;
        if (IsTime(name))
            return new(notes, equations.Freeze(-1, TimeName, StartTime), ParameterValues.Add(StartTime), InitialValues);
        if (Computed(name) is { } quantity)
            return FreezeComputed(quantity);
        int index = VariableIndex(name);
        if (Variables.Length == 1)
            throw new InputException($"Freezing {Variables[index]} would leave the model without a variable.");
        double value = InitialValues[index];
        return new(notes, equations.Freeze(index, Variables[index], value), ParameterValues.Add(value), InitialValues.RemoveAt(index));
    }

    /// <summary>The range that the file suggests for a parameter: its default range, or else <c>parmin</c> and <c>parmax</c>.</summary>
    /// <exception cref="InputException">There is no such parameter.</exception>
    public ParameterRange? RangeOf(string parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        if (Totals.IsName(this, parameter))
            return null;
        string name = Parameters[ParameterIndex(parameter)];
        return DefaultRange?.Name == name ? DefaultRange : notes.AutoRange(name);
    }

    /// <summary>False for a parameter that decides which terms exist.</summary>
    internal bool IsAdjustable(int parameter) => Definitions[Role.Parameter].ElementAtOrDefault(parameter)?.Structural is null;

    /// <summary>A variable's place in <see cref="Variables"/>, and so in every state.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public int VariableIndex(string name)
    {
        if (Find(Variables, name) is >= 0 and int index)
            return index;
        if (Find(Parameters, name) >= 0)
            throw new InputException($"{Names.Quote(name)} is a parameter, not a variable: --set changes it.");
        if (Computed(name) is not null)
            throw new InputException($"{Names.Quote(name)} is given by a formula, not a variable.{Names.Suggest(name + "_amount", Variables)}");
        throw Names.Unknown("variable", name, Variables);
    }

    /// <summary>A parameter's place in <see cref="Parameters"/>.</summary>
    /// <exception cref="InputException">There is no such parameter.</exception>
    public int ParameterIndex(string name)
    {
        if (Find(Parameters, name) is >= 0 and int index)
            return index;
        if (Find(Variables, name) >= 0 || IsTime(name))
            throw new InputException($"{Names.Quote(name)} is a variable, not a parameter: --freeze {name} makes it one.");
        if (Computed(name) is not null)
            throw new InputException($"{Names.Quote(name)} is given by a formula, not a parameter: --freeze {name} makes it one.");
        throw Names.Unknown("parameter", name, Parameters);
    }

    /// <summary>The same model with other initial values. Those that change no longer follow the parameters.</summary>
    internal Model WithInitials(ImmutableArray<double> values) =>
        new(Releasing(Variables.Where((_, i) => values[i] != InitialValues[i])), equations, ParameterValues, values);

    internal Model WithTimeUnit(string unit) =>
        new(notes with { Units = new(notes.Units, notes.Units.Comparer) { [TimeName] = unit } }, equations, ParameterValues, InitialValues);

    /// <summary>The same model with initial values that stay as they are when a parameter is set.</summary>
    internal Model WithFixedInitials() =>
        InitialFormulas.Count == 0 ? this : new(Releasing(Variables), equations, ParameterValues, InitialValues);

    /// <summary>Adds or sets the parameter of a total, and leaves the initial values as they are.</summary>
    internal Model WithTotal(string name, double value) => Names.Find(Parameters, name) is >= 0 and int index
        ? new(notes, equations, ParameterValues.SetItem(index, value), InitialValues)
        : new(notes, equations.WithTotal(name, value), ParameterValues.Add(value), InitialValues);

    internal Model Restated(ImmutableArray<string> variables, Node[] rates, Node[] outputs, double[] initial, OutputReading reading) =>
        new(Releasing(variables), equations.Restated(variables, rates, outputs, reading), ParameterValues, [.. initial]);

    /// <summary>Refuses a model that has no equilibria.</summary>
    internal void RequireAutonomous()
    {
        if (HasEvents)
            throw Refusal(Events[0].Place, "Its state jumps, which simulate, diagram and prc allow for, but this analysis does not.");
        if (UsesTime)
            throw new InputException(
                $"The equations depend on the time t, so they have no equilibria or free-running cycles. Use simulate, or {FreezeAdvice}.");
    }

    /// <summary>Refuses a map, for something that only differential equations have.</summary>
    internal void RequireContinuousTime(string subject, string advice = "Use simulate, equilibria, or a diagram in one parameter.")
    {
        if (IsMap)
            throw new InputException($"{Name} is a map, and {subject} needs differential equations. {advice}");
    }

    /// <summary>An evaluator of the right-hand side, for one thread.</summary>
    internal VectorField Field(params int[] freeParameters) => new(equations.Field(freeParameters), ParameterValues, InitialValues);

    /// <summary>An evaluator of <see cref="Outputs"/>, for one thread.</summary>
    internal VectorField OutputField(params int[] freeParameters) =>
        new(equations.Field(freeParameters, ofOutputs: true), ParameterValues, InitialValues);

    /// <summary>
    /// An evaluator of other formulas: parts of this model's <see cref="Events"/>, a <see cref="Formula"/> or a
    /// <see cref="Condition"/>.
    /// </summary>
    internal VectorField Compile(Node[] formulas, params int[] freeParameters) =>
        new(new CompiledField(equations, formulas, [.. freeParameters]), ParameterValues, InitialValues);

    /// <summary>
    /// Reads a formula over the model's names and outputs, with the usual precedence and with step(t0) and pulse(t0,
    /// t1).
    /// </summary>
    internal Node Formula(string text) => equations.Read(text);

    /// <summary>The same, with some further names.</summary>
    internal Node FormulaWith(string text, (string Name, Node Value)[] further) => equations.Read(text, further);

    /// <summary>Reads inequalities, perhaps joined by &amp; and |, as a continuous margin that is positive where they hold.</summary>
    internal Node Condition(string text)
    {
        lock (Graph)
        {
            return Switching.Margin(Formula(text)) ?? throw new InputException(
                $"The condition {Names.Quote(text)} must be an inequality in the model's names, such as '{Variables[0]}>0.5'.");
        }
    }

    private static Model Read(SourceText source, string name, List<Setting> held)
    {
        ParsedModel parsed = OdeReader.Read(source, name, held);
        var equations = new Equations(parsed.Definitions)
        {
            Variables = parsed.Variables,
            Parameters = parsed.Parameters,
            TypicalValues = parsed.ParameterValues,
            Rates = parsed.Rates,
            OutputNames = parsed.OutputNames,
            Outputs = parsed.Outputs,
            Events = parsed.Events,
            Constraints = parsed.Constraints,
            Frozen = parsed.Parameters[^held.Count..],
        };
        return new(parsed.Notes, equations, parsed.ParameterValues, parsed.InitialValues);
    }

    /// <summary>The notes with the initial values of some variables no longer tied to the parameters.</summary>
    private ModelNotes Releasing(IEnumerable<string> variables) =>
        InitialFormulas.Count == 0 ? notes : notes with { Starts = notes.Starts.Release(variables) };

    private static double Finite(string name, double value) =>
        double.IsFinite(value) ? value : throw new InputException($"The value of {name} must be a finite number.");
}
