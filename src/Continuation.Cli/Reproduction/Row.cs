using System.Globalization;
using static System.FormattableString;

namespace Continuation.Cli.Reproduction;

/// <summary>A value as computed; null if the command did not give it.</summary>
internal sealed record Row(Study Study, Value Value, double? Computed)
{
    private const int MostDigits = 11;

    /// <summary>Two digits beyond the tolerance, so that a saved table changes only when a result does.</summary>
    public string Shown => Computed is { } value ? Rounded(value, Value.Tolerance / 100) : "missing";

    /// <summary>Every digit that a reference value has.</summary>
    public static string Exactly(double value) => Invariant($"{value:g13}");

    /// <summary>What is wrong, if the result is not within its tolerance of another value.</summary>
    public string? Against(double expected, string source) => Math.Abs(Computed - expected ?? double.NaN) <= Value.Tolerance
        ? null
        : Invariant($"{Study.Name}, {Value.Name}: computed {Shown}, but {source} has {Exactly(expected)} (tolerance {Value.Tolerance:g1}).");

    private static string Rounded(double value, double resolution)
    {
        double order = Math.Floor(Math.Log10(Math.Abs(value)));
        double unit = Math.Pow(10, Math.Max(Math.Ceiling(Math.Log10(resolution)), order + 1 - MostDigits));
        return (unit > 0 ? (Math.Round(value / unit) * unit) + 0.0 : value).ToString($"g{MostDigits}", CultureInfo.InvariantCulture);
    }
}
