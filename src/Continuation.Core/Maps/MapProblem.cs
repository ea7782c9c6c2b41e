using System.Collections.Immutable;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>A map f with its varied parameters. A solution is a vector of the points of one period, one after another, and then those.</summary>
/// <param name="Map">The map.</param>
/// <param name="Problem">The problem of x' = f(x) - x, so that whatever seeks equilibria, sizes and poles serves the map too.</param>
internal record MapProblem(Model Map, Problem Problem)
{
    /// <summary>The longest step along a branch of fixed points, in their frame.</summary>
    protected const double FixedPointStep = 0.05;

    // Where two points of an orbit pass each other, a picture needs shorter steps to draw the crossing.
    private const double PeriodicPointStep = 0.015;

    /// <summary>The number of unknowns for each point.</summary>
    public virtual int Dimension => Problem.Dimension;

    /// <summary>
    /// For each variable that is an angle, the length of its turn; 0 for the others. States that differ by turns are the
    /// same.
    /// </summary>
    public virtual double[] Turns => Problem.Formulation!.Turns;

    public ParameterRange Range => Problem.Ranges[0];

    public virtual SpecialKind FoldKind => SpecialKind.SN;

    public virtual SpecialKind BranchPointKind => SpecialKind.BP;

    public virtual SpecialKind CuspKind => SpecialKind.CP;

    /// <summary>Whether the map is given by formulas, so that it has exact derivatives of any order and a periodicity can be read off.</summary>
    public virtual bool HasFormulas => true;

    /// <summary>The longest step in the parameter, as a part of the range: a straight branch still gets fifty points.</summary>
    public virtual double LongestParameterStep => 0.02;

    public static MapProblem Pose(
        Model map, ImmutableArray<ParameterRange> ranges, IProgress<DiagramProgress>? progress = null, CancellationToken cancellation = default)
    {
        // A value of no significance, since a round one may make the equations degenerate.
        const double Generic = 0.529;
        using CancellationScope preparing = CancellationScope.Preparing();
        _ = CheckedDisplacement(ranges.Aggregate(map, (moved, range) => moved.WithParameter(range.Name, range.At(Generic))));
        return new(map, ProblemSetup.Pose(new(map, ranges), ModelCopy.Displacement(map), ranges, progress, cancellation));
    }

    /// <summary>The map that a problem in f(x) - x stands for, which may be a slice of a plane.</summary>
    public static MapProblem Of(Problem problem)
    {
        Model map = problem.Formulation!.Original;
        foreach (var (k, value) in problem.Model.ParameterValues.Index())
        {
            if (value != map.ParameterValues[k])
                map = map.WithParameter(map.Parameters[k], value);
        }
        return new(map, problem);
    }

    /// <summary>The equations x' = f(x) - x of a map that can have isolated fixed points.</summary>
    public static Model CheckedDisplacement(Model map)
    {
        MemoryNeed.CheckDense(map, "The fixed points of a map");
        if (map.HasEvents)
            throw new InputException($"The map has a global event on {map.Events[0].Place}, which is not supported. Write the reset with if-then-else.");
        if (map.UsesTime)
            throw new InputException("The map depends on the time t, so it has no fixed points. Use simulate, or --freeze t to hold time fixed.");
        Model displacement = ModelCopy.Displacement(map);
        return displacement.ConservedQuantity is not { } quantity ? displacement : throw new InputException(
            $"The map conserves {quantity}, so its fixed points are not isolated. "
            + "Make the total a parameter and use it to eliminate one variable, or --freeze a variable that never changes.");
    }

    /// <summary>The solution that a result stands for, at a value of the parameter.</summary>
    public static double[] Solution(BranchPoint point, double parameter) => point.Cycle switch
    {
        { Segments: { } segments } => [.. segments, parameter],
        { Orbit: { } orbit } => [.. Enumerable.Range(0, orbit.Times.Length - 1).SelectMany(k => orbit.Values.Select(row => row[k])), parameter],
        _ => [.. point.State, parameter],
    };

    /// <summary>The same solution, run through twice.</summary>
    public static double[] Twice(double[] u) => [.. u[..^1], .. u];

    public VectorField NewField() => Map.Field(Problem.Free);

    public virtual PeriodicPointSystem NewSystem(int period) => new IterateSystem(this, period);

    public virtual BranchKind KindOf(int period) => period == 1 ? BranchKind.Equilibrium : BranchKind.Cycle;

    public virtual Signature NewSignature(int period) => new(Problem, KindOf(period));

    /// <summary>The longest step along a branch, in its frame.</summary>
    public virtual double LongestStep(int period) => period == 1 ? FixedPointStep : PeriodicPointStep;

    /// <summary>Makes the end rules that only this kind of map needs on a branch.</summary>
    public virtual Func<TracedBranch, EndRule[]> OwnEndRules(PeriodicPointSystem system)
    {
        var poles = new Poles(Problem);
        return _ => [new PoleCrossing(poles)];
    }

    public virtual StronglyRepelling RepellingLimit(int period) => StronglyRepelling.OfMap(period);

    /// <summary>The definition of a branch, with what this kind of map adds to it.</summary>
    public virtual BranchDefinition AdaptBranch(BranchDefinition definition, PeriodicPointSystem system) => definition;

    /// <summary>The same for a curve in two parameters.</summary>
    public virtual BranchDefinition AdaptCurve(BranchDefinition definition, MapCurveSystem system) => definition;

    /// <summary>The bifurcation in a bracket whose test function changes sign with no zero in sight, if this kind of map allows one.</summary>
    public virtual Bifurcation? SteepCrossing(PeriodicPointSystem system, Bracket bracket, SpecialKind kind) => null;

    /// <summary>The size against which one unknown of a point is measured.</summary>
    public virtual double ScaleOf(int unknown, double value) => Math.Max(Math.Abs(value), Problem.Scales[unknown]);

    /// <summary>Takes whole turns out of a difference between states.</summary>
    public void Reduce(Span<double> difference)
    {
        for (int at = 0; at < difference.Length; at++)
        {
            if (Turns[at % Dimension] is > 0 and var turn)
                difference[at] = Math.IEEERemainder(difference[at], turn);
        }
    }

    /// <summary>Brings the angles of some states within half a turn of another's.</summary>
    public void Wrap(Span<double> states, ReadOnlySpan<double> home)
    {
        for (int at = 0; at < states.Length; at++)
        {
            if (Turns[at % Dimension] is > 0 and var turn)
                states[at] -= turn * Math.Round((states[at] - home[at % Dimension]) / turn);
        }
    }

    public int PeriodOf(double[] u) => (u.Length - Problem.Ranges.Length) / Dimension;

    /// <summary>The time that a solution takes.</summary>
    public virtual double DurationOf(double[] u) => PeriodOf(u);

    /// <summary>The same solution, begun so many points later.</summary>
    public double[] Shifted(double[] u, int points) =>
        [.. u[(points * Dimension)..^Problem.Ranges.Length], .. u[..(points * Dimension)], .. u[^Problem.Ranges.Length..]];

    /// <summary>The mean of the equal parts of a solution: a guess for one of a shorter period.</summary>
    public double[] Folded(double[] u, int period)
    {
        int length = period * Dimension, parts = PeriodOf(u) / period;
        var mean = new double[length + 1];
        for (int at = 0; at < u.Length - 1; at++)
            mean[at % length] += u[at] / parts;
        mean[^1] = u[^1];
        return mean;
    }
}
