using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>
/// The part that writes out tables and convolutions. A table's expression is its value at the point t, which a call
/// replaces.
/// </summary>
internal sealed partial class Binder
{
    private Node Lookup(Definition definition, Node argument, Snippet use)
    {
        Table table = definition.Table!;
        if (argument.DependsOn(Uses.State) && table.SegmentOf(argument) is { IsConstant: false } segment)
            Switches.TryAdd(segment, use);
        return table.At(argument, number => Entry(definition, number, use));
    }

    private Node Entry(Definition definition, Node number, Snippet use)
    {
        Table table = definition.Table!;
        Node formula = Resolve(definition, use), place = table.PlaceOf(graph.Time), point = (table.Spacing * number) + table.Low;
        Node entry = Walk.Rewrite([formula], (part, rebuilt) =>
        {
            steps++;
            return part.Op == Op.Entry && part.A == place ? number.Apply(Op.Entry, part.B) : part == graph.Time ? point : rebuilt;
        })[0];
        RequireFewSteps(use);
        return entry;
    }

    private Node Convolve(Convolution convolution, long index, Snippet use)
    {
        if (index < 0 || index >= convolution.Count)
            throw use.Error(FormattableString.Invariant($"{use.Quoted} has the indices 0 to {convolution.Count - 1}, not {index}."));
        if (definitions.Find(convolution.Weights.Text) is not { Table: { } table } weights || table.Count <= 2 * convolution.Reach)
            throw convolution.Weights.Error(
                $"{convolution.Weights.Quoted} must be a table of at least {(2 * convolution.Reach) + 1} points.");
        var first = new NameSyntax(convolution.First, null);
        return convolution.Terms((int)index)
            .Aggregate(graph.Zero, (sum, term) => sum + (Entry(weights, graph.Constant(term.Weight), use) * Shift(first, term.Member, null)));
    }

    // In a table or an initial value a random number is drawn once, and so is no noise.
    private Node Drawn(Snippet use)
    {
        use.Warn("These random numbers are drawn once, and are the same in every run. XPPAUT would draw others.");
        return quantity!.Table is { } table
            ? graph.Entry(table.PlaceOf(graph.Time), definitions.Draw(table.Count, use))
            : graph.Constant(definitions.Draw(1, use)[0]);
    }
}
