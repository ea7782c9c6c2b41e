using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation;

// The options of a file that apply to a simulation alone: a negative step, and folded variables.
public sealed partial class Model
{
    // A variable is folded up only from this share of the period below zero, so that one at rest there stays.
    private const double FoldSlack = 1e-9;

    /// <summary>Whether the file asks for simulations to run backward in time.</summary>
    internal bool RunsBackward => !IsMap && notes.Option("dt") < 0;

    /// <summary>
    /// The model that <see cref="RunsBackward"/> is simulated by: its time is minus that of this one.
    /// </summary>
    internal Model Reversed()
    {
        ModelNotes mirrored = notes with { IsReversed = true, Options = [.. notes.Options, new("t0", -StartTime)] };
        return new(mirrored, equations.Reversed(), ParameterValues, InitialValues);
    }

    /// <summary>The file's time at a time of this model. They differ if it is <see cref="Reversed"/>.</summary>
    internal double TrueTime(double time) => notes.IsReversed ? 0 - time : time;

    /// <summary>
    /// The model with its folded variables kept within their period: by events, or in a map's equations.
    /// </summary>
    internal Model Folded()
    {
        (ImmutableArray<string> names, double period) = notes.Folding;
        int[] folded = [.. names.Select(name => Variables.IndexOf(name)).Where(index => index >= 0)];
        if (folded.Length == 0)
            return this;
        lock (Graph)
        {
            Node turn = Graph.Constant(period);
            if (IsMap)
            {
                Node[] next = [.. Rates.Select((rate, i) => folded.Contains(i) ? rate.Apply(Op.Mod, turn) : rate)];
                return new(notes, equations.With(next, Events), ParameterValues, InitialValues);
            }

            IEnumerable<ModelEvent> folds = folded.Select(i => FoldOf(Graph.Variable(i), turn, Variables[i]));
            IEnumerable<double> initial = InitialValues.Select(
                (value, i) => folded.Contains(i) ? ScalarMath.Apply(Op.Mod, value, period, 0) : value);
            return new(notes, equations.With(Rates, [.. Events, .. folds]), ParameterValues, [.. initial]);
        }
    }

    private static ModelEvent FoldOf(Node variable, Node turn, string name)
    {
        Node outside = (variable - turn).Apply(Op.Max, (-FoldSlack * turn) - variable);
        return new($"the option fold={name}", 1, outside, [variable], [variable.Apply(Op.Mod, turn)], Stop: null)
        {
            IsFold = true,
        };
    }
}
