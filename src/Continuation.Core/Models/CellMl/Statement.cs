using Continuation.Models.Exchange;
using Continuation.Models.MathMl;

namespace Continuation.Models.CellMl;

/// <summary>An equation, which may define any one of the variables and derivatives in it.</summary>
internal sealed class Statement
{
    private Statement(Component component, Element element, Element left, Element right)
    {
        (Component, Element, Left, Right) = (component, element, left, right);
        Alone = [.. new[] { left, right }.Select(side => Unknown.In(side, component)).OfType<Unknown>()];
        All = [.. UnknownsIn(left), .. UnknownsIn(right)];
    }

    public Component Component { get; }

    public Element Element { get; }

    public Element Left { get; }

    public Element Right { get; }

    /// <summary>What stands alone on a side, the left first.</summary>
    public Unknown[] Alone { get; }

    /// <summary>Each use of a variable or a derivative.</summary>
    public Unknown[] All { get; }

    public static IEnumerable<Statement> In(Component component) =>
        from math in component.Element.Children
        where math.Name == "math"
        from child in MathReader.RequireNoText(math).Children
        where child.Name != "RDF"
        from statement in Read(MathReader.Unwrapped(child), component)
        select statement;

    /// <summary>The other side, if an unknown stands alone on one and nowhere else.</summary>
    public Element? FormulaFor(Unknown unknown)
    {
        bool IsSame(Unknown other) =>
            other.Variable.Connected == unknown.Variable.Connected && (other.By is null) == (unknown.By is null);
        return !Alone.Contains(unknown) || All.Count(IsSame) > 1 ? null
            : Unknown.In(Left, Component) == unknown ? Right
            : Left;
    }

    // a = b = c is two equations.
    private static IEnumerable<Statement> Read(Element equation, Component component)
    {
        if (MathReader.RequireNoText(equation) is not { Name: "apply", Children: [{ Name: "eq" }, _, _, ..] })
            throw equation.Error("Expected an equation: an <apply> of <eq/> to two sides.");
        if (equation.Descendants().FirstOrDefault(part => part.Name == "partialdiff") is { } partial)
            throw partial.Unsupported("Partial derivatives (<partialdiff>) are");
        IEnumerable<Element> sides = equation.Children.Skip(1);
        return sides.Zip(sides.Skip(1), (left, right) => new Statement(component, equation, left, right));
    }

    private IEnumerable<Unknown> UnknownsIn(Element side)
    {
        var waiting = new Stack<Element>([side]);
        while (waiting.TryPop(out Element? part))
        {
            if (Unknown.In(part, Component) is { } unknown)
                yield return unknown;
            else
                Enumerable.Reverse(MathReader.Unwrapped(part).Children).ToList().ForEach(waiting.Push);
        }
    }
}
