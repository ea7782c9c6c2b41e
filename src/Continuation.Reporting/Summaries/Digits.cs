using System.Globalization;

namespace Continuation.Reporting.Summaries;

/// <summary>Numbers for people to read.</summary>
internal static class Digits
{
    // Enough to tell apart the doublings of a cascade. The files hold the rest.
    private const int Most = 11;

    public static string Show(double value, int digits) => value.ToString($"g{digits}", CultureInfo.InvariantCulture);

    /// <summary>The same with a true minus sign, for pictures.</summary>
    public static string Typeset(double value, int digits) => Show(value, digits).Replace('-', '−');

    /// <summary>Rounds to so many significant digits.</summary>
    public static double Round(double value, int digits) => double.Parse(Show(value, digits), CultureInfo.InvariantCulture);

    /// <summary>Rounds to the last decimal place whose unit is no smaller than the error. An unknown error hides no digit.</summary>
    public static string Within(double value, double error, int most = Most)
    {
        if (!double.IsFinite(error))
            return Show(value, most);
        if (Math.Abs(value) <= error)
            return "0";
        double digits = Math.Floor(Math.Log10(Math.Abs(value))) - Math.Ceiling(Math.Log10(error)) + 1;

        // Rounded first and then shown in full, so that 150 to two digits does not come out as 1.5e+02.
        return Show(Round(value, (int)Math.Clamp(digits, 1, most)), Most);
    }

    /// <summary>
    /// A special point's value of a varied parameter. The error is known for the first; the second's is taken as the same share of its range.
    /// </summary>
    public static string Parameter(Diagram diagram, SpecialPoint special, int index = 0) =>
        Within(special.Parameters[index], special.Error * diagram.Ranges[index].Width / diagram.Ranges[0].Width);
}
