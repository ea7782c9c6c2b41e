namespace Continuation.Numerics;

/// <summary>
/// An order of elimination that keeps the factors of A + Aᵀ sparse: approximate minimum degree. An eliminated index stays in the graph as an element,
/// which stands for the clique of its neighbours, so the graph never grows. Degrees are the upper bounds of Amestoy, Davis and Duff (1996).
/// </summary>
internal sealed class EliminationOrder
{
    // Only steps with more neighbours than this add up to a noticeable time.
    private const int WideClique = 100;

    private readonly List<int>[] neighbours, elements;
    private readonly int[] degrees, marks, outside, outsideAt;
    private readonly bool[] absorbed;
    private readonly PriorityQueue<int, long> queue = new();
    private uint arrivals;

    public EliminationOrder(Sparsity pattern)
    {
        int n = pattern.Size;
        (neighbours, elements) = (pattern.Neighbours(), [.. pattern.Diagonal.Select(_ => new List<int>())]);
        (degrees, marks, outside, outsideAt, absorbed) = (new int[n], new int[n], new int[n], new int[n], new bool[n]);
        (Pivots, Later) = (new int[n], new int[n][]);
        for (int i = 0; i < n; i++)
            Enqueue(i, neighbours[i].Count);

        for (int step = 0; step < n;)
        {
            // The queue keeps outdated degrees too.
            queue.TryDequeue(out int pivot, out long key);
            if (Later[pivot] is not null || key >> 32 != degrees[pivot])
                continue;
            Pivots[step++] = pivot;
            int[] clique = Later[pivot] = Clique(pivot, step);
            Tally(clique.Length);
            if (clique.Length == n - step)
            {
                FinishDense(clique, step);
                break;
            }
            Update(pivot, step);
            if (clique.Length > WideClique)
                CancellationScope.ThrowIfCancelled();
        }
    }

    /// <summary>The order for a matrix with two rows and columns for each of another's.</summary>
    public EliminationOrder(EliminationOrder single)
    {
        (neighbours, elements, degrees, marks, outside, outsideAt, absorbed) = ([], [], [], [], [], [], []);
        static int[] Pairs(int[] indices)
        {
            var pairs = new int[2 * indices.Length];
            for (int at = 0; at < pairs.Length; at++)
                pairs[at] = (2 * indices[at / 2]) + (at % 2);
            return pairs;
        }

        (Pivots, Later, Fill, Work) = (Pairs(single.Pivots), new int[2 * single.Later.Length][], 4 * single.Fill, 8 * single.Work);
        for (int i = 0; i < single.Later.Length; i++)
        {
            Later[(2 * i) + 1] = Pairs(single.Later[i]);
            Later[2 * i] = [(2 * i) + 1, .. Later[(2 * i) + 1]];
        }
    }

    /// <summary>The index that each step eliminates.</summary>
    public int[] Pivots { get; }

    /// <summary>For each index, those eliminated later with which it shares an entry of the factors.</summary>
    public int[][] Later { get; }

    /// <summary>The number of entries in both factors.</summary>
    public long Fill { get; private set; }

    /// <summary>The number of multiplications in a factorisation.</summary>
    public double Work { get; private set; }

    /// <summary>Equal degrees go in turn. A chain is then eliminated from both ends, and the two can be solved side by side.</summary>
    private void Enqueue(int index, int degree)
    {
        degrees[index] = degree;
        queue.Enqueue(index, ((long)degree << 32) + arrivals++);
    }

    /// <summary>The pivot's neighbours, direct or through an element. They are marked with the step.</summary>
    private int[] Clique(int pivot, int step)
    {
        List<int> clique = [];
        void Add(int index)
        {
            if (marks[index] != step)
                clique.Add(index);
            marks[index] = step;
        }

        marks[pivot] = step;
        neighbours[pivot].ForEach(Add);
        foreach (int element in elements[pivot].Where(element => !absorbed[element]))
        {
            Array.ForEach(Later[element], Add);
            absorbed[element] = true;
        }
        return [.. clique];
    }

    private void Update(int pivot, int step)
    {
        int[] clique = Later[pivot];
        foreach (int i in clique)
        {
            foreach (int element in elements[i])
                (outside[element], outsideAt[element]) = ((outsideAt[element] == step ? outside[element] : Later[element].Length) - 1, step);
        }

        Predicate<int> isInClique = other => marks[other] == step;
        Predicate<int> isCovered = element => absorbed[element] |= outside[element] == 0;
        foreach (int i in clique)
        {
            neighbours[i].RemoveAll(isInClique);
            elements[i].RemoveAll(isCovered);
            int degree = neighbours[i].Count + clique.Length - 1;
            foreach (int element in elements[i])
                degree += outside[element];
            elements[i].Add(pivot);
            int bound = Math.Min(degree, Pivots.Length - step - 1);
            if (bound != degrees[i])
                Enqueue(i, bound);
        }
    }

    /// <summary>Once all that is left is one clique, the order no longer matters.</summary>
    private void FinishDense(int[] clique, int step)
    {
        clique.CopyTo(Pivots, step);
        for (int k = 0; k < clique.Length; k++)
        {
            Later[clique[k]] = clique[(k + 1)..];
            Tally(clique.Length - k - 1);
        }
    }

    /// <summary>Counts the entries and the multiplications of a step whose pivot has so many neighbours.</summary>
    private void Tally(int degree) => (Fill, Work) = (Fill + 1 + (2L * degree), Work + ((double)degree * degree));
}
