namespace Continuation.Models.Reading;

/// <summary>A formula as written, before its names mean anything.</summary>
internal abstract record Syntax(Snippet Where)
{
    /// <summary>The formula with brackets around every inner operation, to show how it was grouped.</summary>
    public string Spell(bool outermost = true)
    {
        string text = this switch
        {
            NameSyntax { Arguments: { } arguments } call => $"{call.Name}({string.Join(",", arguments.Select(argument => argument.Spell()))})",
            PrefixSyntax prefix => prefix.Operator + (prefix.Operator == "-" ? "" : " ") + prefix.Operand.Spell(false),
            ChainSyntax chain => new string('(', chain.Links.Count - 1) + chain.First.Spell(false)
                + string.Join(")", chain.Links.Select(link => link.Operator + link.Operand.Spell(false))),
            _ => Where.Text,
        };
        return outermost || this is NumberSyntax or NameSyntax ? text : $"({text})";
    }
}

internal sealed record NumberSyntax(Snippet Where, double Value) : Syntax(Where);

/// <summary>A name, or a call if it has arguments. <c>if</c> and <c>sum</c> are calls with three.</summary>
internal sealed record NameSyntax(Snippet Where, List<Syntax>? Arguments) : Syntax(Where)
{
    public string Name => Where.Text;
}

/// <summary>"-" or "not".</summary>
internal sealed record PrefixSyntax(Snippet Where, string Operator, Syntax Operand) : Syntax(Where);

/// <summary>Operations applied from left to right. They are a list, not a tree, so that a long sum needs no deep recursion.</summary>
internal sealed record ChainSyntax(Syntax First, List<Link> Links) : Syntax(First.Where);

internal sealed record Link(string Operator, Syntax Operand);
