namespace Continuation;

/// <summary>A parameter to vary, and the interval to vary it in.</summary>
public sealed record ParameterRange
{
    // Narrower than this, relative to its ends, a range holds too few floating-point numbers to step through.
    private const double NarrowestRelativeWidth = 1e-10;

    // In a range that spans decades, the parameter is scaled by this multiple of its own size.
    private const double OwnSizes = 10;

    /// <summary>Creates a range.</summary>
    /// <exception cref="InputException">The interval is empty or not finite.</exception>
    public ParameterRange(string name, double low, double high)
    {
        ArgumentNullException.ThrowIfNull(name);
        string range = FormattableString.Invariant($"The range {name}={low}:{high}");
        if (!double.IsFinite(high - low))
            throw new InputException($"{range} is not finite.");
        if (low >= high)
            throw new InputException($"{range} is empty: the first number must be less than the second.");
        if (high - low < NarrowestRelativeWidth * Math.Max(Math.Abs(low), Math.Abs(high)))
            throw new InputException($"{range} is too narrow for double precision: its ends must differ within ten digits.");
        (Name, Low, High) = (name, low, high);
    }

    /// <summary>The parameter's name.</summary>
    public string Name { get; }

    /// <summary>The lower end.</summary>
    public double Low { get; }

    /// <summary>The upper end.</summary>
    public double High { get; }

    /// <summary>Whether the range lies on one side of zero and spans more than two decades, so that it is searched and drawn in logarithms.</summary>
    public bool IsLogarithmic => Low > 0 ? High > 100 * Low : High < 0 && Low < 100 * High;

    internal double Width => High - Low;

    internal double At(double fraction) => Low + (fraction * Width);

    /// <summary>Where a value lies, from 0 at the lower end to 1 at the upper; in logarithms if the range is logarithmic.</summary>
    internal double Coordinate(double value) => IsLogarithmic ? Math.Log(value / Low) / Math.Log(High / Low) : (value - Low) / Width;

    internal double AtCoordinate(double place) => IsLogarithmic ? Low * Math.Pow(High / Low, place) : At(place);

    /// <summary>The width that the range seems to have near a value.</summary>
    internal double WidthAt(double value) => IsLogarithmic ? Math.Min(Width, Math.Abs(value * Math.Log(High / Low))) : Width;

    /// <summary>The size that changes of the parameter are measured by, near a value.</summary>
    internal double ScaleAt(double value) => Contains(0) ? Width : Math.Min(Width, OwnSizes * Math.Abs(value));

    internal bool Contains(double value) => value >= Low && value <= High;
}
