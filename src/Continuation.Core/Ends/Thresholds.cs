using Continuation.Expressions;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>
/// The surfaces of a hybrid model, as values that rise through zero there: the conditions of its resets, and then its jumps.
/// It serves one thread.
/// </summary>
internal sealed class Thresholds
{
    private readonly Problem problem;
    private readonly bool[] barriers;

    public Thresholds(Problem problem)
    {
        this.problem = problem;
        var (model, formulation) = (problem.Model, problem.Formulation!);
        (barriers, ResetCount) = (formulation.Barriers, model.Events.Length);
        lock (model.Graph)
        {
            Node[] levels = [.. model.Events.Select(reset => reset.Condition), .. formulation.Jumps.Select(jump => Switching.ValueOf(jump)!)];
            Field = model.Compile([.. levels], problem.Free);
        }
    }

    public VectorField Field { get; }

    public int Count => Field.FormulaCount;

    public int ResetCount { get; }

    public bool HasBarriers => barriers.Contains(true);

    /// <summary>Null for a model that has none.</summary>
    public static Thresholds? Of(Problem problem) => (problem.Plain ?? problem) is { IsHybrid: true } plain ? new(plain) : null;

    public double[] Levels(ReadOnlySpan<double> state, ReadOnlySpan<double> parameters)
    {
        var levels = new double[Count];
        Field.SetFree(parameters);
        Field.Evaluate(state, levels);
        return levels;
    }

    /// <summary>Positive if a state is before every barrier. The parameters are at the end of the vector.</summary>
    public double Clearance(double[] u) => Nearest(u) is >= 0 and int k ? -Levels(u)[k] : double.PositiveInfinity;

    /// <summary>The barrier with the highest level at a state, or -1 if there is none.</summary>
    public int Nearest(double[] u)
    {
        double[] levels = Levels(u);
        return HasBarriers ? Enumerable.Range(0, ResetCount).Where(k => barriers[k]).MaxBy(k => levels[k]) : -1;
    }

    /// <summary>Positive if an orbit is before every barrier and crosses no other surface, given the range of each level on it.</summary>
    public double Clearance(double[] least, double[] most) =>
        most.Select((highest, k) => k < ResetCount && barriers[k] ? -highest : Math.Max(least[k], -highest)).Min();

    private double[] Levels(double[] u) => Levels(u.AsSpan(0, problem.Dimension), u.AsSpan(^problem.Ranges.Length));
}
