namespace Continuation.Expressions;

/// <summary>The kinds of leaf on which an expression depends.</summary>
[Flags]
internal enum Uses
{
    None = 0,
    Parameters = 1,
    State = 2,
    Time = 4,
    Direction = 8,
    Unavailable = 16,
    Past = 32,
}

/// <summary>An immutable expression. Within one <see cref="Expressions.Graph"/>, equal expressions are the same object.</summary>
internal sealed class Node
{
    private const ulong GoldenRatioBits = 0x9E3779B97F4A7C15;

    public Node(Graph graph, Op op, double value, Node? a, Node? b, Node? c)
    {
        (Graph, Op, Value, Serial) = (graph, op, value, graph.Count);
        Operands = a is null ? [] : b is null ? [a] : c is null ? [a, b] : [a, b, c];
        Uses = op switch
        {
            Op.Parameter => Uses.Parameters,
            Op.Variable => Uses.State,
            Op.Time => Uses.Time,
            Op.Direction => Uses.Direction,
            Op.Unavailable => Uses.Unavailable,
            Op.Delay => Uses.Past,
            _ => Uses.None,
        };
        Fingerprint = Mix(Mix(1, (ulong)op), BitConverter.DoubleToUInt64Bits(value));
        foreach (Node operand in Operands)
        {
            Uses |= operand.Uses;
            Fingerprint = Mix(Fingerprint, operand.Fingerprint);
        }
    }

    public Graph Graph { get; }

    /// <summary>How many nodes its graph had before it.</summary>
    public int Serial { get; }

    public Op Op { get; }

    /// <summary>The value of a constant.</summary>
    public double Value { get; }

    /// <summary>The number of a variable, parameter or direction.</summary>
    public int Index => (int)Value;

    public Node[] Operands { get; }

    public Node A => Operands[0];

    public Node B => Operands[1];

    public Node C => Operands[2];

    public Uses Uses { get; }

    /// <summary>A hash of the structure. It orders operands, so that rounding never depends on what was built first.</summary>
    public ulong Fingerprint { get; }

    /// <summary>Whether it depends on parameters and constants alone.</summary>
    public bool IsParametric => !DependsOn(~Uses.Parameters);

    public bool IsConstant => Op == Op.Constant;

    public bool IsZero => Is(0);

    /// <summary>Whether it is -1 times <see cref="B"/>.</summary>
    public bool IsNegation => Op == Op.Multiply && A.Is(-1);

    public static Node operator +(Node a, Node b) => a.Graph.Add(a, b);

    public static Node operator +(Node a, double b) => a + a.Graph.Constant(b);

    public static Node operator -(Node a, Node b) => a.Graph.Subtract(a, b);

    public static Node operator -(double a, Node b) => b.Graph.Constant(a) - b;

    public static Node operator -(Node a) => -1 * a;

    public static Node operator *(Node a, Node b) => a.Graph.Multiply(a, b);

    public static Node operator *(double a, Node b) => b.Graph.Constant(a) * b;

    public static Node operator /(Node a, Node b) => a.Graph.Divide(a, b);

    public static Node operator /(double a, Node b) => b.Graph.Constant(a) / b;

    public bool Is(double value) => IsConstant && Value == value;

    public bool DependsOn(Uses uses) => (Uses & uses) != 0;

    /// <summary>Applies an operation with this as its first operand.</summary>
    public Node Apply(Op op, Node? b = null, Node? c = null) => Graph.Apply(op, this, b, c);

    /// <summary>Neighbours in the graph then lie side by side in a table.</summary>
    public override int GetHashCode() => Serial;

    private static ulong Mix(ulong hash, ulong value)
    {
        hash = (hash ^ value ^ (value >> 32)) * GoldenRatioBits;
        return (hash ^ (hash >> 29)) * GoldenRatioBits;
    }
}
