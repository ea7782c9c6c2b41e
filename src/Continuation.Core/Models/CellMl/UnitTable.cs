using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>Finds what the name of a unit means within a component, a file and its imports.</summary>
internal sealed class UnitTable
{
    // A unit of more parts has no label worth showing, and is shown by its name.
    private const int MostParts = 12;

    private static readonly string[] Thousands =
        ["yocto", "zepto", "atto", "femto", "pico", "nano", "micro", "milli", "", "kilo", "mega", "giga", "tera", "peta", "exa", "zetta", "yotta"];

    private readonly Dictionary<Element, Unit?> known = [];
    private readonly Dictionary<Element, ILookup<string?, Element>> ofComponents = [];
    private readonly Dictionary<string, int> offsetForms = [];
    private int depth;

    /// <summary>The unit that an attribute names.</summary>
    public Unit Of(Element use, string attribute, Element? component, CellMlFile file)
    {
        string name = use.Required(attribute);
        if (component is not null && OwnUnits(component)[name].FirstOrDefault() is { } own)
            return Once(own, () => Define(own, component, file));
        if (file.Units.TryGetValue(name, out var declared))
            return Once(declared.Element, () =>
                declared.From is { } other ? Of(declared.Element, "units_ref", null, other) : Define(declared.Element, null, file));
        return Unit.BuiltIn(name) ?? throw use.Error($"Unknown units {Names.Quote(name)}.{Names.Suggest(name, file.Units.Keys)}");
    }

    private static double Prefix(Element part) => Math.Pow(10, part["prefix"] switch
    {
        null => 0,
        "centi" => -2,
        "deci" => -1,
        "deca" or "deka" => 1,
        "hecto" => 2,
        var name when Array.IndexOf(Thousands, name) is >= 0 and int place => 3 * (place - (Thousands.Length / 2)),
        var text when char.IsLetter(text[0]) => throw part.Error($"Unknown prefix {Names.Quote(text)}.{Names.Suggest(text, Thousands)}"),
        var text => part.NumberIn(text),
    });

    private static string FormOf(Element part, Unit inner)
    {
        double[] numbers =
        [
            part.Number("offset") ?? 0, part.Number("multiplier") ?? 1, part.Number("exponent") ?? 1, Prefix(part),
            inner.Factor, inner.Offset,
        ];
        IEnumerable<string> powers = inner.Powers.Where(power => power.Value != 0)
            .Select(power => $"{power.Key}^{TermWriter.Plain(power.Value)}").Order(StringComparer.Ordinal);
        return string.Join(' ', numbers.Select(TermWriter.Plain).Concat(powers));
    }

    private ILookup<string?, Element> OwnUnits(Element component) =>
        ofComponents.GetValueOrDefault(component) ?? (ofComponents[component] = component.All("units").ToLookup(units => units["name"]));

    private Unit Once(Element definition, Func<Unit> define)
    {
        if (!known.TryAdd(definition, null))
            return known[definition] ?? throw definition.Error($"The units {Names.Quote(definition.Required("name"))} are defined in terms of themselves.");
        if (++depth > ExchangeLimits.UnitDepth)
            throw definition.Error($"Units are defined by other units more deeply than the limit of {ExchangeLimits.UnitDepth} levels.");
        Unit unit = known[definition] = define();
        depth--;
        return unit;
    }

    // Each part stands for multiplier × (prefix × units)^exponent.
    private Unit Define(Element definition, Element? component, CellMlFile file)
    {
        string name = definition.Required("name");
        Element[] parts = [.. definition.All("unit")];

        if (parts.Length == 0)
            return Unit.Base(name, name);

        // The versions disagree on what an offset means, so such a unit converts only to one that is defined alike.
        if (Array.Exists(parts, part => part.Number("offset") is not (null or 0)))
        {
            string form = string.Join(';', parts.Select(part => FormOf(part, Of(part, "units", component, file))));
            offsetForms.TryAdd(form, offsetForms.Count);
            return Unit.Base($"offset {offsetForms[form]}", name);
        }

        var (factor, offset, powers, shown) = (1.0, 0.0, new Dictionary<string, double>(), new List<UnitFactor>());
        foreach (Element part in parts)
        {
            Unit inner = Of(part, "units", component, file);
            double exponent = part.Number("exponent") ?? 1, multiplier = part.Number("multiplier") ?? 1, prefix = Prefix(part);
            factor *= multiplier * Math.Pow(prefix * inner.Factor, exponent);
            offset = parts.Length == 1 && exponent == 1 ? inner.Offset : 0;
            foreach (var (kind, power) in inner.Powers)
                powers[kind] = powers.GetValueOrDefault(kind) + (exponent * power);
            double scale = prefix * Math.Pow(multiplier, 1 / exponent);
            shown.AddRange(inner.Parts.Select((each, i) =>
                new UnitFactor(each.Kind, each.Scale * (i == 0 ? Math.Pow(scale, 1 / each.Exponent) : 1), each.Exponent * exponent)));
        }

        return factor is > 0 and < double.PositiveInfinity ? new(factor, powers, shown.Count > MostParts ? [new(name)] : [.. shown], offset)
            : throw definition.Error($"The units {Names.Quote(name)} must have a positive, finite size.");
    }
}
