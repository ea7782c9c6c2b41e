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
