using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation.Formulations;

/// <summary>An event as a map: where the condition rises through zero, the state becomes its image.</summary>
/// <param name="Place">Where the event is in the file.</param>
/// <param name="Condition">The value that is watched.</param>
/// <param name="Image">The new value of each variable. Variables that are added to the draft later keep theirs.</param>
internal sealed record Reset(string Place, Node Condition, Node[] Image)
{
    /// <summary>See <see cref="ModelEvent.ReadsFirst"/>.</summary>
    public bool ReadsFirst { get; init; }

    public IEnumerable<int> Targets => Enumerable.Range(0, Image.Length).Where(i => Image[i] != Condition.Graph.Variable(i));

    public Reset Rewritten(Func<Node, Node, Node> rule)
    {
        Node[] nodes = Walk.Rewrite([Condition, .. Image], rule);
        return this with { Condition = nodes[0], Image = nodes[1..] };
    }

    /// <summary>This one and then another, which happens at the same instant.</summary>
    public Reset FollowedBy(Reset next) => this with
    {
        Image = next.ReadsFirst
            ? [.. Image.Select((value, i) => next.Targets.Contains(i) ? next.Image[i] : value)]
            : Walk.Rewrite(next.Image, (original, node) => original.Op == Op.Variable ? Image[original.Index] : node),
    };

    /// <summary>The state just after it.</summary>
    public double[] Apply(double[] state, double[] parameters) =>
        [.. Draft.Values(Image, parameters, state, 0), .. state[Image.Length..]];

    public ModelEvent ToEvent() =>
        new(Place, 1, Condition, [.. Targets.Select(Condition.Graph.Variable)], [.. Targets.Select(i => Image[i])], null);
}
