using System.Globalization;

namespace Continuation.Models.Exchange;

/// <summary>A multiple of a named unit, raised to a power: (Scale × Kind)^Exponent.</summary>
internal sealed record UnitFactor(string Kind, double Scale = 1, double Exponent = 1);

/// <summary>Writes a unit for an axis, such as µA/cm² or nM.</summary>
internal static class UnitLabel
{
    // Scales are products of a few powers of ten.
    private const double Rounding = 1e-9;

    private static readonly (string Prefix, double Scale)[] Prefixes =
    [
        ("", 1), ("a", 1e-18), ("f", 1e-15), ("p", 1e-12), ("n", 1e-9), ("µ", 1e-6), ("m", 1e-3),
        ("c", 1e-2), ("d", 0.1), ("k", 1e3), ("M", 1e6), ("G", 1e9),
    ];

    private static readonly string[] CommonSymbols = ["s", "m", "l", "L", "g", "mol", "M", "K", "A", "V", "S", "F", "C", "J", "N", "Pa", "Hz"];

    private static readonly (string Symbol, double Seconds)[] Spans = [("min", 60), ("h", 3600), ("d", 86400)];

    /// <summary>Null for a pure number.</summary>
    public static string? Of(IEnumerable<UnitFactor> unit)
    {
        List<UnitFactor> factors = [.. unit.GroupBy(factor => (Symbol(factor.Kind), factor.Scale))
            .Select(same => new UnitFactor(same.Key.Item1, same.Key.Scale, same.Sum(factor => factor.Exponent)))
            .Where(factor => factor.Exponent != 0 && !(factor.Kind == "" && Near(factor.Scale, 1)))];
        if (factors.Find(factor => factor.Kind == "mol") is { } amount
            && factors.Find(factor => factor.Kind == "l" && factor.Exponent == -amount.Exponent) is { } volume)
        {
            factors[factors.IndexOf(amount)] = new("M", amount.Scale / volume.Scale, amount.Exponent);
            factors.Remove(volume);
        }

        // Scales that no prefix stands for are gathered into one number.
        double number = factors.Where(factor => Prefixed(factor) is null)
            .Aggregate(1.0, (product, factor) => product * Math.Pow(factor.Scale, factor.Exponent));
        factors = [.. factors.Where(factor => factor.Kind != "").Select(factor => Prefixed(factor) is null ? factor with { Scale = 1 } : factor)];
        string[] above = [.. factors.Where(factor => !(factor.Exponent < 0)).Select(Show)];
        string[] below = [.. factors.Where(factor => factor.Exponent < 0).Select(Show)];
        string top = string.Join('·', Near(number, 1) && above.Length > 0 ? above : [Digits(number), .. above]);
        string label = top + below.Length switch { 0 => "", 1 => "/" + below[0], _ => $"/({string.Join('·', below)})" };
        return label == "1" ? null : label;
    }

    /// <summary>The label that a name such as uA_per_cm2 spells out, if it is made of symbols alone.</summary>
    public static string? Spelled(string name)
    {
        static string? Part(string word)
        {
            string symbol = word.TrimEnd('2', '3'), power = word[symbol.Length..] switch { "" => "", "2" => "²", "3" => "³", _ => "?" };
            symbol = symbol is ['u', _, ..] ? "µ" + symbol[1..] : symbol;
            return power != "?" && Prefixes.Any(known => CommonSymbols.Any(unit => symbol == known.Prefix + unit)) ? symbol + power : null;
        }

        string?[] parts = Array.ConvertAll(name.Split("_per_"), Part);
        return parts.Contains(null) ? null : parts.Length > 2 ? $"{parts[0]}/({string.Join('·', parts[1..])})" : string.Join('/', parts);
    }

    private static bool Near(double a, double b) => Math.Abs(a - b) <= Rounding * b;

    private static string Digits(double value) => value.ToString("G6", CultureInfo.InvariantCulture).Replace('E', 'e');

    private static string Show(UnitFactor factor) =>
        Prefixed(factor) + Math.Abs(factor.Exponent) switch { 1 => "", 2 => "²", 3 => "³", var power => "^" + Digits(power) };

    private static string? Prefixed(UnitFactor factor)
    {
        var (symbol, scale) = factor.Kind == "kg" ? ("g", 1000 * factor.Scale) : (factor.Kind, factor.Scale);
        return symbol == "" ? null
            : Array.Find(Spans, span => symbol == "s" && Near(scale, span.Seconds)).Symbol
            ?? (Array.Find(Prefixes, known => Near(scale, known.Scale)).Prefix is { } prefix ? prefix + symbol : null);
    }

    private static string Symbol(string kind) => kind switch
    {
        "dimensionless" => "",
        "second" => "s",
        "metre" or "meter" => "m",
        "litre" or "liter" => "l",
        "mole" => "mol",
        "gram" => "g",
        "kilogram" => "kg",
        "celsius" or "Celsius" => "°C",
        "ohm" => "Ω",
        "hertz" => "Hz",
        "pascal" => "Pa",
        "katal" => "kat",
        "radian" => "rad",
        "ampere" or "volt" or "siemens" or "farad" or "coulomb" or "joule" or "kelvin" or "newton" or "watt" or "henry" or "tesla" =>
            kind[..1].ToUpperInvariant(),
        _ => kind,
    };
}
