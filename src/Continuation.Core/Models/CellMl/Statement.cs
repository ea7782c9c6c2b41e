using Continuation.Models.Exchange;
using Continuation.Models.MathMl;

namespace Continuation.Models.CellMl;

/// <summary>A variable or its derivative, standing alone on one side of an equation.</summary>
/// <param name="Variable">The variable.</param>
/// <param name="By">What it is differentiated by, if it is.</param>
internal sealed record Unknown(Variable Variable, Variable? By)
{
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

/// <summary>An equation, with the ways in which it could be read as a definition: its left side by its right, or the reverse.</summary>
internal sealed record Statement(Component Component, Element Element, (Unknown Unknown, Element Formula)[] Readings)
{
    public static IEnumerable<Statement> In(Component component) =>
        from math in component.Element.Children
        where math.Name == "math"
        from child in MathReader.RequireNoText(math).Children
        where child.Name != "RDF"
        select Read(MathReader.Unwrapped(child), component);

    private static Statement Read(Element equation, Component component)
    {
        if (MathReader.RequireNoText(equation) is not { Name: "apply", Children: [{ Name: "eq" }, var left, var right] })
            throw equation.Error("Expected an equation: an <apply> of <eq/> to two sides.");
        if (equation.Descendants().FirstOrDefault(part => part.Name == "partialdiff") is { } partial)
            throw partial.Unsupported("Partial derivatives (<partialdiff>) are");
        (Unknown? Unknown, Element Formula)[] sides = [(Unknown.In(left, component), right), (Unknown.In(right, component), left)];
        return sides.Where(side => side.Unknown is not null).Select(side => (side.Unknown!, side.Formula)).ToArray() is [_, ..] readings
            ? new(component, equation, readings)
            : throw equation.Unsupported("Neither side of this equation is a variable or a derivative alone. Algebraic equations are");
    }
}
