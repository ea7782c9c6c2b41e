using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Models.Reading;

namespace Continuation;

// How names are looked up, and how computed quantities are frozen.
public sealed partial class Model
{
    // A message advises freezing at most this many quantities.
    private const int MostToFreeze = 6;

    /// <summary>"t", unless the model has something else of that name.</summary>
    internal string TimeName => Definitions.TimeName;

    /// <summary>Tells apart the model's names as it spells them.</summary>
    internal StringComparer NameComparer => Definitions.Comparer;

    /// <summary>How the equations can be made autonomous, for a message: the options, and what they do.</summary>
    internal string FreezeAdvice
    {
        get
        {
            List<Definition> sources = Inputs.IsEmpty ? TimeSources.Of(equations.Definitions) : [];
            if (sources.Count is 0 or > MostToFreeze)
                return $"--freeze {TimeName} to hold time fixed as a parameter (--set {TimeName}=VALUE chooses when)";
            string values = string.Join(" and ", sources.Select(source => NumberText.Show(ValueAtStart(source))));
            return string.Join(' ', sources.Select(source => $"--freeze {source.Title}")) + (sources.Count == 1
                ? $" to make a parameter of the quantity that brings in the time. It is then {values}, its value at the start, unless it is set or varied"
                : $" to make parameters of the quantities that bring in the time. They are then {values}, their values at the start, "
                    + "unless they are set or varied");
        }
    }

    /// <summary>
    /// A name as the model spells it, such as "membrane.V" for "v". An exact match wins over one that ignores case.
    /// A name that the model lacks is returned as it is.
    /// </summary>
    /// <exception cref="InputException">Several names fit equally well.</exception>
    public string FullName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (Definitions.Table?.Find(name) is { } title)
            return title;
        ImmutableArray<string> all = [.. Variables, .. Parameters, .. Outputs];
        return Names.Find(all, name) is >= 0 and int index ? all[index] : name;
    }

    /// <summary>The unit of a variable, parameter or output, if the model gives one.</summary>
    public string? UnitOf(string name) => notes.Units.GetValueOrDefault(Title(name));

    /// <summary>
    /// How an axis should show a name, such as "g_K", if the model says. A name with a dot is cut to its last part, if
    /// that is enough.
    /// </summary>
    internal string? SymbolOf(string name)
    {
        if (LabelOf(name) is { } label)
            return label;
        string bare = NameTable.Bare(name);
        return bare != name && Definitions.Table?.Matches(bare) is [var only] && only == name ? bare : null;
    }

    /// <summary>What the model's text itself gives as a name's symbol.</summary>
    internal string? LabelOf(string name) => notes.Symbols.GetValueOrDefault(name);

    /// <summary>The place in a list of the model's names of the one that a user means, or -1.</summary>
    internal int Find(ImmutableArray<string> names, string name) =>
        Definitions.Table?.Find(name) is { } title ? names.IndexOf(title) : Names.Find(names, name);

    /// <summary>Whether the file or a frozen variable has taken a name.</summary>
    internal bool HasOwnName(string name) => Names.Find(TotalNames, name) < 0 && (Definitions.Table?.Matches(name) is [_, ..]
        || Names.Find(Parameters, name) >= 0 || Names.Find(Variables, name) >= 0 || Computed(name) is not null);

    private Definitions Definitions => equations.Definitions;

    private string Title(string name) => Definitions.Table?.Find(name) ?? name;

    private bool IsTime(string name) => NameComparer.Equals(Title(name), TimeName);

    private Definition? Computed(string name) =>
        Definitions.FindTyped(name) is { Role: Role.Fixed or Role.Derived } quantity ? quantity : null;

    private double ValueAtStart(Definition quantity)
    {
        VectorField field = Compile([equations.Carry(quantity.Expression!)]);
        double[] value = [0];
        field.EvaluateAt(StartTime, InitialValues.AsSpan(), value);
        return value[0];
    }

    // The graph has merged the quantity's formula with its surroundings, so the text is read again and all changes are repeated.
    private Model FreezeComputed(Definition quantity)
    {
        double value = ValueAtStart(quantity);
        if (!double.IsFinite(value))
            throw new InputException($"{quantity.Title} cannot be frozen, since its value at the start is not finite.");
        List<Setting> held = [.. Definitions.Held, new(quantity.Name.Text, value)];
        Model model = Read(Definitions.Source!.Again(Text), Name, held);
        model = Frozen.Aggregate(model, (frozen, name) => frozen.Freeze(name));
        model = Inputs.Aggregate(model, (driven, input) => driven.WithInput(input.Key, input.Value));
        double ValueOf(string name) => name == quantity.Title ? value : ParameterValues[Parameters.IndexOf(name)];
        ImmutableArray<double> values = [.. model.Parameters.Select(ValueOf)];
        model = new(notes with { Starts = model.notes.Starts.Release(notes.Starts.Released) }, model.equations, values, InitialValues);
        return TotalNames.IsEmpty ? model : model.WithTotals();
    }
}
