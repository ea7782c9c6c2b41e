using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// The order in which to eliminate the variables of a sparse Jacobian (least fill first, by Markowitz's count), and a
/// storage slot for each entry of the factors. In a neuron model the gates go first and the voltage last, with no fill at all.
/// </summary>
internal sealed class EliminationPlan
{
    private static readonly ConditionalWeakTable<Sparsity, EliminationPlan> Known = [];

    public EliminationPlan(int dimension, ImmutableArray<(int Row, int Column)> pattern, int[]? order = null)
    {
        var rows = new Dictionary<int, int>[dimension];
        var columns = new Dictionary<int, int>[dimension];
        for (int i = 0; i < dimension; i++)
            (rows[i], columns[i]) = ([], []);
        SlotCount = dimension;

        // A diagonal entry's slot is its variable's index.
        int Slot(int row, int column)
        {
            if (row == column)
                return row;
            if (!rows[row].TryGetValue(column, out int slot))
                rows[row][column] = columns[column][row] = slot = SlotCount++;
            return slot;
        }

        EntrySlots = [.. pattern.Select(entry => entry.Column < dimension ? Slot(entry.Row, entry.Column) : -1)];
        List<int> remaining = [.. Enumerable.Range(0, dimension)];
        Pivots = new Pivot[dimension];
        for (int step = 0; step < dimension; step++)
        {
            int k = order?[step] ?? remaining.MinBy(i => rows[i].Count * columns[i].Count);
            if (order is null)
                remaining.Remove(k);
            Link[] below = [.. columns[k].Select(entry => new Link(entry.Key, entry.Value))];
            Link[] right = [.. rows[k].Select(entry => new Link(entry.Key, entry.Value))];
            var updates = new int[below.Length * right.Length];
            for (int at = 0; at < updates.Length; at++)
                updates[at] = Slot(below[at / right.Length].Variable, right[at % right.Length].Variable);
            foreach (Link link in below)
                rows[link.Variable].Remove(k);
            foreach (Link link in right)
                columns[link.Variable].Remove(k);
            Pivots[step] = new(k, below, right, updates);
        }

        UnchangedEntries = new int[SlotCount];
        Array.Fill(UnchangedEntries, -1);
        for (int e = 0; e < EntrySlots.Length; e++)
        {
            if (EntrySlots[e] >= dimension)
                UnchangedEntries[EntrySlots[e]] = e;
        }
        foreach (Pivot pivot in Pivots)
            Array.ForEach(pivot.Updates, slot => UnchangedEntries[slot] = -1);
    }

    public int SlotCount { get; private set; }

    /// <summary>The slot of each entry of the pattern; -1 for derivatives by parameters.</summary>
    public int[] EntrySlots { get; }

    /// <summary>For a slot off the diagonal that no step updates, its entry of the pattern; -1 for any other.</summary>
    public int[] UnchangedEntries { get; }

    public Pivot[] Pivots { get; }

    public SolveSchedule Schedule => field ??= new(this);

    /// <summary>A large model takes the order of its other factorisations, as Markowitz's search costs the square of the size.</summary>
    public static EliminationPlan Of(VectorField field) =>
        Known.GetValue(field.Sparsity, sparsity =>
            new(sparsity.Size, field.Pattern, CollocationScheme.IsLarge(sparsity.Size) ? sparsity.Order.Pivots : null));

    /// <summary>For the transposed Jacobian, whose entries stay in the order of the field's pattern.</summary>
    public static EliminationPlan OfTransposed(VectorField field) => new(
        field.Dimension,
        [.. field.Pattern.Select(entry => entry.Column < field.Dimension ? (entry.Column, entry.Row) : entry)],
        [.. Of(field).Pivots.Select(pivot => pivot.Variable)]);

    internal readonly record struct Link(int Variable, int Slot);

    /// <summary>One step: the entries below and right of the pivot, and the slot of each product of the two.</summary>
    internal sealed record Pivot(int Variable, Link[] Below, Link[] Right, int[] Updates);
}
