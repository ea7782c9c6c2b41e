namespace Continuation.Numerics;

/// <summary>Where a square matrix may have entries, row by row. The diagonal is always among them. Threads share it.</summary>
internal sealed class Sparsity
{
    // Up to this size a dense factorisation is the faster one, whatever the pattern.
    private const int AlwaysDenseUpTo = 24;

    // So it is if the factors fill more than this part of the matrix.
    private const double DenseFill = 0.3;

    private readonly Func<EliminationOrder>? derivedOrder;
    private bool? isSparse;

    public Sparsity(int size, IEnumerable<(int Row, int Column)> entries)
    {
        var rows = new List<int>[size];
        for (int i = 0; i < size; i++)
            rows[i] = [i];
        foreach (var (row, column) in entries)
        {
            if (row != column)
                rows[row].Add(column);
        }

        (Size, Starts, Diagonal) = (size, new int[size + 1], new int[size]);
        List<int> columns = [];
        for (int i = 0; i < size; i++)
        {
            rows[i].Sort();
            Diagonal[i] = columns.Count + rows[i].IndexOf(i);
            columns.AddRange(rows[i]);
            Starts[i + 1] = columns.Count;
        }
        Columns = [.. columns];
    }

    private Sparsity(int size, IEnumerable<(int Row, int Column)> entries, Func<EliminationOrder> order)
        : this(size, entries) => derivedOrder = order;

    public int Size { get; }

    /// <summary>Row i has the slots from Starts[i] to just before Starts[i + 1].</summary>
    public int[] Starts { get; }

    /// <summary>The column of each slot, rising within a row.</summary>
    public int[] Columns { get; }

    /// <summary>The slot of each diagonal entry.</summary>
    public int[] Diagonal { get; }

    public EliminationOrder Order => field ??= derivedOrder?.Invoke() ?? new(this);

    public DiagonalPattern OnDiagonal => field ??= new(Order);

    /// <summary>Whether sparse factors pay.</summary>
    public bool IsSparse =>
        isSparse ??= Size > AlwaysDenseUpTo && Columns.Length < DenseFill * Size * Size && Order.Fill < DenseFill * Size * Size;

    /// <summary>The pattern of [A b·I; c·I A], with the two halves' rows and columns alternating.</summary>
    public Sparsity Doubled => field ??= new(2 * Size, Entries().SelectMany(InDoubled), () => new(Order));

    /// <summary>The same with a full block of 2 by 2 for every entry.</summary>
    public Sparsity InBlocks => field ??= new(2 * Size, Entries().SelectMany(InBlock), () => new(Order));

    public Sparsity Transposed => field ??= new(Size, Entries().Select(entry => (entry.Column, entry.Row)), () => Order);

    /// <summary>The connected components, between which there is no entry: a model's uncoupled parts.</summary>
    public int[][] Parts => field ??= FindParts();

    /// <summary>In the order of the slots.</summary>
    public IEnumerable<(int Row, int Column)> Entries()
    {
        for (int row = 0; row < Size; row++)
        {
            for (int slot = Starts[row]; slot < Starts[row + 1]; slot++)
                yield return (row, Columns[slot]);
        }
    }

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Starts[row]..Starts[row + 1]);

    public int Slot(int row, int column) => Starts[row] + ColumnsOf(row).BinarySearch(column);

    /// <summary>For each index, the others that share an entry with it, in either direction.</summary>
    public List<int>[] Neighbours()
    {
        List<int>[] neighbours = [.. Diagonal.Select(_ => new List<int>())];
        foreach (var (row, column) in Entries().Where(entry => entry.Row != entry.Column))
        {
            neighbours[row].Add(column);
            if (ColumnsOf(column).BinarySearch(row) < 0)
                neighbours[column].Add(row);
        }
        return neighbours;
    }

    /// <summary>A greedy colouring: splits the indices into sets within which no two share an entry, so that one evaluation can probe a whole set.</summary>
    public int[][] IndependentSets()
    {
        List<int>[] neighbours = Neighbours();
        int[] colours = new int[Size], takenBy = new int[Size + 1];
        for (int i = 0; i < Size; i++)
        {
            foreach (int earlier in neighbours[i].Where(other => other < i))
                takenBy[colours[earlier]] = i + 1;
            while (takenBy[colours[i]] == i + 1)
                colours[i]++;
        }
        return [.. Enumerable.Range(0, Size).GroupBy(i => colours[i]).Select(set => set.ToArray())];
    }

    /// <summary>The diagonal is left out, as the constructor adds it.</summary>
    private static (int, int)[] InDoubled((int Row, int Column) entry)
    {
        var (i, k) = (2 * entry.Row, 2 * entry.Column);
        return i == k ? [(i, i + 1), (i + 1, i)] : [(i, k), (i + 1, k + 1)];
    }

    private static (int, int)[] InBlock((int Row, int Column) entry)
    {
        var (i, k) = (2 * entry.Row, 2 * entry.Column);
        return [(i, k), (i, k + 1), (i + 1, k), (i + 1, k + 1)];
    }

    private int[][] FindParts()
    {
        List<int>[] neighbours = Neighbours();
        var isReached = new bool[Size];
        List<int[]> parts = [];
        for (int first = 0; first < Size; first++)
        {
            if (isReached[first])
                continue;
            List<int> part = [first];
            isReached[first] = true;
            for (int k = 0; k < part.Count; k++)
            {
                foreach (int other in neighbours[part[k]])
                {
                    if (!isReached[other])
                        part.Add(other);
                    isReached[other] = true;
                }
            }
            parts.Add([.. part]);
        }
        return [.. parts];
    }
}
