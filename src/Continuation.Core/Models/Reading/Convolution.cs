namespace Continuation.Models.Reading;

/// <summary>
/// XPPAUT's <c>special k=conv(ends, n, m, w, u0)</c>. Then k(i) is the sum of w[m + j] u[i + j] over -m ≤ j ≤ m, where
/// w are the points of a table and u the n names from u0 on. The ends say what lies beyond those: their mirror image
/// (even), nothing (0) or their repetition (periodic).
/// </summary>
internal sealed record Convolution(char Ends, int Count, int Reach, Snippet Weights, Snippet First)
{
    public static Convolution Read(Snippet formula)
    {
        int open = formula.Find("("), close = formula.Find(")");
        if (!Names.Same(formula[..open].Trim().Text, "conv"))
            throw formula.Unsupported("Network operators (special) other than conv are");
        if (open > close || close != formula.Length - 1
            || formula[(open + 1)..close].Split(",").ConvertAll(part => part.Trim()) is not [var ends, var count, var reach, var weights, var first]
            || char.ToLowerInvariant(ends[0]) is not ('e' or '0' or 'z' or 'p'))
            throw formula.Error("Expected conv(ends, count, reach, table, first variable), where the ends are even, 0 or periodic.");
        return new(char.ToLowerInvariant(ends[0]), Size(count), Size(reach), weights, first);
    }

    /// <summary>For each term of one sum, the number of its weight and that of its variable.</summary>
    public IEnumerable<(int Weight, int Member)> Terms(int index) =>
        Enumerable.Range(0, (2 * Reach) + 1).Select(weight => (weight, Member: MemberAt(index + weight - Reach))).Where(term => term.Member >= 0);

    private static int Size(Snippet written)
    {
        double size = NumberText.Prefix(written.Text);
        return NumberText.IsPlain(written.Text) && size is >= 1 and <= Limits.ArrayLength && double.IsInteger(size)
            ? (int)size
            : throw written.Error($"Expected a whole number from 1 to {Limits.ArrayLength} but found {written.Quoted}.");
    }

    // Negative where there is none. XPPAUT's mirror images reach two lengths from the first member and no farther.
    private int MemberAt(int place) => (Ends, Math.Abs(place)) switch
    {
        ('p', _) => ((place % Count) + Count) % Count,
        ('e', var distance) when distance < Count => distance,
        ('e', var distance) when distance < 2 * Count => Math.Min(Math.Abs((2 * Count) - 2 - distance), Count - 1),
        ('e', _) => -1,
        _ => place < Count ? place : -1,
    };
}
