using Continuation.Expressions;
using Continuation.Models;
using Continuation.Models.Reading;

namespace Continuation.Formulations;

/// <summary>
/// Finds the variables that no rate reads, such as the waste of a reaction network. They grow while all else is at rest or repeats,
/// so with them there would be no equilibrium or cycle. Leaving them out changes no other variable.
/// </summary>
internal static class Accumulators
{
    /// <summary>The model with them frozen, and their names. One that a conserved total determines stays.</summary>
    /// <param name="model">The model.</param>
    /// <param name="keepsWeights">Whether a model's totals have the same weights across the range. Others determine nothing.</param>
    public static (Model Model, List<string> Names) Freeze(Model model, Func<Model, bool> keepsWeights)
    {
        List<string> names = [];
        while (Unread(model) is [_, ..] unread && unread.Length < model.Variables.Length)
        {
            IReadOnlyList<Total> totals = Formulation.TotalsOf(model);
            if (totals.Count > 0 && !keepsWeights(model))
                totals = [];
            int[] inNoTotal = Array.FindAll(unread, i => totals.All(total => total.Weights[i] == 0));
            int determining = totals.Count(total => unread.Any(i => total.Weights[i] != 0));
            if (inNoTotal.Length == 0 && unread.Length <= determining)
                break;
            string[] frozen = Array.ConvertAll(inNoTotal.Length > 0 ? inNoTotal : unread, i => model.Variables[i]);
            model = frozen.Aggregate(model, (rest, name) => rest.Freeze(name));
            names.AddRange(frozen);
        }

        return (model, names);
    }

    public static string Remark(List<string> names) => names is [var only]
        ? $"{only} only accumulates, and no equation reads it. It is frozen at its initial value."
        : $"{string.Join(", ", names)} only accumulate, and no other equation reads them. They are frozen at their initial values.";

    /// <summary>The variables that no rate or event reads. A counter of events, n = n + 1, does not read itself.</summary>
    private static int[] Unread(Model model)
    {
        IEnumerable<Node> ReadBy(ModelEvent jump) => jump.Targets.Zip(jump.Values)
            .SelectMany(pair => Walk.InOrder(pair.Second).Where(node => node != pair.First)).Concat(Walk.InOrder(jump.Condition));
        IEnumerable<Node> read = Walk.InOrder(model.Rates).Concat(model.Events.SelectMany(ReadBy));
        IEnumerable<int> readVariables = read.Where(node => node.Op == Op.Variable).Select(node => node.Index);
        return [.. Enumerable.Range(0, model.Variables.Length).Except(readVariables)];
    }
}
