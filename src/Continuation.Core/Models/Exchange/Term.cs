namespace Continuation.Models.Exchange;

/// <summary>
/// A formula in the operators and functions of the .ode format. Unlike a node of the graph, it keeps its author's names
/// and order.
/// </summary>
internal sealed class Term
{
    public const string Minus = "neg";

    private Term(string head, Term[] operands)
    {
        (Head, Operands) = (head, operands);
        Depth = 1 + operands.Select(operand => operand.Depth).DefaultIfEmpty().Max();
        Size = (int)Math.Min(1 + operands.Sum(operand => (long)operand.Size), int.MaxValue);
    }

    public static Term Time { get; } = new("t", []);

    /// <summary>An operator or a function. Sums, products, "&amp;" and "|" take any number of operands.</summary>
    public string Head { get; }

    public Term[] Operands { get; }

    /// <summary>Set if it is a number.</summary>
    public double? Value { get; private init; }

    /// <summary>Set if it is a name.</summary>
    public Quantity? Quantity { get; private init; }

    public int Depth { get; }

    /// <summary>How many terms it has when a shared part is written out each time.</summary>
    public int Size { get; }

    public static implicit operator Term(double value) => new("", []) { Value = value };

    public static Term operator +(Term a, Term b) => Sum([a, b]);

    public static Term operator -(Term a, Term b) => Sum([a, -b]);

    public static Term operator -(Term a) => a.Value is { } value ? -value : a.Head == Minus ? a.Operands[0] : new Term(Minus, [a]);

    public static Term operator *(Term a, Term b) => Product([a, b]);

    public static Term operator /(Term a, Term b) => b.Value == 1 ? a : new("/", [a, b]);

    public static Term NameOf(Quantity quantity) => new("", []) { Quantity = quantity };

    public static Term Apply(string head, params Term[] operands) => new(head, operands);

    public static Term Sum(IEnumerable<Term> terms) => Chain("+", 0, terms.Where(term => term.Value != 0));

    public static Term Product(IEnumerable<Term> factors) => Chain("*", 1, factors.Where(factor => factor.Value != 1));

    /// <summary>An operator between any number of operands, and its value if there are none.</summary>
    public static Term Chain(string head, double empty, IEnumerable<Term> operands) => operands.ToArray() switch
    {
        [] => empty,
        [var only] => only,
        var all => new(head, all),
    };

    /// <summary>Each part once, itself among them.</summary>
    public IEnumerable<Term> Parts()
    {
        var waiting = new Stack<Term>([this]);
        HashSet<Term> seen = [];
        while (waiting.TryPop(out Term? next))
        {
            yield return next;
            for (int i = next.Operands.Length - 1; i >= 0; i--)
            {
                if (seen.Add(next.Operands[i]))
                    waiting.Push(next.Operands[i]);
            }
        }
    }

    public IEnumerable<Quantity> Reads() => Parts().Select(part => part.Quantity).OfType<Quantity>();

    /// <summary>The same with other terms for its names, its numbers and the time.</summary>
    public Term WithLeaves(Func<Term, Term> image) =>
        Operands.Length == 0 ? image(this) : new(Head, Array.ConvertAll(Operands, operand => operand.WithLeaves(image)));
}
