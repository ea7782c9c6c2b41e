using Continuation.Models.Exchange;
using Continuation.Models.MathMl;

namespace Continuation.Models.CellMl;

/// <summary>A variable or its derivative, within an equation.</summary>
/// <param name="Variable">The variable.</param>
/// <param name="By">What it is differentiated by, if it is.</param>
internal sealed record Unknown(Variable Variable, Variable? By)
{
    public string Quoted => By is null ? Variable.Quoted : $"the derivative of {Variable.Quoted}";

    /// <summary>Null if the formula is anything else.</summary>
    public static Unknown? In(Element formula, Component component)
    {
        Variable Named(Element name) => component.Find(name.Words, name);
        formula = MathReader.Unwrapped(formula);
        if (formula.Name == "ci")
            return new(Named(formula), null);
        if (formula is not { Name: "apply", Children: [{ Name: "diff" } operation, .. var rest] })
            return null;
        if (rest.FindAll(child => child.Name != "degree") is not [{ Name: "bvar" } bound, { Name: "ci" } variable]
            || bound.Children.FindAll(child => child.Name != "degree") is not [{ Name: "ci" } time])
            throw operation.Error("A derivative must be that of one variable, by one <bvar>.");
        foreach (Element degree in rest.Concat(bound.Children).Where(child => child.Name == "degree"))
        {
            if (MathReader.Content(degree) is not { Name: "cn" } order || MathNumber.Read(order).Value != 1)
                throw degree.Error("Only first derivatives are allowed. Write x''=f as the two equations x'=y and y'=f.");
        }

        return new(Named(variable), Named(time));
    }
}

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
