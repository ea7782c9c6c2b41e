using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>An exchange of variables, with changes of sign, that leaves the equations as they are. It maps each solution to another.</summary>
/// <param name="Sources">For each variable, the one whose value it takes.</param>
/// <param name="Signs">With what sign.</param>
internal sealed record Symmetry(int[] Sources, int[] Signs)
{
    // The rates at a state's image must be the rates' image to this part of each.
    private const double Exact = 1e-10;

    // Up to so many variables every pattern of signs is tried.
    private const int AllSignsUpTo = 8;

    private const int MostKept = 12;

    /// <summary>Those among the reflections, and the rotations and reversals of a row of identical cells, at the field's present parameters.</summary>
    public static Symmetry[] Find(VectorField field, double[] scales, bool upToConstants = false)
    {
        int n = scales.Length;
        var random = new SeededRandom(3);
        double[] state = [.. scales.Select(scale => scale * (1 + (random.NextSigned() / 2)))];
        double[] here = new double[n], there = new double[n], constants = new double[n];
        if (upToConstants)
            field.Evaluate(new double[n], constants);
        field.Evaluate(state, here);
        Vectors.AddScaled(here, -1, constants);
        bool Holds(Symmetry symmetry)
        {
            field.Evaluate(symmetry.Image(state), there);
            Vectors.AddScaled(there, -1, constants);
            return symmetry.Image(here).Index().All(rate => Math.Abs(there[rate.Index] - rate.Item) <= Exact * Math.Abs(rate.Item));
        }

        int[] same = [.. Enumerable.Range(0, n)], plus = [.. same.Select(_ => 1)], minus = [.. same.Select(_ => -1)];
        IEnumerable<Symmetry> reflections = n <= AllSignsUpTo
            ? Enumerable.Range(1, (1 << n) - 1).Select(bits => new Symmetry(same, [.. same.Select(i => (bits >> i & 1) == 1 ? -1 : 1)]))
            : [new(same, minus)];
        IEnumerable<Symmetry> exchanges = Exchanges(n).SelectMany(sources => new Symmetry[] { new(sources, plus), new(sources, minus) });
        return [.. reflections.Concat(exchanges).Where(Holds).DistinctBy(symmetry => string.Join(' ', [.. symmetry.Sources, .. symmetry.Signs]))
            .Take(MostKept)];
    }

    /// <summary>Those that hold across the ranges.</summary>
    public static Symmetry[] Of(Problem problem, bool upToConstants = false)
    {
        const double GenericFraction = 0.618;
        VectorField field = problem.NewField();
        field.SetFree([.. problem.Ranges.Select((range, k) => range.AtCoordinate(Math.Pow(GenericFraction, k + 1)))]);
        return Find(field, problem.Scales, upToConstants);
    }

    /// <summary>
    /// Whether it holds at a solution's state and along its orbit. It was found at one state, where a term that breaks it may
    /// have been switched off.
    /// </summary>
    public bool HoldsOn(BranchPoint point, Problem problem)
    {
        const int Samples = 16;
        VectorField field = problem.NewField();
        field.SetFree(point.Parameters.AsSpan());
        double[] here = new double[Sources.Length], there = new double[Sources.Length];
        bool HoldsAt(double[] state)
        {
            field.Evaluate(state, here);
            field.Evaluate(Image(state), there);
            return Vectors.ScaledDistance(Image(here), there, problem.Scales) <= Exact * Vectors.ScaledSize(here, problem.Scales);
        }
        return point.Cycle?.Orbit is not { } orbit ? HoldsAt([.. point.State])
            : Enumerable.Range(0, Samples).All(k => HoldsAt([.. orbit.Values.Select(values => values[k * values.Length / Samples])]));
    }

    /// <summary>The image of an equilibrium or a cycle, in a model without outputs.</summary>
    public BranchPoint Image(BranchPoint point)
    {
        BranchPoint image = point with { State = point.State.IsEmpty ? [] : [.. Image(point.State.AsSpan())] };
        if (point.Cycle is not { } cycle)
            return image;
        double[] one = Image(cycle.Minimum.AsSpan()), other = Image(cycle.Maximum.AsSpan());
        return image with
        {
            Cycle = cycle with
            {
                Minimum = [.. one.Zip(other, Math.Min)],
                Maximum = [.. one.Zip(other, Math.Max)],
                Mean = [.. Image(cycle.Mean.AsSpan())],
                Orbit = cycle.Orbit is null ? null : Image(cycle.Orbit),
            },
        };
    }

    public double[] Image(ReadOnlySpan<double> state)
    {
        var image = new double[Sources.Length];
        for (int i = 0; i < image.Length; i++)
            image[i] = Signs[i] * state[Sources[i]];
        return image;
    }

    public Orbit Image(Orbit orbit) =>
        new(orbit.Times, [.. Sources.Select((source, i) => orbit.Values[source].Select(value => Signs[i] * value).ToImmutableArray())]);

    /// <summary>The variables may be listed cell by cell, or kind by kind.</summary>
    private static IEnumerable<int[]> Exchanges(int n)
    {
        foreach (int cells in Enumerable.Range(2, Math.Max(0, n - 1)).Where(cells => n % cells == 0))
        {
            int size = n / cells;
            foreach (Func<int, int> move in (Func<int, int>[])[cell => (cell + 1) % cells, cell => cells - 1 - cell])
            {
                yield return [.. Enumerable.Range(0, n).Select(i => (move(i / size) * size) + (i % size))];
                yield return [.. Enumerable.Range(0, n).Select(i => (i / cells * cells) + move(i % cells))];
            }
        }
    }
}
