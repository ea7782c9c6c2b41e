using System.Collections.Immutable;
using Continuation.Cycles.Collocation;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// Variables outside every feedback loop: those that act on no other, such as a synapse that is switched off, and those that
/// no other acts on. They make the variational equation triangular. Rounding would supply a little feedback, which a canard
/// amplifies beyond any precision, so their coupling is cut. That changes no multiplier.
/// </summary>
internal sealed class PassiveVariables(int n, ImmutableArray<(int Row, int Column)> pattern)
{
    private readonly List<int> passive = [];
    private readonly bool[] acts = new bool[n], responds = new bool[n];

    // The flow is reflected onto the first axis, which would mix a passive variable in. So the first active variable, this one, changes places with the first.
    private int lead;

    /// <summary>Looks at the Jacobians of all groups, one after another.</summary>
    public void Find(ReadOnlySpan<Stages> jacobians)
    {
        passive.Clear();
        for (int before = -1; before < passive.Count;)
        {
            before = passive.Count;
            Array.Clear(acts);
            Array.Clear(responds);
            for (int e = 0; e < pattern.Length; e++)
            {
                var (row, column) = pattern[e];
                if (column >= n || row == column || passive.Contains(row) || passive.Contains(column))
                    continue;
                for (int at = e; at < jacobians.Length && !(acts[column] && responds[row]); at += pattern.Length)
                {
                    if (jacobians[at].MaxAbs() != Lanes.Zero)
                        acts[column] = responds[row] = true;
                }
            }
            for (int i = 0; i < n; i++)
            {
                if (!(acts[i] && responds[i]) && !passive.Contains(i))
                    passive.Add(i);
            }
        }
        lead = 0;
        while (lead < n - 1 && passive.Contains(lead))
            lead++;
    }

    /// <summary>Clears their coupling from a transfer matrix, given by columns.</summary>
    public void DecoupleMatrix(Span<Lanes> transfer)
    {
        foreach (int i in passive)
        {
            Lanes own = transfer[(i * n) + i];
            for (int k = 0; k < n; k++)
                transfer[(k * n) + i] = transfer[(i * n) + k] = default;
            transfer[(i * n) + i] = own;
        }
        for (int k = 0; lead > 0 && k < n; k++)
            (transfer[k * n], transfer[(k * n) + lead]) = (transfer[(k * n) + lead], transfer[k * n]);
        for (int i = 0; lead > 0 && i < n; i++)
            (transfer[i], transfer[(lead * n) + i]) = (transfer[(lead * n) + i], transfer[i]);
    }

    public void DecoupleFlow(Span<Lanes> flow)
    {
        foreach (int i in passive)
            flow[i] = default;
        (flow[0], flow[lead]) = (flow[lead], flow[0]);
    }
}
