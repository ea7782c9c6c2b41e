using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Condenses four intervals at once: solves (D - h J) δY = r for the values at the collocation points.
/// The matrix has a 4 × 4 block for each entry of the Jacobian, and is factored as a sparse matrix of blocks. Those off the diagonal
/// start as diagonal matrices, and one below a pivot that stays so is kept as the diagonal of h J, in its first column.
/// No pivoting between blocks is needed: the eigenvalues of D are complex, so a pivot block is singular only
/// if part of the model has a growing oscillation too fast for the mesh. The variables' units have no effect.
/// </summary>
internal sealed class StageSolver(EliminationPlan plan)
{
    public EliminationPlan Plan => plan;

    /// <summary>The length of the storage for one factorisation.</summary>
    public int Size => plan.SlotCount;

    /// <summary>Returns a value whose sign in each lane is that of the determinant.</summary>
    public Lanes Factor(Span<StageMatrix> blocks, ReadOnlySpan<Stages> jacobian, Lanes duration, CollocationScheme scheme)
    {
        int[] unchanged = plan.UnchangedEntries, slots = plan.EntrySlots;
        int n = plan.Pivots.Length;
        for (int slot = 0; slot < unchanged.Length; slot++)
        {
            if (slot < n)
                blocks[slot].Set(scheme.Differentiation);
            else if (unchanged[slot] < 0)
                blocks[slot] = default;
        }
        for (int e = 0; e < slots.Length; e++)
        {
            int slot = slots[e];
            if (slot >= 0 && unchanged[slot] < 0)
                blocks[slot].AddDiagonal(jacobian[e] * -duration);
        }

        Lanes signs = default;
        foreach (EliminationPlan.Pivot pivot in plan.Pivots)
        {
            ref StageMatrix inverse = ref blocks[pivot.Variable];
            signs ^= inverse.Invert();
            foreach (var (_, slot) in pivot.Right)
            {
                if (unchanged[slot] >= 0)
                    blocks[slot].SetScaled(inverse, jacobian[unchanged[slot]] * -duration);
                else
                    blocks[slot].MultiplyBy(inverse);
            }
            WorkMeter.Charge(60 + (10 * pivot.Right.Length) + (10 * pivot.Updates.Length));
            int update = 0;
            foreach (var (_, slot) in pivot.Below)
            {
                ref StageMatrix below = ref blocks[slot];
                if (unchanged[slot] >= 0)
                    below.First = jacobian[unchanged[slot]] * duration;
                foreach (EliminationPlan.Link right in pivot.Right)
                {
                    if (unchanged[slot] >= 0)
                        blocks[pivot.Updates[update++]].AddProduct(below.First, blocks[right.Slot]);
                    else
                        blocks[pivot.Updates[update++]].SubtractProduct(below, blocks[right.Slot]);
                }
            }
        }
        return signs;
    }

    /// <summary>Solves in place, skipping the zeros that the right-hand side has before the given variable's turn.</summary>
    public void Solve(ReadOnlySpan<StageMatrix> blocks, Span<Stages> values, int firstStep = 0)
    {
        WorkMeter.Charge(4 * plan.SlotCount);
        EliminationPlan.Pivot[] pivots = plan.Pivots;
        int[] unchanged = plan.UnchangedEntries;
        for (int step = firstStep; step < pivots.Length; step++)
        {
            EliminationPlan.Pivot pivot = pivots[step];
            Stages value = blocks[pivot.Variable].Times(values[pivot.Variable]);
            values[pivot.Variable] = value;
            foreach (var (variable, slot) in pivot.Below)
            {
                ref Stages target = ref values[variable];
                if (unchanged[slot] >= 0)
                    target = target.Plus(value, blocks[slot].First);
                else
                    target = blocks[slot].SubtractedFrom(target, value);
            }
        }
        for (int step = pivots.Length - 2; step >= 0; step--)
        {
            EliminationPlan.Pivot pivot = pivots[step];
            Stages value = values[pivot.Variable];
            foreach (EliminationPlan.Link right in pivot.Right)
                value = blocks[right.Slot].SubtractedFrom(value, values[right.Variable]);
            values[pivot.Variable] = value;
        }
    }

    /// <summary>The transfer matrix from the start of the intervals to their ends, by columns, in scaled variables.</summary>
    public void Transfer(ReadOnlySpan<StageMatrix> blocks, CollocationScheme scheme, ReadOnlySpan<double> scales, ReadOnlySpan<double> inverseScales,
        Span<Stages> scratch, Span<Lanes> transfer)
    {
        int n = scales.Length;
        for (int step = 0; step < n; step++)
        {
            int k = plan.Pivots[step].Variable;
            Lanes unit = Simd.All(scales[k]);
            scratch.Clear();
            scratch[k] = scheme.StartWeights * unit;
            Solve(blocks, scratch, step);
            scratch[k] -= unit;
            Span<Lanes> column = transfer.Slice(k * n, n);
            for (int i = 0; i < column.Length; i++)
                column[i] = scheme.End.Dot(scratch[i]) * inverseScales[i];
            column[k] += Lanes.One;
        }
    }
}
