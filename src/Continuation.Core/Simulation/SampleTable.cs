using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Continuation.Simulation;

/// <summary>
/// Rows of samples, time first, in bounded memory. When the table is full, time is divided into equal slots and each keeps only
/// the rows at which a key column is least or greatest. A trace of such a column then has the same outline.
/// The latest rows are spared, since a projection needs them all.
/// </summary>
internal sealed class SampleTable(int width, int[] keyColumns, int capacity)
{
    /// <summary>Evenly spaced samples are never thinned, so a table of more numbers than this is refused.</summary>
    public const int MostGridCells = 20_000_000;

    // Other samples are thinned beyond these sizes, which are far more than a picture can show.
    private const int MostRows = 200_000, MostCells = 4_000_000;

    private readonly List<double> cells = [];

    public int Count => cells.Count / width;

    /// <summary>The first of the rows that have never been thinned.</summary>
    public int FirstIntact { get; private set; }

    /// <summary>The table of a simulation.</summary>
    public static SampleTable For(int width, int[] keyColumns, bool isGrid) =>
        new(width, keyColumns, isGrid ? int.MaxValue : Math.Min(MostRows, MostCells / width));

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
        int spared = capacity / 4, older = Count - spared;
        double slot = (Cell(older, 0) - Cell(0, 0)) / Math.Max(1, capacity / (8 * keyColumns.Length));
        int[] extremes = new int[2 * keyColumns.Length];
        int kept = 1;
        for (int row = 1; row < older;)
        {
            Array.Fill(extremes, row);
            double end = Cell(row, 0) + slot;
            for (row++; row < older && Cell(row, 0) < end; row++)
            {
                for (int k = 0; k < extremes.Length; k++)
                {
                    double rise = Cell(row, keyColumns[k / 2]) - Cell(extremes[k], keyColumns[k / 2]);
                    extremes[k] = (k % 2 == 0 ? rise < 0 : rise > 0) ? row : extremes[k];
                }
            }
            Array.Sort(extremes);
            for (int k = 0; k < extremes.Length; k++)
            {
                if (k == 0 || extremes[k] != extremes[k - 1])
                    all.Slice(extremes[k] * width, width).CopyTo(all[(kept++ * width)..]);
            }
        }
        all[(older * width)..].CopyTo(all[(kept * width)..]);
        CollectionsMarshal.SetCount(cells, (kept + spared) * width);
        FirstIntact = kept;
    }
}
