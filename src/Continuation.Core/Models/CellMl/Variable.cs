using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>A variable of one component. Connected variables are one quantity, which each sees in its own unit.</summary>
internal sealed class Variable(Component component, Element element, Unit unit)
{
    public Component Component => component;

    public Element Element => element;

    public Unit Unit => unit;

    public string Name => $"{component.Name}.{element["name"]}";

    public string Quoted => Names.Quote(Name);

    /// <summary>Its unit for an axis. Some writers define mV in base units, and then the name says it better.</summary>
    public string? UnitText
    {
        get
        {
            string? label = UnitLabel.Of(unit.Parts), named = UnitLabel.Spelled(element.Required("units"));
            return named?.Length < label?.Length ? named : label;
        }
    }

    /// <summary>Whether CellML 1 marks it as getting its value from elsewhere.</summary>
    public bool IsInput => element["public_interface"] == "in" || element["private_interface"] == "in";

    /// <summary>The variables that it is connected to, directly or not, and itself. They share this list.</summary>
    public List<Variable> Connected { get => field ??= [this]; private set; }

    /// <summary>Joins the two sets. The shorter moves, which keeps the work in proportion.</summary>
    public void Connect(Variable other, Element mapping)
    {
        if (unit.Convert(1, other.Unit) is null)
        {
            throw mapping.Error($"{Quoted} in {Names.Quote(element.Required("units"))} cannot be connected to {other.Quoted} "
                + $"in {Names.Quote(other.Element.Required("units"))}: these units do not convert."
                + (element["units"] == other.Element["units"] ? " They share a name, but not a definition." : ""));
        }

        var (kept, moved) = Connected.Count >= other.Connected.Count ? (Connected, other.Connected) : (other.Connected, Connected);
        if (kept == moved)
            return;
        kept.AddRange(moved);
        moved.ForEach(variable => variable.Connected = kept);
    }

    /// <summary>Its value, given that of a variable that it is connected to.</summary>
    public Term From(Variable other, Term value) => other.Unit.Convert(value, unit)!;
}
