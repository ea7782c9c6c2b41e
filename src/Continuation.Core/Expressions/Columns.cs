using System.Collections.Immutable;

namespace Continuation.Expressions;

/// <summary>The lists of numbers that <see cref="Op.Entry"/> reads. They are filled while a model is read, and never change afterwards.</summary>
internal sealed class Columns
{
    private readonly List<ImmutableArray<double>> columns = [];

    public ImmutableArray<double> this[double number] => columns[(int)number];

    /// <summary>Returns the new column's number.</summary>
    public int Add(ImmutableArray<double> values)
    {
        columns.Add(values);
        return columns.Count - 1;
    }

    /// <summary>The entry nearest to a place. Any place is safe, since solvers also probe far from every solution.</summary>
    public double Entry(double place, double number) => double.IsNaN(place) ? place : this[number][Row(place, number)];

    /// <summary>The least and the greatest entry between two places.</summary>
    public (double Low, double High) Extent(double from, double to, double number)
    {
        double low = Entry(from, number), high = low;
        for (int row = Row(from, number); row <= Row(to, number); row++)
            (low, high) = (Math.Min(low, this[number][row]), Math.Max(high, this[number][row]));
        return (low, high);
    }

    private int Row(double place, double number) => (int)Math.Round(Math.Clamp(place, 0, this[number].Length - 1));
}
