using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>A unit as a multiple of a product of base units.</summary>
/// <param name="Factor">Its size in those.</param>
/// <param name="Powers">The exponent of each base unit, by name.</param>
/// <param name="Parts">How it was put together, for its label.</param>
/// <param name="Offset">Where its zero lies, as for degrees Celsius.</param>
internal sealed record Unit(double Factor, Dictionary<string, double> Powers, UnitFactor[] Parts, double Offset = 0)
{
    // Factors and exponents are sums and products of a few decimal numbers.
    private const double Rounding = 1e-12;

    private const double FreezingPoint = 273.15;

    private static readonly string[] Bases = ["metre", "kilogram", "second", "ampere", "kelvin", "mole", "candela"];

    /// <summary>A unit that CellML knows without a definition.</summary>
    public static Unit? BuiltIn(string name)
    {
        int[]? powers = name switch
        {
            "dimensionless" or "radian" or "steradian" => [],
            "metre" or "meter" => [1],
            "litre" or "liter" => [3],
            "kilogram" or "gram" => [0, 1],
            "second" => [0, 0, 1],
            "hertz" or "becquerel" => [0, 0, -1],
            "ampere" => [0, 0, 0, 1],
            "kelvin" or "celsius" => [0, 0, 0, 0, 1],
            "mole" => [0, 0, 0, 0, 0, 1],
            "katal" => [0, 0, -1, 0, 0, 1],
            "candela" or "lumen" => [0, 0, 0, 0, 0, 0, 1],
            "lux" => [-2, 0, 0, 0, 0, 0, 1],
            "newton" => [1, 1, -2],
            "pascal" => [-1, 1, -2],
            "joule" => [2, 1, -2],
            "watt" => [2, 1, -3],
            "gray" or "sievert" => [2, 0, -2],
            "coulomb" => [0, 0, 1, 1],
            "volt" => [2, 1, -3, -1],
            "farad" => [-2, -1, 4, 2],
            "ohm" => [2, 1, -3, -2],
            "siemens" => [-2, -1, 3, 2],
            "weber" => [2, 1, -2, -1],
            "tesla" => [0, 1, -2, -1],
            "henry" => [2, 1, -2, -2],
            _ => null,
        };
        return powers is null ? null : new(
            name is "litre" or "liter" or "gram" ? 1e-3 : 1,
            Bases.Zip(powers, (kind, power) => (kind, (double)power)).ToDictionary(),
            [new(name)],
            name == "celsius" ? FreezingPoint : 0);
    }

    public static Unit Base(string kind, string name) => new(1, new() { [kind] = 1 }, [new(name)]);

    /// <summary>A value in this unit, stated in another. Null if they measure different things.</summary>
    public Term? Convert(Term value, Unit other)
    {
        bool HasSamePower(string kind) => Math.Abs(Powers.GetValueOrDefault(kind) - other.Powers.GetValueOrDefault(kind)) <= Rounding;
        if (!Powers.Keys.Concat(other.Powers.Keys).All(HasSamePower))
            return null;
        return (Ratio(other) * value) + ((Offset - other.Offset) / other.Factor);
    }

    /// <summary>How many of another unit make this one. A power of ten is exact.</summary>
    public double Ratio(Unit other)
    {
        double ratio = Factor / other.Factor, round = Math.Pow(10, Math.Round(Math.Log10(ratio)));
        return Math.Abs(ratio - round) <= Rounding * ratio ? round : ratio;
    }
}
