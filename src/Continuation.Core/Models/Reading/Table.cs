using Continuation.Expressions;

namespace Continuation.Models.Reading;

internal enum Interpolation
{
    Linear,

    /// <summary>Each value holds until the next point.</summary>
    Steps,

    /// <summary>The cubic through the four nearest points, but a line in the first and the last interval.</summary>
    Cubic,
}

/// <summary>
/// A function given at evenly spaced points. As in XPPAUT, it goes on beyond its ends along the line through the two
/// outermost.
/// </summary>
internal sealed record Table(int Count, double Low, double High, Interpolation Interpolation = Interpolation.Linear)
{
    public double Spacing => (High - Low) / (Count - 1);

    /// <summary>Why these cannot be the points of a table, or null.</summary>
    public static string? FaultOfCount(double count) =>
        !double.IsInteger(count) || count < 2 ? "The number of points of a table must be a whole number, 2 or more."
        : count > Limits.TablePoints ? $"The table is longer than the limit of {Limits.TablePoints} points."
        : null;

    public static string? FaultOfEnds(double low, double high) =>
        low < high && double.IsNormal((high - low) / Limits.TablePoints) ? null : "The upper end of a table must be greater than its lower end.";

    /// <summary>Where an argument lies, counted in points from the first.</summary>
    public Node PlaceOf(Node argument) => (argument + -Low) / argument.Graph.Constant(Spacing);

    /// <summary>The number of the point at which the argument's interval starts. The table has a kink wherever this changes.</summary>
    public Node SegmentOf(Node argument) =>
        Count == 2 ? argument.Graph.Zero : PlaceOf(argument).Apply(Op.Segment, argument.Graph.Constant(Count - 2));

    /// <summary>The value at an argument, given the value at the point of each number.</summary>
    public Node At(Node argument, Func<Node, Node> entry)
    {
        Graph graph = argument.Graph;
        Node place = PlaceOf(argument), segment = SegmentOf(argument), part = place - segment;
        Node left = entry(segment), right = entry(segment + 1), line = part.Is(1) ? right : left + (part * (right - left));
        Node Between(double low, Node value, double high) =>
            graph.Constant(low).Apply(Op.Less, value).Apply(Op.And, value.Apply(Op.Less, graph.Constant(high)));
        if (Interpolation == Interpolation.Linear)
            return line;

        // XPPAUT rounds the place toward zero, so the first step also covers one interval before the table.
        if (Interpolation == Interpolation.Steps)
            return Between(-1, place, Count - 1).Apply(Op.Select, left, line);

        // Everett's form of the cubic: the line, less the second differences at its two ends.
        Node bendLeft = entry(segment + -1) - (2 * left) + right, bendRight = left - (2 * right) + entry(segment + 2);
        Node sag = 1.0 / 6 * part * (1 - part) * (((2 - part) * bendLeft) + ((part + 1) * bendRight));
        return Between(0, segment, Count - 2).Apply(Op.Select, line - sag, line);
    }
}
