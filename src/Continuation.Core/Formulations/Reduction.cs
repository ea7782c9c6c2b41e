using Continuation.Expressions;
using Continuation.Models;

namespace Continuation.Formulations;

/// <summary>
/// Eliminates one variable with each conserved total. It is the one that holds most of the total, so that the
/// subtraction loses least.
/// </summary>
internal static class Reduction
{
    private const double Rounding = 1e-9;

    /// <param name="draft">The equations.</param>
    /// <param name="model">The model, with the totals as parameters.</param>
    /// <param name="totals">The totals.</param>
    /// <param name="varied">The varied parameters.</param>
    /// <param name="gainAfterStimuli">If stimuli have left the totals: what each gains as the varied parameters move.</param>
    public static void Apply(Draft draft, Model model, IReadOnlyList<Total> totals, int[] varied, Func<Total, Node>? gainAfterStimuli)
    {
        int n = draft.Names.Count;
        if (totals.Count == n)
            throw new InputException("No variable of the model can change, so there is nothing to follow.");
        Graph graph = draft.Graph;

        // The right side of each law: the total, less what buffers have bound.
        Node FreePart(Total total)
        {
            Node gain = gainAfterStimuli?.Invoke(total) ?? Gain(total, draft, model, varied);
            Node whole = graph.Parameter(model.ParameterIndex(total.Name)) + gain;
            return total.Bound.Aggregate(whole, (rest, part) => rest - (total.Weights[part.Key] * part.Value));
        }

        double[][] rows = [.. totals.Select(total => total.Weights.Concat(new double[n - total.Weights.Length]).ToArray())];
        Node[] sums = [.. totals.Select(FreePart)];
        int[] unbuffered = [.. Enumerable.Range(0, n).Except(totals.SelectMany(total => total.Bound.Keys))];
        int[] pivots = new int[rows.Length];

        // Gauss-Jordan elimination, so that no eliminated variable is left in another's formula.
        for (int k = 0; k < rows.Length; k++)
        {
            double[] row = rows[k];
            int pivot = pivots[k] = unbuffered.Where(i => Math.Abs(row[i]) > Rounding).MaxBy(i => (Math.Abs(row[i] * draft.Initial[i]), i));
            (rows[k], sums[k]) = ([.. row.Select(weight => weight / row[pivot])], 1 / row[pivot] * sums[k]);
            foreach (int other in Enumerable.Range(0, rows.Length).Where(other => other != k && rows[other][pivot] != 0))
            {
                double factor = rows[other][pivot];
                rows[other] = [.. rows[other].Zip(rows[k], (a, b) => a - (factor * b))];
                sums[other] -= factor * sums[k];
            }
            string value = gainAfterStimuli is null ? $"is the parameter {totals[k].Name}" : "has the value that the stimuli leave";
            draft.Remarks.Add(FormattableString.Invariant(
                $"{totals[k].Describe(model.Variables)} is conserved. It {value}, and {model.Variables[pivot]} is computed from it."));
        }

        int[] kept = [.. Enumerable.Range(0, n).Except(pivots)];
        Node Renumbered(int i) => graph.Variable(Array.IndexOf(kept, i));
        sums = Walk.Rewrite(sums, (original, node) => original.Op == Op.Variable ? Renumbered(original.Index) : node);
        Node Eliminated(int k) => kept.Where(i => Math.Abs(rows[k][i]) > Rounding)
            .Aggregate(sums[k], (rest, i) => rest - (rows[k][i] * Renumbered(i)));
        Node[] variables = [.. Enumerable.Range(0, n).Select(i => Array.IndexOf(pivots, i) is >= 0 and int k ? Eliminated(k) : Renumbered(i))];
        foreach (int pivot in pivots.OrderDescending())
        {
            draft.Rates.RemoveAt(pivot);
            draft.Names.RemoveAt(pivot);
        }
        draft.Resets = draft.Resets.ConvertAll(reset => reset with { Image = [.. reset.Image.Where((_, i) => !pivots.Contains(i))] });
        draft.Substitute(leaf => leaf.Op == Op.Variable ? variables[leaf.Index] : leaf);
        draft.Project((state, _, _) => [.. kept.Select(i => state[i])]);
    }

    /// <summary>What a total gains as the varied parameters move the initial values, as the amount of an enzyme often does.</summary>
    private static Node Gain(Total total, Draft draft, Model model, int[] varied)
    {
        Node sum = draft.Graph.Zero;
        SortedSet<int> causes = [];
        foreach (var (name, weight) in model.Variables.Zip(total.Weights))
        {
            if (weight == 0 || !model.InitialFormulas.TryGetValue(name, out Node? formula))
                continue;
            int[] read = [.. Walk.InOrder(formula).Where(node => node.Op == Op.Parameter).Select(node => node.Index).Intersect(varied)];
            causes.UnionWith(read);
            if (read.Length > 0)
                sum += weight * formula;
        }

        double now = Draft.Value(sum, [.. model.ParameterValues]);
        if (causes.Count > 0)
        {
            string Show(int index) => FormattableString.Invariant($"{model.Parameters[index]} = {model.ParameterValues[index]:G10}");
            string values = string.Join(" and ", causes.Select(Show));
            draft.Remarks.Add(
                $"The initial values depend on what is varied, and so does {total.Describe(model.Variables)}. {total.Name} is its value at {values}.");
        }
        return sum + -now;
    }
}
