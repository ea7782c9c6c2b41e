using Continuation.Reporting.Figures;
using static System.FormattableString;

namespace Continuation.Reporting.Diagrams;

/// <summary>Settles the ends and the scale of a diagram's axis from what was asked for.</summary>
internal static class AxisWindow
{
    /// <summary>The axis of a parameter: the chosen ends, or else those that hold all the ranges.</summary>
    /// <exception cref="InputException">The ends cannot be used.</exception>
    public static Interval On(IReadOnlyList<ParameterRange> ranges, (double Low, double High)? chosen, string axis, bool logarithmic)
    {
        (double, double) whole = (ranges.Min(range => range.Low), ranges.Max(range => range.High));
        Interval window = Checked(chosen, axis, logarithmic) ?? Scaled(whole, axis, logarithmic);

        // A close view of a logarithmic range, of two decades or less, is drawn evenly.
        return !logarithmic && ranges.Any(range => range.IsLogarithmic)
            ? window with { Scale = Scale.Of(new(ranges[0].Name, window.Low, window.High)) }
            : window;
    }

    /// <exception cref="InputException">The ends cannot be used.</exception>
    public static Interval? Checked((double Low, double High)? range, string axis, bool logarithmic)
    {
        if (range is not var (low, high))
            return null;
        if (!(low < high) || !double.IsNormal(high - low))
            throw new InputException(Invariant($"The {axis} range {low}:{high} is empty or not finite: the first number must be less than the second."));
        if (high - low < 1e-13 * Math.Abs(low))
            throw new InputException(Invariant($"The {axis} range {low}:{high} is too narrow for double precision."));
        return Scaled((low, high), axis, logarithmic);
    }

    private static Interval Scaled((double Low, double High) ends, string axis, bool logarithmic) => logarithmic && ends is ( <= 0, >= 0)
        ? throw new InputException(
            Invariant($"The {axis} range {ends.Low}:{ends.High} holds 0, which a logarithmic axis cannot show. Give that axis a range on one side of 0."))
        : new(ends.Low, ends.High) { Scale = new(logarithmic ? Math.Sign(ends.Low) : 0) };
}
