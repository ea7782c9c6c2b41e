using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Continuation.Reporting.Diagrams;

/// <summary>What can be drawn along a branch: a model's variables and then its outputs, numbered together. A value that is not known is NaN.</summary>
internal sealed class Observables
{
    private const string Suffix = "_aux";

    // Each quantity that can be drawn makes an instance. Without this cache the names would cost the square of the number of variables.
    private static readonly ConditionalWeakTable<Model, string[]> Known = [];

    private readonly Model model;
    private readonly int variables;

    public Observables(Model model)
    {
        (this.model, variables) = (model, model.Variables.Length);
        All = ImmutableCollectionsMarshal.AsImmutableArray(
            Known.GetValue(model, named => [.. named.Variables, .. MadeUnique(named.Variables, named.Outputs, named.NameComparer)]));
        Outputs = All[variables..];
    }

    /// <summary>The outputs' names. One that repeats a variable's or an earlier output's has a suffix.</summary>
    public ImmutableArray<string> Outputs { get; }

    public ImmutableArray<string> All { get; }

    /// <summary>The output that the model's file asks for, or else its principal variable.</summary>
    public int Default => Asked is { } index && IsOutput(index) ? index : model.Principal.Index;

    /// <summary>What the model's file would have on a vertical axis, if it says.</summary>
    public int? Asked => new[] { model.Plot.Diagram.Name, model.Plot.Vertical.Name }.OfType<string>()
        .Select(name => (int?)Names.Find(All, name))
        .FirstOrDefault(index => index >= 0);

    /// <summary>Names made to differ from each other and from some that are taken.</summary>
    public static ImmutableArray<string> MadeUnique(IEnumerable<string> taken, IEnumerable<string> names, StringComparer comparer)
    {
        HashSet<string> used = new(taken, comparer);
        return [.. names.Select(name =>
        {
            string free = name;
            for (int tries = 1; !used.Add(free); tries++)
                free = tries == 1 ? name + Suffix : $"{name}{Suffix}{tries}";
            return free;
        })];
    }

    /// <exception cref="InputException">There is no such variable or output.</exception>
    public int IndexOf(string name)
    {
        int index = model.Find(All, name);
        if (index >= 0)
            return index;

        // The model has its own refusals for a parameter, and for a name that is no variable.
        return Outputs.IsEmpty || model.Find(model.Parameters, name) >= 0
            ? model.VariableIndex(name)
            : throw Names.Unknown("variable or output", name, All, "variables and outputs");
    }

    public bool IsOutput(int index) => index >= variables;

    public double At(BranchPoint point, int index) => Pick(point.State, point.Outputs, index);

    public double Minimum(Cycle cycle, int index) => Pick(cycle.Minimum, cycle.OutputMinimum, index);

    public double Maximum(Cycle cycle, int index) => Pick(cycle.Maximum, cycle.OutputMaximum, index);

    public double Mean(Cycle cycle, int index) => Pick(cycle.Mean, cycle.OutputMean, index);

    private double Pick(ImmutableArray<double> ofVariables, ImmutableArray<double> ofOutputs, int index) =>
        index < variables ? ofVariables[index] : ofOutputs.IsEmpty ? double.NaN : ofOutputs[index - variables];
}
