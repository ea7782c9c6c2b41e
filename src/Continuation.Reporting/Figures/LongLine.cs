namespace Continuation.Reporting.Figures;

/// <summary>The time to fill one stroke grows with the square of how often it crosses itself, so a long solid line is drawn as many short ones.</summary>
internal static class LongLine
{
    private const int LongestWhole = 4000, Piece = 100;

    public static IEnumerable<Line> Split(Line line)
    {
        // Dashes would start afresh in each piece, and a white underlay would cover the piece before.
        if (line.X.Count <= LongestWhole || line.Dash != Dash.Solid || line.Opaque)
            return [line];
        double[] x = [.. line.X], y = [.. line.Y];
        return Enumerable.Range(0, (x.Length + Piece - 2) / Piece)
            .Select(k => (k * Piece)..Math.Min(((k + 1) * Piece) + 1, x.Length))
            .Select(part => line with { X = x[part], Y = y[part] });
    }
}
