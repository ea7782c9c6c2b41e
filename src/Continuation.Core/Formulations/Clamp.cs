using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation.Formulations;

/// <summary>An event that puts a variable back on a bound as it crosses it. It has no effect on solutions that stay inside.</summary>
internal sealed record Clamp(string Place, string Variable, double Bound, bool IsUpper)
{
    // A value within this relative distance of the bound is on it.
    private const double Rounding = 1e-9;

    /// <summary>Null unless the event is a clamp whose bound does not depend on the time or on a varied parameter.</summary>
    public static Clamp? Of(ModelEvent jump, Model model, ImmutableArray<ParameterRange> ranges)
    {
        if (jump is not { Direction: not 0, Targets: [{ Op: Op.Variable } target], Values: [{ IsParametric: true } value] })
            return null;
        bool Moves(Node leaf) => leaf.Op == Op.Time || (leaf.Op == Op.Variable && leaf != target)
            || (leaf.Op == Op.Parameter && ranges.Any(range => model.ParameterIndex(range.Name) == leaf.Index));
        if (Walk.InOrder([jump.Condition, value]).Exists(Moves))
            return null;
        double At(Node formula, double x) => Walk.Value(formula, leaf => leaf == target ? x : model.ParameterValues[leaf.Index]);
        double bound = At(value, 0), offset = Math.Max(Rounding * Math.Abs(bound), double.Epsilon);
        bool above = jump.Direction * At(jump.Condition, bound + offset) > 0;
        bool below = jump.Direction * At(jump.Condition, bound - offset) > 0;
        return above == below ? null : new(jump.Place, model.Variables[target.Index], bound, above);
    }

    /// <summary>Whether a solution of a model, with these extremes, goes beyond the bound.</summary>
    public bool IsPassed(Model model, ImmutableArray<double> least, ImmutableArray<double> most)
    {
        int i = model.Variables.IndexOf(Variable);
        if (i < 0)
            return false;
        double excess = IsUpper ? most[i] - Bound : Bound - least[i];
        double size = Math.Max(Math.Abs(Bound), Math.Max(Math.Abs(most[i]), Math.Abs(model.InitialValues[i])));
        return excess > Rounding * size;
    }

    public override string ToString() => $"the bound {Variable} = {NumberText.Show(Bound)} of the event on {Place}";
}
