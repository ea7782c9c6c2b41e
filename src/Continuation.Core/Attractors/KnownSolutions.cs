using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>
/// The stable solutions that are known at one parameter value. A simulation ends as soon as it is plainly on its way to one.
/// </summary>
internal sealed class KnownSolutions(Problem problem)
{
    // The period of a rough simulation fits that of its cycle to this part.
    private const double SamePeriod = 0.05;

    // The extremes of one turn, which may be a transient's, must fit to this part of the swing.
    private const double SameTurn = 0.1;

    // Those of a repeat, seen only at the steps of a rough simulation, must fit to this part.
    private const double SameRepeat = 0.15;

    // A doubled cycle keeps to the period and the extent of its parent to so many times these parts.
    private const double Doubled = 3;

    private readonly List<Sink> sinks = [];
    private readonly List<KnownCycle> cycles = [];
    private readonly List<Extent> unsettled = [];

    public bool IsEmpty => sinks.Count + cycles.Count == 0;

    public IEnumerable<Extent> Extents =>
        sinks.Select(sink => Extent.Of(sink.State)).Concat(cycles.Select(cycle => cycle.Middle));

    /// <summary>Where several cycles coexist, another may be nested close beside them.</summary>
    private double Leeway => cycles.Count > 1 ? 0.5 : 1;

    /// <summary>
    /// How often a cycle runs round the one between two neighbours on a branch, from which it may have doubled; 0 if it is
    /// elsewhere.
    /// </summary>
    public static int Turns(double period, Extent extent, Cycle from, Cycle to, double[] scales) =>
        new KnownCycle(from, to, scales).Turns(period, extent, Doubled);

    public void Add(double[] equilibrium) => sinks.Add(new(equilibrium, problem.SizesAt(equilibrium)));

    /// <summary>Adds the cycle between two neighbours on a branch, which may be one.</summary>
    public void Add(Cycle from, Cycle to) => cycles.Add(new(from, to, problem.Scales));

    public void Add(BranchPoint point)
    {
        if (point.Cycle is { } cycle)
            Add(cycle, cycle);
        else
            Add([.. point.State]);
    }

    /// <summary>Adds the extent of a run that has kept moving without a repeat. In the plane it can only have been slow.</summary>
    public void AddUnsettled(Extent extent)
    {
        if (problem.Dimension > 2 || problem.IsHybrid)
            unsettled.Add(extent);
    }

    public int UnsettledLike(Extent extent) =>
        unsettled.Count(other => extent.LiesBetween(other, other, LimitSet.SameExtent, problem.Scales));

    /// <summary>The same solutions, for another thread.</summary>
    public KnownSolutions Copy()
    {
        var copy = new KnownSolutions(problem);
        sinks.ForEach(sink => copy.Add(sink.State));
        copy.cycles.AddRange(cycles);
        copy.unsettled.AddRange(unsettled);
        return copy;
    }

    public bool IsSameAs(KnownSolutions other) => sinks.Count == other.sinks.Count
        && sinks.Zip(other.sinks).All(pair => pair.First.State.SequenceEqual(pair.Second.State))
        && cycles.Select(cycle => cycle.Ends).SequenceEqual(other.cycles.Select(cycle => cycle.Ends))
        && unsettled.SequenceEqual(other.unsettled);

    /// <summary>Whether one turn has the period and the extent of a cycle.</summary>
    public bool HasTurn(double duration, Extent extent) =>
        cycles.Exists(cycle => cycle.Fits(duration, extent, SameTurn, Leeway));

    /// <summary>The same for a repeat, which may span several turns.</summary>
    public bool HasRepeat(double period, Extent extent) =>
        cycles.Exists(cycle => cycle.Turns(period, extent, Leeway) > 0);

    /// <summary>
    /// Whether a state of a flow is within a scaled distance of an equilibrium, and the linearisation there holds.
    /// </summary>
    public bool Captures(ReadOnlySpan<double> state, ReadOnlySpan<double> rates, VectorField field, double reach)
    {
        foreach (Sink sink in sinks)
        {
            if (Vectors.ScaledDistance(state, sink.State, sink.Sizes) < reach && sink.Predicts(state, rates, field))
                return true;
        }
        return false;
    }

    /// <summary>
    /// Its extent is compared as well as its period: all cycles of a forced model have multiples of one, and nested cycles may share theirs.
    /// </summary>
    private sealed class KnownCycle(Cycle from, Cycle to, double[] scales)
    {
        private readonly Extent first = Extent.Of(from), second = Extent.Of(to);

        public (Cycle, Cycle) Ends => (from, to);

        public Extent Middle =>
            new(new Extent(first.Minimum, second.Minimum).Centre, new Extent(first.Maximum, second.Maximum).Centre);

        public bool Fits(double period, Extent extent, double part, double leeway) =>
            Extent.IsBetween(period, from.Period, to.Period, leeway * SamePeriod * period)
            && extent.LiesBetween(first, second, leeway * part, scales);

        public int Turns(double period, Extent extent, double leeway)
        {
            int turns = (int)Math.Max(1, Math.Round(2 * period / (from.Period + to.Period)));
            return Fits(period / turns, extent, SameRepeat, leeway) ? turns : 0;
        }
    }

    /// <summary>
    /// Nearness alone proves nothing, since the typical sizes may be far too large: a few cells beside a state without any
    /// may regrow. What the linearisation leaves out must be small in each rate, and must move the equilibrium by little, as
    /// it does not beside a saddle.
    /// </summary>
    private sealed class Sink(double[] centre, double[] sizes)
    {
        private const double Small = 0.25;

        private readonly double[] remainder = new double[centre.Length];
        private (SparseMatrix Jacobian, double[] Rates, SquareSolver? Factors)? linearization;

        public double[] State => centre;

        public double[] Sizes => sizes;

        public bool Predicts(ReadOnlySpan<double> state, ReadOnlySpan<double> rates, VectorField field)
        {
            var (jacobian, atCentre, factors) = linearization ??= Linearize(field);
            for (int i = 0; i < centre.Length; i++)
            {
                ReadOnlySpan<int> columns = jacobian.Pattern.ColumnsOf(i);
                double linear = 0, size = 0;
                for (int k = 0; k < columns.Length; k++)
                {
                    double term = jacobian.Row(i)[k] * (state[columns[k]] - centre[columns[k]]);
                    (linear, size) = (linear + term, size + Math.Abs(term));
                }
                remainder[i] = rates[i] - atCentre[i] - linear;
                if (!(Math.Abs(remainder[i]) <= Small * size))
                    return false;
            }
            factors?.Solve(remainder);
            return factors is not null
                && Vectors.ScaledSize(remainder, Sizes) <= Small * Vectors.ScaledDistance(state, centre, Sizes);
        }

        private (SparseMatrix, double[], SquareSolver?) Linearize(VectorField field)
        {
            var (jacobian, rates, solver) =
                (new SparseMatrix(field.Sparsity), new double[centre.Length], new SquareSolver(field.Sparsity));
            field.Linearize(centre, rates, jacobian);
            return (jacobian, rates, solver.Factor(jacobian) ? solver : null);
        }
    }
}
