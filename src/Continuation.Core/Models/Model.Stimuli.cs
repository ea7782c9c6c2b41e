using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation;

// The variants of a model that lead to what it is after its stimuli.
public sealed partial class Model
{
    /// <summary>The value of the time, if that has been made a parameter.</summary>
    internal double? FrozenTime => Find(Frozen, TimeName) < 0 ? null : ParameterValues[ParameterIndex(TimeName)];

    /// <summary>The parameters that events set.</summary>
    internal int[] EventParameters =>
        [.. Events.SelectMany(jump => jump.Targets).Where(target => target.Op == Op.Parameter).Select(target => target.Index).Distinct()];

    /// <summary>The same model with a frozen time running again.</summary>
    internal Model Thawed() => new(notes, equations.Thaw(ParameterIndex(TimeName)), ParameterValues, InitialValues);

    /// <summary>Why an event prevents an analysis, and the option that would remove it.</summary>
    internal InputException Refusal(string place, string reason = "Its trigger is no inequality, so no cycle can be followed through it.")
    {
        Node condition = Events.First(jump => jump.Place == place).Condition;
        string[] read = [.. Walk.InOrder(condition).Where(leaf => leaf.Op == Op.Variable).Select(leaf => Variables[leaf.Index])];
        string[] options = [.. read.Concat(condition.DependsOn(Uses.Time) ? [TimeName] : []).Select(name => $"--freeze {name}")];
        string advice = options.Length is 0 or > MostToFreeze || read.Length == Variables.Length
            ? ""
            : $" With {string.Join(' ', options)}, what it watches is a parameter and the rest can be analysed.";
        return new($"The model has a global event on {place}. {reason}{advice}");
    }

    internal Model WithEvents(ImmutableArray<ModelEvent> events) =>
        new(notes, equations.With(Rates, events), ParameterValues, InitialValues);

    /// <summary>Other formulas and values for the same names. The initial values no longer follow the parameters.</summary>
    internal Model Rewritten(
        Node[] rates, Node[] outputs, ImmutableArray<ModelEvent> events, ImmutableArray<double> values, ImmutableArray<double> initial) =>
        new(Releasing(Variables), equations.With(rates, events, outputs), values, initial);
}
