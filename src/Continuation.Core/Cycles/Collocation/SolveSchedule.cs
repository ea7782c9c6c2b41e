namespace Continuation.Cycles.Collocation;

/// <summary>
/// The two substitutions through the block factors of an <see cref="EliminationPlan"/>, as straight-line code for one interval.
/// A block that elimination never changes is kept as its diagonal, which halves the memory for a cable or a tree.
/// </summary>
internal sealed class SolveSchedule
{
    private const int Bytes = Numerics.Simd.Width * sizeof(double);

    public SolveSchedule(EliminationPlan plan)
    {
        int n = plan.Pivots.Length, zero = 2 * n;
        int[] entries = plan.UnchangedEntries;
        List<(int Slot, Product Product)> uses = [];
        var blocks = new Block[plan.SlotCount];
        void Use(int slot, int row, int column, Product product)
        {
            blocks[slot] = new(entries[slot], row, column, -1);
            uses.Add((slot, product));
        }

        foreach (var (k, below, _, _) in plan.Pivots)
        {
            Use(k, k, k, new(k, n + k, zero));
            foreach (var (row, slot) in below)
                Use(slot, row, k, new(n + row, k, n + row));
        }
        for (int step = n - 1; step >= 0; step--)
        {
            var (k, _, right, _) = plan.Pivots[step];
            EliminationPlan.Link[] diagonal = Array.FindAll(right, link => entries[link.Slot] >= 0);
            foreach (var (column, slot) in diagonal)
                Use(slot, k, column, new(n + k, column, n + k));
            if (diagonal.Length > 0)
                Use(k, k, k, new(k, n + k, zero));
            foreach (var (column, slot) in Array.FindAll(right, link => entries[link.Slot] < 0))
                Use(slot, k, column, new(k, column, k));
        }

        // Blocks lie in the order of their first use.
        List<int> runs = [0];
        Products = Array.ConvertAll(InLevels(uses, zero + 1, entries), k =>
        {
            var (slot, (target, source, addend, _)) = uses[k];
            bool isDiagonal = entries[slot] >= 0;
            if (blocks[slot].Offset < 0)
                (blocks[slot], Size) = (blocks[slot] with { Offset = Size }, Size + (isDiagonal ? 1 : Stages.Count));
            if (isDiagonal != (runs.Count % 2 == 0))
                runs.Add(0);
            runs[^1]++;
            return new Product(Bytes * target, Bytes * source, Bytes * addend, checked(Bytes * blocks[slot].Offset));
        });
        (Blocks, Runs) = (blocks, [.. runs.Chunk(2).Select(pair => (pair[0], pair.ElementAtOrDefault(1)))]);
    }

    /// <summary>They work on the n solutions, then the n right sides, then a zero. Their places are in bytes.</summary>
    public Product[] Products { get; }

    /// <summary>How many products with full blocks come next, and how many with diagonal ones after those.</summary>
    public (int Full, int Diagonal)[] Runs { get; }

    /// <summary>By slot.</summary>
    public Block[] Blocks { get; }

    /// <summary>The number of vectors that an interval's blocks take.</summary>
    public int Size { get; private set; }

    /// <summary>Level scheduling: each product goes as early as it may, among others that it does not depend on, so that the processor overlaps them.</summary>
    private static int[] InLevels(List<(int Slot, Product Product)> uses, int values, int[] entries)
    {
        int[] lastUse = new int[values], lastChange = new int[values], order = new int[uses.Count];
        var keys = new long[uses.Count];
        for (int k = 0; k < uses.Count; k++)
        {
            Product product = uses[k].Product;
            int level = 1 + Math.Max(lastUse[product.Target], lastChange[product.Source]);
            lastUse[product.Target] = lastChange[product.Target] = level;
            lastUse[product.Source] = Math.Max(lastUse[product.Source], level);
            (keys[k], order[k]) = ((((2L * level) + (entries[uses[k].Slot] >= 0 ? 1 : 0)) << 32) + k, k);
        }
        Array.Sort(keys, order);
        return order;
    }

    /// <summary>values[Target] = blocks[Block] · values[Source] + values[Addend].</summary>
    internal readonly record struct Product(int Target, int Source, int Addend, int Block = 0);

    /// <summary>One block of the factors.</summary>
    /// <param name="Entry">For a diagonal one, its entry of the Jacobian; else -1.</param>
    /// <param name="Row">The variable whose equation it is in.</param>
    /// <param name="Column">The variable that it multiplies.</param>
    /// <param name="Offset">Where it lies among the interval's vectors.</param>
    internal readonly record struct Block(int Entry, int Row, int Column, int Offset);
}
