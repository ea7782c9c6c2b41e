using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>
/// Angles that enter the equations only as differences can all be turned together, so no solution is isolated.
/// In the frame that turns with the first of them, a phase-locked state is an equilibrium.
/// </summary>
internal static class CommonPhase
{
    /// <summary>Eliminates the first of some angles, if turning them all by any amount changes no rate.</summary>
    public static void Eliminate(Draft draft, int[] angles)
    {
        if (angles is not [var lead, _, ..] || !draft.IsInvariantUnderShift(angles, _ => 0.5 + draft.Random()))
            return;
        double anchor = draft.Initial[lead];
        string others = string.Join(", ", angles.Skip(1).Select(angle => draft.Names[angle]));
        draft.Remarks.Add(
            $"Only the differences between {draft.Names[lead]} and {others} matter. They are measured in the frame that "
            + $"turns with {draft.Names[lead]}, which keeps its initial value. An equilibrium is then a phase-locked state.");

        foreach (int angle in angles.Skip(1))
            draft.Rates[angle] -= draft.Rates[lead];
        draft.Rates.RemoveAt(lead);
        draft.Names.RemoveAt(lead);
        draft.Substitute(leaf => leaf.Op != Op.Variable || leaf.Index < lead ? leaf
            : leaf.Index == lead ? draft.Graph.Constant(anchor)
            : draft.Graph.Variable(leaf.Index - 1));
        draft.Project((state, _, _) =>
        {
            IEnumerable<double> turned = state.Select((value, i) => angles.Contains(i) ? value - state[lead] + anchor : value);
            return [.. turned.Where((_, i) => i != lead)];
        });
    }
}
