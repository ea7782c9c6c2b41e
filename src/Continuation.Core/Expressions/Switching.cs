namespace Continuation.Expressions;

/// <summary>Where expressions have kinks and jumps, as values that change sign there.</summary>
internal static class Switching
{
    /// <summary>The distinct switching values of some expressions, without those that are constant.</summary>
    public static Node[] Of(IEnumerable<Node> roots) =>
        [.. Walk.InOrder(roots).Select(ValueOf).OfType<Node>().Where(value => !value.IsConstant).Distinct()];

    /// <summary>A value that changes sign where this one operation switches, or null if it is smooth.</summary>
    public static Node? ValueOf(Node node) => node.Op switch
    {
        Op.Abs or Op.Sign => node.A,
        Op.Min or Op.Max or Op.Less or Op.LessOrEqual or Op.Equal => node.B - node.A,
        Op.Floor => AtWholeNumbers(node.A),
        Op.Segment => AtWholeNumbers(node.A.Apply(Op.Max, node.Graph.Constant(0.5)).Apply(Op.Min, node.B + 0.5)),
        Op.Mod => AtWholeNumbers(node.A / node.B),
        Op.Select or Op.Not => IsLogical(node.A) ? null : node.A,
        _ => null,
    };

    /// <summary>A continuous value that is positive where a condition holds, or null if it is not made of inequalities.</summary>
    public static Node? Margin(Node condition)
    {
        var margins = new Dictionary<Node, Node?>();
        foreach (Node node in Walk.InOrder(condition))
        {
            margins[node] = node.Op switch
            {
                Op.Less or Op.LessOrEqual => node.B - node.A,
                Op.Not when margins[node.A] is { } a => -a,
                Op.And or Op.Or when margins[node.A] is { } a && margins[node.B] is { } b => a.Apply(node.Op == Op.And ? Op.Min : Op.Max, b),
                _ => null,
            };
        }

        return margins[condition];
    }

    public static bool IsLogical(Node node) => node.Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.Not or Op.And or Op.Or;

    private static Node AtWholeNumbers(Node value) => (Math.PI * value).Apply(Op.Sin);
}
