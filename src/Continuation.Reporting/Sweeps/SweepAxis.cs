using System.Collections.Immutable;
using Continuation.Reporting.Summaries;
using Continuation.Reporting.Sweeps;

namespace Continuation.Reporting;

/// <summary>The values that a parameter, or a variable's initial value, takes on the grid of a sweep.</summary>
public sealed class SweepAxis
{
    // Rounding to so many digits of the larger end gives the 0.3 and the 0 that were meant, not 0.30000000000000004 and 1e-17.
    private const int TidyDigits = 14;

    /// <summary>An axis of listed values.</summary>
    /// <exception cref="InputException">There is no value, or one is not finite.</exception>
    public SweepAxis(string name, params IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        (Name, Values) = (name, [.. values]);
        if (Values.IsEmpty || !Values.All(double.IsFinite))
            throw new InputException($"The grid of {Names.Printable(name)} needs at least one value, and all must be finite.");
    }

    /// <summary>The parameter or variable.</summary>
    public string Name { get; }

    /// <summary>Its values, in the order of the rows.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>An axis of evenly spaced values, both ends included.</summary>
    /// <exception cref="InputException">The count is outside 2 to a million, or an end is not finite.</exception>
    public static SweepAxis Even(string name, double first, double last, int count)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (count is < 2 or > ParameterSets.MostRows)
            throw new InputException($"The number of values of {Names.Printable(name)} must be from 2 to {ParameterSets.MostRows}, not {count}.");
        double size = Math.Max(Math.Abs(first), Math.Abs(last));
        int steps = count - 1;
        return new(name, [first, .. Enumerable.Range(1, count - 2).Select(k => Tidy((first / steps * (steps - k)) + (last / steps * k), size)), last]);
    }

    private static double Tidy(double value, double size)
    {
        double digits = TidyDigits + Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(size));
        return digits >= 1 ? Digits.Round(value, (int)digits) : 0;
    }
}
