using Continuation.Expressions;
using Continuation.Models;

namespace Continuation.Formulations;

/// <summary>Eliminates one variable with each conserved total. It is the one that holds most of the total, so that the subtraction loses least.</summary>
internal static class Reduction
{
    private const double Rounding = 1e-9;

    public static void Apply(Draft draft, Model model, IReadOnlyList<Total> totals)
    {
        int n = draft.Names.Count;
        if (totals.Count == n)
            throw new InputException("No variable of the model can change, so there is nothing to follow.");
        Graph graph = draft.Graph;
        double[][] rows = [.. totals.Select(total => total.Weights.ToArray())];
        Node[] sums = [.. totals.Select(total => graph.Parameter(model.ParameterIndex(total.Name)))];
        int[] pivots = new int[rows.Length];

        // Gauss-Jordan elimination, so that no eliminated variable is left in another's formula.
        for (int k = 0; k < rows.Length; k++)
        {
            double[] row = rows[k];
            int pivot = pivots[k] = Enumerable.Range(0, n).Where(i => Math.Abs(row[i]) > Rounding).MaxBy(i => (Math.Abs(row[i] * draft.Initial[i]), i));
            (rows[k], sums[k]) = ([.. row.Select(weight => weight / row[pivot])], 1 / row[pivot] * sums[k]);
            foreach (int other in Enumerable.Range(0, rows.Length).Where(other => other != k && rows[other][pivot] != 0))
            {
                double factor = rows[other][pivot];
                (rows[other], sums[other]) = ([.. rows[other].Zip(rows[k], (a, b) => a - (factor * b))], sums[other] - (factor * sums[k]));
            }
            draft.Remarks.Add(FormattableString.Invariant(
                $"{totals[k].Describe(model.Variables)} is conserved. It is the parameter {totals[k].Name}, and {model.Variables[pivot]} is computed from it."));
        }

        int[] kept = [.. Enumerable.Range(0, n).Except(pivots)];
        Node Remainder(int k) => kept.Index().Where(entry => Math.Abs(rows[k][entry.Item]) > Rounding)
            .Aggregate(sums[k], (rest, entry) => rest - (rows[k][entry.Item] * graph.Variable(entry.Index)));
        Node[] variables = [.. Enumerable.Range(0, n).Select(i => Array.IndexOf(pivots, i) is >= 0 and int k ? Remainder(k) : graph.Variable(Array.IndexOf(kept, i)))];
        foreach (int pivot in pivots.OrderDescending())
        {
            draft.Rates.RemoveAt(pivot);
            draft.Names.RemoveAt(pivot);
        }
        draft.Substitute(leaf => leaf.Op == Op.Variable ? variables[leaf.Index] : leaf);
        draft.Project((state, _, _) => [.. kept.Select(i => state[i])]);
    }
}
