namespace Continuation.Reporting.Figures;

/// <summary>What an axis shows.</summary>
internal readonly record struct Interval(double Low, double High)
{
    private const double Margin = 0.06;

    // Values that differ by less than this, relative to their size, are one constant with rounding errors.
    private const double Flat = 1e-12;

    public Scale Scale { get; init; }

    public double Width => High - Low;

    public bool Contains(double value) => value >= Low && value <= High;

    public double Fraction(double value) => (Scale.Place(value) - Scale.Place(Low)) / (Scale.Place(High) - Scale.Place(Low));

    /// <summary>The axis's own ends where it has them, and otherwise those of the finite values, with a margin.</summary>
    public static Interval Fit(Axis axis, IEnumerable<double> values)
    {
        if (axis is { Low: { } from, High: { } to } && from < to)
            return new(from, to) { Scale = axis.Scale };

        // The bound keeps the width finite for a solution that blows up.
        const double Largest = double.MaxValue / 8;
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in values.Where(value => Math.Abs(value) < Largest))
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        if (low > high)
            (low, high) = (0, 1);
        (low, high) = (axis.Low ?? Math.Min(low, axis.High ?? low), axis.High ?? Math.Max(high, axis.Low ?? high));

        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low <= (Flat * size) + 1e-290)
            return size > 1e-280 ? new(low - (Margin * size), high + (Margin * size)) : new(-1, 1);
        double margin = Margin * (high - low);
        return new(axis.Low ?? low - margin, axis.High ?? high + margin);
    }
}
