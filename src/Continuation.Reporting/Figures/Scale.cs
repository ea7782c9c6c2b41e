namespace Continuation.Reporting.Figures;

/// <summary>How values are spread along an axis: evenly, or by their logarithms on one side of zero. Greater values always lie further along.</summary>
/// <param name="Side">1 or -1 for the logarithms of positive or of negative values, and 0 for an even scale.</param>
internal readonly record struct Scale(int Side)
{
    public bool IsLogarithmic => Side != 0;

    public static Scale Of(ParameterRange range) => new(range.IsLogarithmic ? Math.Sign(range.Low) : 0);

    /// <summary>The share of a range that lies from one value up to another, on the range's own scale.</summary>
    public static double Share(ParameterRange range, double from, double to)
    {
        Scale own = Of(range), scale = own.Holds(from) && own.Holds(to) ? own : default;
        return (scale.Place(to) - scale.Place(from)) / (scale.Place(range.High) - scale.Place(range.Low));
    }

    public bool Holds(double value) => !IsLogarithmic || Side * value > 0;

    public double Place(double value) => IsLogarithmic ? Side * Math.Log10(Side * value) : value;

    public double ValueAt(double place) => IsLogarithmic ? Side * Math.Pow(10, Side * place) : place;
}
