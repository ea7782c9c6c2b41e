using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>A <c>global</c> statement: when the condition crosses zero, the targets jump.</summary>
/// <param name="Place">Where it is in the file, such as "line 7".</param>
/// <param name="Direction">
/// 1 if the condition must rise through zero, -1 if it must fall, 0 if it must be exactly zero, as t is at the start.
/// </param>
/// <param name="Condition">The value that is watched.</param>
/// <param name="Targets">Nodes of <see cref="Op.Variable"/> or <see cref="Op.Parameter"/>, whose index says which.</param>
/// <param name="Values">The new value of each target, all in terms of the state just before the event.</param>
/// <param name="Stop">The event ends the simulation if this is positive (XPPAUT's <c>arret</c>).</param>
internal sealed record ModelEvent(
    string Place, int Direction, Node Condition, Node[] Targets, Node[] Values, Node? Stop)
{
    /// <summary>Whether it only takes a folded variable back into its period.</summary>
    public bool IsFold { get; init; }

    /// <summary>Whether its values are worked out before any event of the same instant has fired, as in SBML.</summary>
    public bool ReadsFirst { get; init; }

    /// <summary>All that it reads: the new values, and then the condition.</summary>
    public IEnumerable<Node> Formulas => Values.Append(Condition);

    /// <summary>
    /// The events that can still fire: those whose triggers move with the state or the time, and those whose triggers read
    /// a parameter that such an event sets, directly or through a chain of others.
    /// </summary>
    /// <param name="events">The events, whose order is kept.</param>
    /// <param name="triggerOf">The formula that must change for an event to fire.</param>
    public static ModelEvent[] ThatCanFire(IReadOnlyList<ModelEvent> events, Func<ModelEvent, Node> triggerOf)
    {
        Node[] triggers = [.. events.Select(triggerOf)];
        HashSet<Node> targets = [];
        ModelEvent[] found;
        int known;
        do
        {
            known = targets.Count;
            found = [.. events.Where((_, k) => !triggers[k].IsParametric || Walk.InOrder(triggers[k]).Exists(targets.Contains))];
            targets.UnionWith(found.SelectMany(jump => jump.Targets));
        }
        while (targets.Count > known);
        return found;
    }

    /// <summary>The value of a variable or a parameter just after it.</summary>
    public Node ImageOf(Node leaf) => Array.IndexOf(Targets, leaf) is >= 0 and int k ? Values[k] : leaf;

    /// <summary>A formula with whole values that changes where the event fires.</summary>
    /// <param name="condition"><see cref="Condition"/>, or its copy in another graph.</param>
    public Node Indicator(Node condition) => Direction == 0
        ? condition.Apply(Op.Sign)
        : condition.Graph.Zero.Apply(Op.LessOrEqual, Direction * condition);
}
