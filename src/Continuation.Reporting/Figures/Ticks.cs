using System.Globalization;

namespace Continuation.Reporting.Figures;

/// <summary>
/// The numbers along an axis. They are written in full while that is short; otherwise a common
/// offset and power of ten move into the title, so that a deep zoom stays legible.
/// </summary>
internal sealed class Ticks
{
    private const int MostDigits = 9;
    private const double Gap = 16;
    private const double Spacing = 42;

    // An axis of more decades is sure to hold two powers of ten.
    private const double MostPlainDecades = 2;

    // A number this part of the axis beyond its end lies on it.
    private const double Rounding = 1e-9;

    private readonly double offset;
    private readonly int exponent;
    private readonly int decimals;
    private readonly int stepExponent;

    // On a logarithmic axis of less than a few decades, the plain numbers at its ticks.
    private readonly double[]? plain;

    private Ticks(Interval range, int mantissa, int stepExponent)
    {
        this.stepExponent = stepExponent;
        double size = Math.Max(Math.Abs(range.Low), Math.Abs(range.High));
        if (Magnitude(size) - stepExponent >= MostDigits)
        {
            double unit = Math.Pow(10, stepExponent + 2);
            offset = Math.Round(range.Low / unit) * unit;
            exponent = stepExponent;
        }
        else if (Magnitude(size) is < -3 or > 5)
        {
            exponent = Magnitude(size);
        }

        decimals = Math.Max(0, exponent - stepExponent);
        Step = mantissa * Math.Pow(10, stepExponent - exponent);
        MinorStep = Step / mantissa switch { 2 or 4 => 4, 3 => 3, _ => 5 };
        Range = new(Shown(range.Low), Shown(range.High));
    }

    // A number at every so many powers of ten.
    private Ticks(Interval range, int decades) =>
        (Scale, Step, MinorStep, Range) = (range.Scale, decades, 1, new(range.Scale.Place(range.Low), range.Scale.Place(range.High)));

    private Ticks(Interval range, double[] plain)
        : this(range, 1) => this.plain = plain;

    public Scale Scale { get; }

    /// <summary>The axis's ends, in the numbers shown.</summary>
    public Interval Range { get; }

    public double Step { get; }

    public double MinorStep { get; }

    /// <summary>Where the numbers stand, in the terms of <see cref="Range"/>.</summary>
    public IEnumerable<double> Places => plain?.Select(value => Math.Clamp(Scale.Place(value), Range.Low, Range.High)) ?? Steps();

    public IEnumerable<string> Texts => Places.Select(Text);

    /// <summary>
    /// The finest round step whose numbers keep apart along the given length of paper. There are at least two numbers, since one gives no scale.
    /// </summary>
    public static Ticks Choose(Interval range, double length, bool horizontal)
    {
        if (range.Scale.IsLogarithmic)
            return ChooseLogarithmic(range, length, horizontal);
        double finest = range.Width * Math.Min(0.3, (horizontal ? Spacing : 0.6 * Spacing) / length);
        var candidates =
            from power in Enumerable.Range(Magnitude(finest), 3)
            from mantissa in (int[])[1, 2, 5]
            where mantissa * Math.Pow(10, power) >= finest
            select new Ticks(range, mantissa, power);
        Ticks round = candidates.First(ticks => !horizontal || ticks.Texts.Count() <= 2 || ticks.Widest() + Gap <= length * ticks.Step / ticks.Range.Width);

        // Steps of 4 and 3 are less round, but going from 5 straight to 2 could turn one number into five crowded ones.
        var coarsestFirst =
            from power in Enumerable.Range(Magnitude(range.Width) - 1, 2).Reverse()
            from mantissa in (int[])[5, 4, 3, 2, 1]
            select new Ticks(range, mantissa, power);
        return coarsestFirst.Prepend(round).FirstOrDefault(ticks => ticks.Texts.Count() >= 2, round);
    }

    public double Shown(double value) => (Scale.Place(value) - offset) / Math.Pow(10, exponent);

    public string Text(double shown) => plain is not null ? Plainly(plain.MinBy(value => Math.Abs(Scale.Place(value) - shown)))
        : Scale.IsLogarithmic ? $"{(Scale.Side < 0 ? "−" : "")}10^{{{Typeset((int)Math.Round(Scale.Side * shown), "F0")}}}"
        : Typeset(Math.Abs(shown) < Step / 2 ? 0 : shown, $"F{decimals}");

    public double Widest() => Texts.Select(text => Lettering.Width(text, Lettering.SmallSize)).DefaultIfEmpty().Max();

    public string Title(string title)
    {
        if (offset != 0)
        {
            int digits = Math.Clamp(Magnitude(Math.Abs(offset)) - stepExponent - 1, 1, 17);
            title = $"{title} {(offset < 0 ? '+' : '−')} {Typeset(Math.Abs(offset), $"G{digits}")}";
        }

        return exponent == 0 ? title : $"{title} [×10^{{{Typeset(exponent, "F0")}}}]";
    }

    // Powers of ten if there are enough of them; otherwise their multiples by 1, 2 and 5, or by 1 and 3, or evenly spaced numbers.
    private static Ticks ChooseLogarithmic(Interval range, double length, bool horizontal)
    {
        double decades = new Ticks(range, 1).Range.Width;
        var powers = new Ticks(range, (int)Math.Ceiling(decades * Math.Min(0.3, Spacing / length)));
        if (decades > MostPlainDecades)
            return powers;

        int lowest = Magnitude(Math.Min(Math.Abs(range.Low), Math.Abs(range.High)));
        double[] Multiples(params int[] factors) =>
        [
            .. Enumerable.Range(lowest, 4).SelectMany(power => factors.Select(factor => range.Scale.Side * factor * Math.Pow(10, power)))
                .Where(value => range.Fraction(value) is > -Rounding and < 1 + Rounding).Order(),
        ];
        double[] Evenly(double room)
        {
            Ticks even = Choose(range with { Scale = default }, room, horizontal);
            return [.. even.Places.Select(shown => even.offset + (shown * Math.Pow(10, even.exponent)))];
        }

        double Extent(double value) => horizontal ? Lettering.Width(Plainly(value), Lettering.SmallSize) : Lettering.SmallSize;
        bool KeepApart(double[] values) => values.Zip(values.Skip(1)).All(pair =>
            length * (range.Fraction(pair.Second) - range.Fraction(pair.First)) >= (Extent(pair.First) + Extent(pair.Second) + Gap) / 2);

        double[][] choices = [Multiples(1, 2, 5), Multiples(1, 3), Evenly(length), Evenly(length / 2), Multiples(1), Evenly(0.1 * length)];
        double[][] apart = Array.FindAll(choices, KeepApart);
        return new(range, Array.Find(apart, values => values.Length > 2) ?? Array.Find(apart, values => values.Length == 2) ?? choices[^1]);
    }

    private static string Plainly(double value) => Typeset(value, "G14").Split('E') is [var digits, var power]
        ? $"{digits}×10^{{{Typeset(int.Parse(power.Replace('−', '-'), CultureInfo.InvariantCulture), "F0")}}}"
        : Typeset(value, "G14");

    private static int Magnitude(double value) => (int)Math.Floor(Math.Log10(value));

    private static string Typeset(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');

    private IEnumerable<double> Steps()
    {
        for (double k = Math.Ceiling((Range.Low / Step) - Rounding); k <= (Range.High / Step) + Rounding; k++)
            yield return k * Step;
    }
}
