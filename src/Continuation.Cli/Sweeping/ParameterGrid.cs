using System.Globalization;
using Continuation.Models;

namespace Continuation.Cli.Sweeping;

/// <summary>Every combination of some parameters' values; the last parameter changes fastest.</summary>
internal static class ParameterGrid
{
    public static ParameterSets Parse(string[] texts, Model model, string varied)
    {
        (string Name, double[] Values)[] axes = Array.ConvertAll(texts, text => text.Split('=', 2) is [var name, var values]
            ? (TableHeader.Spelling(model, name.Trim()), Values(values, $"--grid {Names.Printable(name)}"))
            : throw new InputException($"--grid takes P=LOW:HIGH:COUNT or P=A,B,C, not {Names.Quote(text)}."));
        string[] names = Array.ConvertAll(axes, axis => axis.Name);
        if (names.Contains(varied))
            throw new InputException($"{varied} is varied within each diagram, so it cannot be on the grid too.");
        if (names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new InputException($"--grid names {twice.Key} twice.");
        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Values.Length);
        if (count > ParameterSets.MostRows)
            throw new InputException($"The grid has more than the limit of {ParameterSets.MostRows} rows.");
        return new([], names, Enumerable.Range(0, (int)count).Select(Row));

        ParameterSet Row(int index)
        {
            double[] values = new double[axes.Length];
            for (int k = axes.Length - 1, rest = index; k >= 0; rest /= axes[k--].Values.Length)
                values[k] = axes[k].Values[rest % axes[k].Values.Length];
            return new(index + 1, [], values);
        }
    }

    private static double[] Values(string text, string context)
    {
        if (!text.Contains(':'))
            return Array.ConvertAll(text.Split(','), value => OptionValue.Number(value, context));
        if (text.Split(':') is not [var first, var last, var points] || !int.TryParse(points, CultureInfo.InvariantCulture, out int count) || count is < 2 or > ParameterSets.MostRows)
            throw new InputException($"{context} takes LOW:HIGH:COUNT, where COUNT is the number of values, from 2 to {ParameterSets.MostRows}, not {Names.Quote(text)}.");
        double low = OptionValue.Number(first, context), high = OptionValue.Number(last, context), size = Math.Max(Math.Abs(low), Math.Abs(high));
        return [low, .. Enumerable.Range(1, count - 2).Select(k => Tidy((low / (count - 1) * (count - 1 - k)) + (high / (count - 1) * k), size)), high];
    }

    // Rounds to 14 digits of the grid's larger end, which gives the 0.3 and the 0 that were meant, not 0.30000000000000004 and 1e-17.
    private static double Tidy(double value, double size)
    {
        double digits = 14 + Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(size));
        return digits >= 1 ? double.Parse(Reporting.Summaries.Digits.Show(value, (int)digits), CultureInfo.InvariantCulture) : 0;
    }
}
