using System.Collections.Immutable;
using Continuation.Numerics;

namespace Continuation.Expressions;

/// <summary>
/// Builds expressions, sharing equal subexpressions and simplifying as it goes. Factors that depend on parameters alone are
/// gathered, so that a tape can hoist them. Building is not thread-safe: callers lock the graph.
/// </summary>
internal sealed class Graph
{
    /// <summary>Long work on the graph checks for cancellation after so many nodes.</summary>
    public const int NodesBetweenChecks = 1 << 14;

    // These bound the memory that a model and its derivatives can take: a few hundred megabytes, or more for one of many variables.
    private const int MostNodes = 3_000_000, MostNodesPerVariable = 1500;

    // Up to here, repeated squaring is quicker than pow and about as accurate.
    private const int LargestExpandedPower = 64;

    private readonly HashSet<Node> nodes = new(new SameStructure());
    private int variables;

    /// <param name="columns">Those of another graph, if formulas are to be copied from it.</param>
    public Graph(Columns? columns = null)
    {
        Columns = columns ?? new();
        (Zero, One, Time) = (Constant(0), Constant(1), Intern(Op.Time, 0));
    }

    public Columns Columns { get; }

    public int Count => nodes.Count;

    /// <summary>The most nodes that there may be, and the most entries of a Jacobian.</summary>
    public int Limit => Math.Max(MostNodes, MostNodesPerVariable * variables);

    public Node Zero { get; }

    public Node One { get; }

    public Node Time { get; }

    private TrueQuotients Quotients => field ??= new((top, bottom) => Fold(Op.Divide, top, bottom));

    public Node Constant(double value) => Intern(Op.Constant, value == 0 ? 0 : value);

    public Node Variable(int index) => Intern(Op.Variable, index);

    public Node Parameter(int index) => Intern(Op.Parameter, index);

    public Node Direction(int index) => Intern(Op.Direction, index);

    public Node Unavailable(int index) => Intern(Op.Unavailable, index);

    /// <summary>The entry at a place of a new column.</summary>
    public Node Entry(Node place, ImmutableArray<double> values) => Apply(Op.Entry, place, Constant(Columns.Add(values)));

    public Node Apply(Op op, Node a, Node? b = null, Node? c = null) => op switch
    {
        Op.Add => Add(a, b!),
        Op.Subtract => Subtract(a, b!),
        Op.Multiply => Multiply(a, b!),
        Op.Divide => Divide(a, b!),
        Op.Power when b!.IsConstant && !a.IsConstant => Power(a, b.Value),
        Op.StrongZeroProduct when a.IsConstant || b!.IsConstant => Multiply(a, b!),
        Op.Entry when a.IsConstant => Constant(Columns.Entry(a.Value, b!.Value)),
        Op.Delay when a.IsConstant || b!.IsZero => a,
        Op.RoundedDifference when a == b => Zero,
        Op.Select when a.IsConstant => a.IsZero ? c! : b!,
        Op.Select when b == c => b!,
        Op.Saturate when a.Op == Op.Saturate => a,
        Op.Floor or Op.Sign => Fold(op, Quotients.Restore(a)),
        Op.Less or Op.LessOrEqual or Op.Equal or Op.Mod => Fold(op, Quotients.Restore(a), Quotients.Restore(b!)),
        _ => Fold(op, a, b, c),
    };

    public Node Add(Node a, Node b)
    {
        (a, b) = Ordered(a, b);
        if (a.IsZero || b.IsZero)
            return a.IsZero ? b : a;
        if (b.IsNegation)
            return Subtract(a, b.B);
        return a.IsNegation ? Fold(Op.Subtract, b, a.B) : Fold(Op.Add, a, b);
    }

    public Node Subtract(Node a, Node b)
    {
        if (b.IsZero)
            return a;
        if (a.IsZero)
            return -b;
        if (b.IsNegation)
            return Add(a, b.B);
        return a == b && !a.IsConstant ? Zero : Fold(Op.Subtract, a, b);
    }

    public Node Multiply(Node a, Node b)
    {
        (a, b) = Ordered(a, b);
        if (a.IsZero || b.IsZero)
            return Zero;
        if (a.Is(1) || b.Is(1))
            return a.Is(1) ? b : a;
        bool gathers = b.Op == Op.Multiply && (b.IsParametric ? a.IsConstant && b.A.IsConstant : a.IsParametric && b.A.IsParametric);
        Node product = gathers ? Multiply(Multiply(a, b.A), b.B) : Fold(Op.Multiply, a, b);
        return a.Is(-1) ? Quotients.NoteNegation(product, b) : product;
    }

    public Node Divide(Node a, Node b)
    {
        if (b.Is(1) || (a.IsZero && !b.IsConstant))
            return a;

        // Functions of time alone keep their division: flr(t/period) must step exactly on the period.
        bool byReciprocal = b.IsParametric && a.DependsOn(Uses.State | Uses.Direction);
        return byReciprocal ? Quotients.Note(Multiply(Divide(One, b), a), a, b) : Fold(Op.Divide, a, b);
    }

    public Node Power(Node a, double exponent)
    {
        if (exponent == 0.5)
            return Fold(Op.Sqrt, a);
        if (!double.IsInteger(exponent) || Math.Abs(exponent) > LargestExpandedPower)
            return Fold(Op.Power, a, Constant(exponent));
        if (exponent <= 0)
            return exponent == 0 ? One : Divide(One, Power(a, -exponent));
        Node half = Power(a, Math.Floor(exponent / 2));
        return exponent % 2 == 0 ? half * half : half * half * a;
    }

    // Constants first, then steady expressions.
    private static (Node, Node) Ordered(Node a, Node b)
    {
        static int Rank(Node node) => node.IsConstant ? 0 : node.IsParametric ? 1 : 2;
        return Rank(a) < Rank(b) || (Rank(a) == Rank(b) && a.Fingerprint <= b.Fingerprint) ? (a, b) : (b, a);
    }

    private Node Fold(Op op, Node a, Node? b = null, Node? c = null) =>
        a.IsConstant && b?.IsConstant != false && c?.IsConstant != false
            ? Constant(ScalarMath.Apply(op, a.Value, b?.Value ?? 0, c?.Value ?? 0))
            : Intern(op, 0, a, b, c);

    private Node Intern(Op op, double value, Node? a = null, Node? b = null, Node? c = null)
    {
        var node = new Node(this, op, value, a, b, c);
        if (nodes.TryGetValue(node, out Node? known))
            return known;
        if (nodes.Count >= Limit)
            throw new InputException($"The model is too large: its formulas and their derivatives take more than the limit of {Limit} operations.");
        nodes.Add(node);
        variables += op == Op.Variable ? 1 : 0;
        if (nodes.Count % NodesBetweenChecks == 0)
            CancellationScope.ThrowIfCancelled();
        return node;
    }

    private sealed class SameStructure : IEqualityComparer<Node>
    {
        public bool Equals(Node? x, Node? y)
        {
            bool same = x!.Op == y!.Op && x.Value.Equals(y.Value);
            for (int i = 0; same && i < x.Operands.Length; i++)
                same = x.Operands[i] == y.Operands[i];
            return same;
        }

        public int GetHashCode(Node node) => (int)(node.Fingerprint >> 32);
    }
}
