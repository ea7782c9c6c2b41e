using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Continuation.Simulation;

/// <summary>
/// Rows of samples, time first, in bounded memory. When the table is full, time is divided into equal slots and each keeps only
/// the rows at which one column is least and greatest. A trace of that column then looks the same: no spike is lost from its outline.
/// </summary>
internal sealed class SampleTable(int width, int keyColumn, int capacity)
{
    private readonly List<double> cells = [];

    public int Count => cells.Count / width;

    public bool Thinned { get; private set; }

    /// <summary>Adds a row, or replaces the last if it has the same time.</summary>
    public void Add(ReadOnlySpan<double> row)
    {
        if (Count > 0 && Cell(Count - 1, 0) >= row[0])
            CollectionsMarshal.SetCount(cells, cells.Count - width);
        if (Count == capacity)
            Thin();
        cells.AddRange(row);
    }

    public ImmutableArray<double> Column(int column)
    {
        double[] values = new double[Count];
        for (int row = 0; row < values.Length; row++)
            values[row] = Cell(row, column);
        return ImmutableCollectionsMarshal.AsImmutableArray(values);
    }

    private double Cell(int row, int column) => cells[(row * width) + column];

    private void Thin()
    {
        Span<double> all = CollectionsMarshal.AsSpan(cells);
        double start = Cell(0, 0), slot = (Cell(Count - 1, 0) - start) / (capacity / 4);
        int kept = 1;
        for (int row = 1; row < Count;)
        {
            int least = row, greatest = row;
            double end = Cell(row, 0) + slot;
            for (row++; row < Count && Cell(row, 0) < end; row++)
            {
                least = Cell(row, keyColumn) < Cell(least, keyColumn) ? row : least;
                greatest = Cell(row, keyColumn) > Cell(greatest, keyColumn) ? row : greatest;
            }
            all.Slice(Math.Min(least, greatest) * width, width).CopyTo(all[(kept++ * width)..]);
            if (least != greatest)
                all.Slice(Math.Max(least, greatest) * width, width).CopyTo(all[(kept++ * width)..]);
        }
        CollectionsMarshal.SetCount(cells, kept * width);
        Thinned = true;
    }
}
