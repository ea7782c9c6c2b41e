using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>What formulas depend on, through any computed quantities.</summary>
internal static class Influences
{
    /// <summary>The quantities that are read, and the time as null.</summary>
    public static HashSet<Quantity?> Of(params IEnumerable<Term> formulas)
    {
        HashSet<Quantity?> found = [];
        var waiting = new Stack<Term>(formulas);
        while (waiting.TryPop(out Term? formula))
        {
            foreach (Term part in formula.Parts().Where(part => part.Quantity is not null || part == Term.Time))
            {
                if (found.Add(part.Quantity) && part.Quantity?.Formula is { } inner)
                    waiting.Push(inner);
            }
        }

        return found;
    }
}
