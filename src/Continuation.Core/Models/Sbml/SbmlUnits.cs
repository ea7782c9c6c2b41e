using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>
/// The units of an SBML model. They are labels: SBML never converts a value. Null stands for a unit that the file
/// leaves open.
/// </summary>
internal sealed class SbmlUnits
{
    private static readonly Dictionary<string, UnitFactor> Defaults = new()
    {
        ["substance"] = new("mole"),
        ["time"] = new("second"),
        ["volume"] = new("litre"),
        ["area"] = new("metre", Exponent: 2),
        ["length"] = new("metre"),
    };

    private readonly SbmlDocument document;
    private readonly Dictionary<string, UnitFactor[]> defined = [];

    public SbmlUnits(SbmlDocument document)
    {
        this.document = document;
        foreach (Element definition in SbmlDocument.Items(document.Model, "listOfUnitDefinitions"))
            defined[document.IdOf(definition)] = [.. SbmlDocument.Items(definition, "listOfUnits").Select(Factor)];
    }

    public UnitFactor[]? Time => Usual("time");

    public UnitFactor[]? ReactionRate => Per(document.Level == 3 ? Named(document.Model["extentUnits"]) : Usual("substance"), Time);

    public static string? Label(UnitFactor[]? unit) => unit is null ? null : UnitLabel.Of(unit);

    public UnitFactor[]? Named(string? name) =>
        name is null ? null : defined.GetValueOrDefault(name) ?? [Defaults.GetValueOrDefault(name) ?? new(name)];

    public UnitFactor[]? Size(Element compartment) => Named(compartment["units"]) ?? (compartment.Number("spatialDimensions") ?? 3) switch
    {
        3 => Usual("volume"),
        2 => Usual("area"),
        1 => Usual("length"),
        _ => null,
    };

    public UnitFactor[]? Amount(Element species) => Named(species["substanceUnits"] ?? species["units"]) ?? Usual("substance");

    public UnitFactor[]? Concentration(Element species, Element compartment) =>
        Per(Amount(species), Named(species["spatialSizeUnits"]) ?? Size(compartment));

    private static UnitFactor Factor(Element unit) =>
        new(unit.Required("kind"), (unit.Number("multiplier") ?? 1) * Math.Pow(10, unit.Number("scale") ?? 0), unit.Number("exponent") ?? 1);

    private static UnitFactor[]? Per(UnitFactor[]? above, UnitFactor[]? below) =>
        above is null || below is null ? null : [.. above, .. below.Select(factor => factor with { Exponent = -factor.Exponent })];

    // Below level 3 the defaults are moles, litres and seconds. A file that redefines none of them has seldom meant them.
    private UnitFactor[]? Usual(string kind) =>
        document.Level == 3 ? Named(document.Model[kind + "Units"]) : Defaults.Keys.Any(defined.ContainsKey) ? Named(kind) : null;
}
