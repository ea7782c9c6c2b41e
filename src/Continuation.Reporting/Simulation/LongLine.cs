using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Simulation;

/// <summary>The time to fill one stroke grows with the square of how often it crosses itself, so a long solid line is drawn as many short ones.</summary>
internal static class LongLine
{
    private const int LongestWhole = 4000, Piece = 100;

    public static IEnumerable<Line> Split(Line line)
    {
        if (line.X.Count <= LongestWhole)
            return [line];
        double[] x = [.. line.X], y = [.. line.Y];
        return Enumerable.Range(0, (x.Length + Piece - 2) / Piece)
            .Select(k => (k * Piece)..Math.Min(((k + 1) * Piece) + 1, x.Length))
            .Select(part => line with { X = x[part], Y = y[part] });
    }
}
