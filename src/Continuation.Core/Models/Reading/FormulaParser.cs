using System.Globalization;

namespace Continuation.Models.Reading;

/// <summary>
/// Parses formulas by precedence climbing. XPPAUT binds comparisons as tightly as powers and groups powers from the left.
/// A file's formula is read that way, with a warning wherever the usual rules would group it differently.
/// </summary>
internal sealed class FormulaParser
{
    private const int Disjunction = 1, Conjunction = 2, Comparison = 3, Sum = 4, Product = 5, Power = 6;

    private readonly Snippet text;
    private readonly List<string> oddNames;
    private readonly bool usualLogic;
    private readonly bool usualPowers;
    private int at;
    private int depth;
    private int nesting;
    private bool mayBeAmbiguous;
    private bool logicBeyondXppaut;

    private FormulaParser(Snippet text, List<string> oddNames, bool usualLogic, bool usualPowers) =>
        (this.text, this.oddNames, this.usualLogic, this.usualPowers) = (text, oddNames, usualLogic, usualPowers);

    /// <summary>Parses a formula. <paramref name="oddNames"/> are declared names, such as na+, that would not scan as one.</summary>
    public static Syntax Parse(Snippet text, List<string> oddNames)
    {
        bool usual = text.Source.IsFormula;
        var parser = new FormulaParser(text, oddNames, usual, usual);
        Syntax reading = parser.Whole();
        if (usual || !parser.mayBeAmbiguous)
            return reading;

        // XPPAUT rejects v>-50 and a&&b, so such a formula has no reading of XPPAUT's to follow.
        if (parser.logicBeyondXppaut)
            reading = new FormulaParser(text, oddNames, usualLogic: true, usualPowers: false).Whole();
        string taken = reading.Spell(), expected = new FormulaParser(text, oddNames, true, true).Whole().Spell();
        if (taken != expected)
        {
            int from = Math.Max(0, FirstDifference(taken, expected) - 20);
            text.Warn($"As in XPPAUT, {text.Trim().Quoted} is read as {Names.Quote(taken[from..])}; "
                + $"the usual precedence would give {Names.Quote(expected[from..])}. Add brackets to say which is meant.");
        }

        return reading;
    }

    public static bool IsNameStart(char c) => char.IsLetter(c) || c == '_';

    public static bool IsNamePart(char c) =>
        IsNameStart(c) || char.IsDigit(c) || c is >= '\u2080' and <= '\u2089' || char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark;

    private static int FirstDifference(string a, string b) => Math.Max(a.Length, b.Length) <= 60 ? 0 : a.AsSpan().CommonPrefixLength(b);

    private Syntax Whole()
    {
        Syntax formula = Expression(Disjunction);
        while (Peek() == ';')
            at++;
        return at == text.Length ? formula : throw (Peek() == ')' ? text.Error("This ')' has no matching '('.", at) : Unexpected("an operator"));
    }

    private char Peek() => text[at = text.SkipSpaces(at)];

    // Operators of this level and tighter.
    private Syntax Expression(int lowest)
    {
        if (++depth > Power * Limits.Nesting) // Each level of brackets can hold every level of operator.
            throw TooDeep();
        Syntax first = Operand();
        List<Link>? links = null;
        while (NextOperator(out int length) is { } symbol && Level(symbol) >= lowest)
        {
            int level = Level(symbol);
            bool isLogic = symbol is not ("+" or "-" or "*" or "/" or "^");
            mayBeAmbiguous |= isLogic || (symbol == "^" && links is [.., { Operator: "^" }]);
            at += length;
            logicBeyondXppaut |= isLogic && (Peek() is '-' or '+' || length > symbol.Length);
            (links ??= []).Add(new(symbol, Expression(symbol == "^" && usualPowers ? level : level + 1)));
        }

        depth--;
        return links is null ? first : new ChainSyntax(first, links);
    }

    private int Level(string symbol) => symbol switch
    {
        "^" => Power,
        "*" or "/" => Product,
        "+" or "-" => Sum,
        "&" => usualLogic ? Conjunction : Product,
        "|" => usualLogic ? Disjunction : Sum,
        _ => usualLogic ? Comparison : Power,
    };

    private string? NextOperator(out int length)
    {
        (string? symbol, length) = (Peek(), text[at + 1]) switch
        {
            ('*', '*') => ("^", 2),
            ('&', '&') => ("&", 2),
            ('|', '|') => ("|", 2),
            ('<' or '>' or '=' or '!', '=') => (text.Text.Substring(at, 2), 2),
            ('+' or '-' or '*' or '/' or '^' or '<' or '>' or '&' or '|', _) => (text.Text.Substring(at, 1), 1),
            _ => ((string?)null, 0),
        };
        return symbol;
    }

    private Syntax Operand()
    {
        char next = Peek();
        int start = at, number = NumberText.Length(text.Text.AsSpan(at)), name = NameLength();
        if (name > number)
            return Named(text.Slice(start, name));
        if (number > 0)
        {
            Snippet digits = text[start..(at += number)];
            double value = NumberText.Prefix(digits.Text);
            return double.IsFinite(value) ? new NumberSyntax(digits, value) : throw digits.Error($"The number {digits.Quoted} is too large.");
        }

        if (next == '(')
            return Bracketed()[0];
        if (next is not ('+' or '-' or '!'))
            throw Unexpected("a number, a name or '('");
        Snippet sign = text[start..++at];
        logicBeyondXppaut |= next == '!';
        return next == '+' ? Expression(Power) : next == '-' ? new PrefixSyntax(sign, "-", Expression(Power)) : Negation(sign);
    }

    private PrefixSyntax Negation(Snippet where) => new(where, "not", Expression(usualLogic && Peek() != '(' ? Comparison : Power));

    private int NameLength()
    {
        int length = 0;
        while (length == 0 ? IsNameStart(text[at]) : IsNamePart(text[at + length]) || JoinsNames(at + length))
            length++;
        if (length == 1 && text[at] is 'i' or 'I' && text[at + 1] == '\'')
            length++;
        foreach (string odd in oddNames)
        {
            if (odd.Length > length && text.Text.AsSpan(at).StartsWith(odd, StringComparison.OrdinalIgnoreCase))
                length = odd.Length;
        }

        return length;
    }

    // A formula from the command line may use names such as membrane.V.
    private bool JoinsNames(int index) => text.Source.IsFormula && text[index] == '.' && IsNamePart(text[index + 1]);

    private Syntax Named(Snippet name)
    {
        at += name.Length;
        if (Names.Same(name.Text, "not"))
            return Negation(name);
        if (Peek() == '{' && Names.Same(name.Text, "int"))
            throw name.Unsupported("Volterra integrals are");
        if (Peek() != '(')
            return new NameSyntax(name, null);
        List<Syntax> arguments = Bracketed(list: true);
        if (Names.Same(name.Text, "if"))
        {
            arguments.Add(Part("then", "if(condition)then(a)else(b)"));
            arguments.Add(Part("else", "if(condition)then(a)else(b)"));
        }
        else if (Names.Same(name.Text, "sum") && Peek() is 'o' or 'O')
        {
            arguments.Add(Part("of", "sum(first,last)of(term)"));
        }

        return new NameSyntax(name, arguments);
    }

    private Syntax Part(string word, string form)
    {
        Peek();
        if (!text.Text.AsSpan(at).StartsWith(word, StringComparison.OrdinalIgnoreCase) || text[text.SkipSpaces(at + word.Length)] != '(')
            throw Unexpected($"'{word}(', as in {form},");
        at = text.SkipSpaces(at + word.Length);
        return Bracketed()[0];
    }

    private List<Syntax> Bracketed(bool list = false)
    {
        int open = at;
        if (++nesting > Limits.Nesting)
            throw TooDeep();
        var items = new List<Syntax>();
        do
        {
            at++;
            items.Add(Expression(Disjunction));
        }
        while (list && Peek() == ',');
        if (Peek() != ')')
            throw at == text.Length ? text.Error("This '(' is never closed.", open) : Unexpected("an operator or ')'");
        at++;
        nesting--;
        return items;
    }

    private InputException TooDeep() => text.Error($"The formula is nested more deeply than the limit of {Limits.Nesting} levels.", at);

    private InputException Unexpected(string expected)
    {
        string found = at == text.Length ? "the formula ends" : $"found {text.Slice(at, Math.Max(1, NameLength())).Quoted}";
        string hint = !expected.StartsWith("an operator", StringComparison.Ordinal) ? ""
            : IsNameStart(Peek()) || Peek() == '(' ? " A product needs a '*'."
            : Peek() == ',' && char.IsAsciiDigit(text[at + 1]) ? " Decimals are written with a point."
            : "";
        return text.Error($"Expected {expected} but {found}.{hint}", at);
    }
}
