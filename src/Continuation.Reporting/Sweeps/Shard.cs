namespace Continuation.Reporting;

/// <summary>Every Count-th row of a sweep, from row Index on. Neighbouring rows cost about the same, so dealing them out in turn balances the shards.</summary>
public sealed class Shard
{
    /// <summary>Creates shard I of N.</summary>
    /// <exception cref="InputException">The index is not from 1 to the count.</exception>
    public Shard(int index, int count) => (Index, Count) = index >= 1 && index <= count
        ? (index, count)
        : throw new InputException($"A shard is I/N with I from 1 to N, as in 2/8, not {index}/{count}.");

    /// <summary>The shard's number, from 1.</summary>
    public int Index { get; }

    /// <summary>The number of shards.</summary>
    public int Count { get; }

    internal static Shard Whole => new(1, 1);

    internal bool Holds(int row) => (row - 1) % Count == Index - 1;

    internal IEnumerable<int> Rows(int total) => Enumerable.Range(1, total).Where(Holds);
}
