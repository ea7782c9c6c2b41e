using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>Where a panel has been drawn on, in cells of one point.</summary>
internal sealed class InkMap(OxyRect area)
{
    private readonly bool[,] cells = new bool[(int)area.Width + 2, (int)area.Height + 2];

    public void AddSegment(ScreenPoint from, ScreenPoint to)
    {
        foreach (var (column, row) in Along(from, to))
            cells[column, row] = true;
    }

    public void AddBox(OxyRect box)
    {
        for (double y = box.Top; y <= box.Bottom; y++)
            AddSegment(new(box.Left, y), new(box.Right, y));
    }

    public int Under(ScreenPoint from, ScreenPoint to) => Along(from, to).Count(cell => cells[cell.Column, cell.Row]);

    public int Under(OxyRect box)
    {
        var (left, top) = Cell(box.TopLeft);
        var (right, bottom) = Cell(box.BottomRight);
        int count = 0;
        for (int column = left; column <= right; column++)
        {
            for (int row = top; row <= bottom; row++)
                count += cells[column, row] ? 1 : 0;
        }

        return count;
    }

    private IEnumerable<(int Column, int Row)> Along(ScreenPoint from, ScreenPoint to)
    {
        int steps = 1 + (int)Math.Min(from.DistanceTo(to), area.Width + area.Height);
        for (int k = 0; k <= steps; k++)
            yield return Cell(from + ((to - from) * ((double)k / steps)));
    }

    private (int Column, int Row) Cell(ScreenPoint point) =>
        ((int)Math.Clamp(point.X - area.Left, 0, cells.GetLength(0) - 1), (int)Math.Clamp(point.Y - area.Top, 0, cells.GetLength(1) - 1));
}
