using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>One instance of a component. An imported one may have several.</summary>
internal sealed class Component
{
    public Component(string name, Element element, CellMlFile file, UnitTable units)
    {
        (Name, Element) = (name, element);
        if (element.First("reset") is { } reset)
            throw reset.Error("Resets are not supported: they act on equality from either side, which no event here does.");
        if (element.First("reaction") is { } reaction)
            throw reaction.Error("The <reaction> of CellML 1 is not supported. Write its rates as equations, as CellML 2.0 does.");
        foreach (Element variable in element.All("variable"))
        {
            if (!Variables.TryAdd(variable.Identifier("name"), new(this, variable, units.Of(variable, "units", element, file))))
                throw variable.Error($"The component {Names.Quote(name)} already has a variable {Names.Quote(variable.Required("name"))}.");
        }
    }

    public string Name { get; }

    public Element Element { get; }

    public Dictionary<string, Variable> Variables { get; } = [];

    public Variable Find(string name, Element use) => Variables.GetValueOrDefault(name)
        ?? throw use.Error($"The component {Names.Quote(Name)} has no variable {Names.Quote(name)}.{Names.Suggest(name, Variables.Keys)}");
}
