using System.Globalization;
using Continuation.Models;

namespace Continuation.Cli.Sweeping;

/// <summary>Every Count-th row, from row Index on. Neighbouring rows cost about the same, so dealing them out in turn balances the shards.</summary>
internal sealed record Shard(int Index, int Count)
{
    public static Shard Whole => new(1, 1);

    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int index) && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && index >= 1 && index <= count
            ? new(index, count)
            : throw new InputException($"--shard takes I/N with I from 1 to N, as in 2/8, not {Names.Quote(text)}.");

    public bool Holds(int row) => (row - 1) % Count == Index - 1;

    public IEnumerable<int> Rows(int total) => Enumerable.Range(1, total).Where(Holds);
}
