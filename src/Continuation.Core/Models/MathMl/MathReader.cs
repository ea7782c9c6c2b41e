using System.Runtime.CompilerServices;
using Continuation.Models.Exchange;

namespace Continuation.Models.MathMl;

/// <summary>Reads content MathML into terms. Each format says what names mean, and adds its own operators.</summary>
internal abstract class MathReader
{
    private int depth;
    private long work;

    /// <summary>The formula within any <c>semantics</c>, whose other children only annotate it.</summary>
    public static Element Unwrapped(Element element)
    {
        while (element is { Name: "semantics", Children: [var first, ..] })
            element = first;
        return element;
    }

    /// <summary>The one formula that an element holds.</summary>
    public static Element Content(Element holder) =>
        RequireNoText(holder).Children is [var only] ? Unwrapped(only) : throw holder.Error($"{holder.Tag} must hold exactly one formula.");

    public static Element RequireNoText(Element element) =>
        element.Children.Select(child => child.Tail).Prepend(element.Head).FirstOrDefault(text => !string.IsNullOrWhiteSpace(text)) is { } stray
            ? throw element.Error($"The text {Names.Quote(stray.Trim())} has no place in {element.Tag}. A name stands in <ci>, and a number in <cn>.")
            : element;

    public Term Read(Element written)
    {
        Element element = Unwrapped(written);
        if (++depth > ExchangeLimits.FormulaDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw TooDeep(element);
        Term term = element.Name switch
        {
            "ci" => Name(element.Words, element),
            "cn" => MathNumber.Read(element),
            "apply" => Apply(RequireNoText(element)),
            "piecewise" => Piecewise(RequireNoText(element)),
            _ => MathFunctions.Constant(element.Name) ?? Other(element, null),
        };

        // Each term costs one step to read; one that is shared costs its whole size to write.
        Spend(--depth == 0 ? term.Size : 1, element);
        return term.Depth <= ExchangeLimits.FormulaDepth ? term : throw TooDeep(element);
    }

    protected abstract Term Name(string name, Element use);

    /// <summary>An element that MathML's own operators do not cover: alone, or as the first child of an <c>apply</c>.</summary>
    protected virtual Term Other(Element element, Element? application) => throw element.Error(element.Name switch
    {
        "partialdiff" => "Partial derivatives (<partialdiff>) are not supported: a model must be a system of ordinary differential equations.",
        var name when application is null && MathFunctions.IsKnown(name) => $"The operator {element.Tag} must be the first child of an <apply>.",
        _ => $"The MathML element {element.Tag} is not supported here.",
    });

    private static InputException TooDeep(Element element) =>
        element.Error($"With its functions written out, the formula is nested more deeply than the limit of {ExchangeLimits.FormulaDepth} levels.");

    private void Spend(int terms, Element element)
    {
        if ((work += terms) > 2L * ExchangeLimits.Terms)
            throw element.Error($"With its functions written out, the model has more than the limit of {ExchangeLimits.Terms} terms.");
    }

    private Term Apply(Element application)
    {
        Element head = application.Children is [var first, ..] ? Unwrapped(first) : throw application.Error("<apply> needs an operator.");

        // Some writers wrap a whole formula in an apply of its own.
        if (application.Children.Count == 1 && head.Name is "piecewise" or "apply")
            return Read(head);
        if (!MathFunctions.IsKnown(head.Name))
            return Other(head, application);
        if (head.Children.Count > 0)
            throw head.Error($"The operator {head.Tag} must be empty, with its operands after it.");
        Element? qualifier = application.Children.Find(child => (head.Name, child.Name) is ("root", "degree") or ("log", "logbase"));
        Term[] operands = [.. application.Children.Skip(1).Where(child => child != qualifier).Select(Read)];
        if (qualifier is not null && operands is [var operand])
            return head.Name == "root" ? MathFunctions.Root(operand, Read(Content(qualifier))) : MathFunctions.Logarithm(operand, Read(Content(qualifier)));
        return MathFunctions.Apply(head.Name, operands)
            ?? throw head.Error($"The operator {head.Tag} cannot take {operands.Length} operand{(operands.Length == 1 ? "" : "s")}.");
    }

    // Where no piece applies the value is undefined, and a run that gets there fails.
    private Term Piecewise(Element piecewise)
    {
        List<(Term Value, Term Condition)> pieces = [];
        Term? otherwise = null;
        foreach (Element child in piecewise.Children)
        {
            if (RequireNoText(child) is { Name: "piece", Children: [var value, var condition] })
                pieces.Add((Read(value), Read(condition)));
            else if (child.Name == "otherwise" && otherwise is null)
                otherwise = Read(Content(child));
            else
                throw child.Error("<piecewise> holds pieces, each with a value and a condition, and at most one <otherwise>.");
        }

        return Enumerable.Reverse(pieces).Aggregate(otherwise ?? double.NaN, (rest, piece) => Term.Apply("if", piece.Condition, piece.Value, rest));
    }
}
