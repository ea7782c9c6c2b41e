using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Reporting.Summaries;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Reporting.Explore;

/// <summary>The state from which a run starts. The conserved totals are part of a diagram's setting, so the state is made to have them.</summary>
internal static class RunStart
{
    // A run from an equilibrium starts this share of the way to the initial values, which keeps conserved totals and signs.
    private const double Nudge = 0.02;

    // Totals that differ by less than this part of their terms are equal.
    private const double SameTotal = 1e-7;

    // The share of the largest variable with which one at zero takes part, so that it can grow.
    private const double LeastShare = 1e-9;

    public static ImmutableArray<double> Beside(Model model, ImmutableArray<double> equilibrium)
    {
        ImmutableArray<double> toward = model.InitialValues;
        bool startsThere = equilibrium.Zip(toward).All(pair => Math.Abs(pair.First - pair.Second) <= Nudge * Nudge * Math.Abs(pair.Second));
        if (startsThere)
            toward = toward.SetItem(0, toward[0] == 0 ? 1 : 2 * toward[0]);
        return [.. equilibrium.Zip(toward, (from, to) => double.Lerp(from, to, Nudge))];
    }

    /// <summary>
    /// The model started at a state, whose variables move in proportion to their sizes to give the model's totals. Those that are
    /// held do not move. If the others cannot make up the totals and keep their signs, the state stays as it is given.
    /// </summary>
    public static Model At(Model model, ImmutableArray<double> state, ImmutableArray<int> held)
    {
        Model given = model.WithInitials(state);
        if (model.TotalNames.IsEmpty)
            return given;
        IReadOnlyList<Total> totals = Totals.Of(model);
        double least = LeastShare * Math.Max(state.Max(Math.Abs), model.InitialValues.Max(Math.Abs));
        bool IsFixed(int i) => held.Contains(i) || totals.Any(total => total.Bound.ContainsKey(i));
        var sizes = CreateMatrix.Diagonal([.. state.Select((value, i) => IsFixed(i) ? 0 : Math.Abs(value) + least)]);
        var weights = CreateMatrix.DenseOfRowArrays(totals.Select(total => total.Weights));
        var lacking = CreateVector.DenseOfEnumerable(totals.Select(total => ValueOf(model, total.Name) - total.ValueIn(given)));
        var moves = sizes * weights.Transpose() * ((weights * sizes * weights.Transpose()).PseudoInverse() * lacking);

        Model moved = model.WithInitials([.. state.Zip(moves, (value, move) => value + move)]).WithTotals();
        bool keepsSigns = state.Select((value, i) => value < 0 || moved.InitialValues[i] >= -least).All(keeps => keeps);
        return keepsSigns && !Changed(model, moved).Any() ? moved : given.WithTotals();
    }

    /// <summary>Says so if a run has other totals than the diagram.</summary>
    public static string? RemarkOn(Model model, Model started)
    {
        string Describe(Total total) => $"{total.Describe(model.Variables)} is {Digits.Show(ValueOf(started, total.Name), 5)}, "
            + $"not {Digits.Show(ValueOf(model, total.Name), 5)}";
        return Changed(model, started).Select(Describe).ToArray() is [_, ..] changes
            ? $"From this start the conserved {string.Join("; ", changes)}, so the diagram does not apply to this run."
            : null;
    }

    private static double ValueOf(Model model, string total) => model.ParameterValues[model.ParameterIndex(total)];

    private static IEnumerable<Total> Changed(Model model, Model started) =>
        from total in model.TotalNames.IsEmpty ? [] : Totals.Of(model)
        let terms = total.Weights.Zip(started.InitialValues, (weight, value) => Math.Abs(weight * value)).Sum()
        where Math.Abs(ValueOf(started, total.Name) - ValueOf(model, total.Name)) > SameTotal * terms
        select total;
}
