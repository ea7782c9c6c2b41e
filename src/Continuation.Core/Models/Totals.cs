using System.Collections.Immutable;
using System.Globalization;
using Continuation.Expressions;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Models;

/// <summary>
/// A model's conserved totals as parameters. Their values always agree with the initial values: changing either changes
/// the other.
/// </summary>
internal static class Totals
{
    private const string Stem = "total";

    // A weight below this fraction of a law's greatest is rounding.
    private const double Rounding = 1e-10;

    /// <summary>In a form that does not depend on how they were found, and with positive weights where that is easily had.</summary>
    public static IReadOnlyList<Total> Of(Model model)
    {
        // A map's formulas are no rates, so sums of them that vanish conserve nothing.
        if (model.IsMap)
            return [];
        double[][] laws = Canonical(Conservation.Laws(model, model.HasDelays ? DelayedTerms.Distorted(model.Rates) : model.Rates));
        (Node Flux, Node? Bound)[] buffers = Buffers.Of(model);
        if (Array.TrueForAll(buffers, buffer => buffer.Bound is null))
            return [.. laws.Select((law, k) => new Total(NameOf(model, k), law))];

        // Each law must be solved for a variable of its own, and only one without a buffer will do.
        double[][] wider = Canonical(Conservation.Laws(model, Array.ConvertAll(buffers, buffer => buffer.Flux)));
        bool IsOwn(double[] law, int i) => buffers[i].Bound is null && Array.TrueForAll(wider, other => (other[i] != 0) == (other == law));
        bool countsBound = wider.Length > laws.Length && Array.TrueForAll(wider, law => Enumerable.Range(0, law.Length).Any(i => IsOwn(law, i)));
        return [.. (countsBound ? wider : laws).Select((law, k) => new Total(NameOf(model, k), law)
        {
            Bound = Enumerable.Range(0, law.Length).Where(i => countsBound && law[i] != 0 && buffers[i].Bound is not null)
                .ToDictionary(i => i, i => buffers[i].Bound!),
        })];
    }

    /// <summary>Whether a name has the form of a total's, and is none of the file's own.</summary>
    public static bool IsName(Model model, string name) =>
        name.StartsWith(Stem, StringComparison.OrdinalIgnoreCase)
        && int.TryParse(name[Stem.Length..].TrimEnd('_'), CultureInfo.InvariantCulture, out int number)
        && Names.Same(name, NameOf(model, number - 1));

    public static Model AddedTo(Model model, IReadOnlyList<Total> totals) =>
        totals.Aggregate(model, (extended, total) => extended.WithTotal(total.Name, total.ValueIn(model)));

    /// <summary>
    /// Initial values with another value of one total, and the same of the others. Each unbuffered variable moves in
    /// proportion to its size.
    /// </summary>
    public static ImmutableArray<double> InitialValuesFor(Model model, IReadOnlyList<Total> totals, string name, double value)
    {
        // So that a total of zero can grow.
        const double LeastShare = 1e-9;
        double largest = model.InitialValues.Max(Math.Abs);
        double[] sizes = [.. model.InitialValues.Select((initial, i) =>
            totals.Any(total => total.Bound.ContainsKey(i)) ? 0 : Math.Abs(initial) + (LeastShare * (largest > 0 ? largest : 1)))];
        var gram = CreateMatrix.Dense(
            totals.Count, totals.Count, (j, k) => totals[j].WeightedSum(totals[k].Weights.Zip(sizes, (weight, size) => weight * size)));
        var wanted = CreateVector.Dense(
            totals.Count, k => Names.Same(totals[k].Name, name) ? value - totals[k].ValueIn(model) : 0);
        var factors = gram.Solve(wanted);
        double Shift(int i) => sizes[i] * totals.Select((total, k) => factors[k] * total.Weights[i]).Sum();
        return [.. model.InitialValues.Select((initial, i) => initial + Shift(i))];
    }

    private static string NameOf(Model model, int index)
    {
        string name = Stem + (index + 1);
        while (model.HasOwnName(name))
            name += "_";
        return name;
    }

    /// <summary>The reduced echelon form, in which a law with negative weights then takes in others that cancel them.</summary>
    private static double[][] Canonical(List<double[]> found)
    {
        double[][] laws = [.. found];
        for (int k = 0, column = 0; k < laws.Length; column++)
        {
            int best = Enumerable.Range(k, laws.Length - k).MaxBy(row => Math.Abs(laws[row][column]));
            if (laws[best][column] == 0)
                continue;
            (laws[k], laws[best]) = (laws[best], laws[k]);
            for (int other = 0; other < laws.Length; other++)
                laws[other] = other == k ? laws[k] : Sum(laws[other], -laws[other][column] / laws[k][column], laws[k]);
            laws[k] = Sum(new double[laws[k].Length], 1 / laws[k][column], laws[k]);
            k++;
        }

        // A law plus each multiple of another that cancels one of its negative weights.
        IEnumerable<double[]> Combinations(int k) =>
            from other in laws.Where((_, place) => place != k)
            from i in Enumerable.Range(0, other.Length)
            where other[i] > 0 && laws[k][i] < 0
            select Sum(laws[k], -laws[k][i] / other[i], other);
        static int Negatives(double[] law) => law.Count(weight => weight < 0);
        for (int k = 0; k < laws.Length; k++)
        {
            while (Negatives(laws[k]) > 0 && Combinations(k).MinBy(Negatives) is { } better && Negatives(better) < Negatives(laws[k]))
                laws[k] = better;
        }
        return [.. laws.Select(law => Sum(new double[law.Length], 1 / law.Where(weight => weight != 0).Min(Math.Abs), law))];
    }

    /// <summary>What cancels is made zero, and what is whole but for rounding is made whole.</summary>
    private static double[] Sum(double[] law, double factor, double[] other) => [.. law.Zip(other, (a, b) => (a + (factor * b)) switch
    {
        var sum when Math.Abs(sum) <= Rounding * Math.Abs(a) => 0,
        var sum when Math.Abs(sum - Math.Round(sum)) < Rounding * Math.Abs(sum) => Math.Round(sum),
        var sum => sum,
    })];
}
