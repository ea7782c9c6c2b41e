namespace Continuation.Models.Exchange;

/// <summary>Puts quantities in an order in which each can be worked out from those before it, at the start and ever after.</summary>
internal static class Ordering
{
    private const int MostNamed = 8;

    /// <param name="quantities">The quantities.</param>
    /// <param name="solvesLoops">Whether a formula that needs itself becomes an algebraic equation.</param>
    /// <exception cref="InputException">Some are defined in terms of each other.</exception>
    public static List<Quantity> Of(IEnumerable<Quantity> quantities, bool solvesLoops = false)
    {
        List<Quantity> order = [];
        var isDone = new Dictionary<Quantity, bool>();
        var path = new Stack<(Quantity Quantity, Queue<Quantity> Needs)>();
        foreach (Quantity root in quantities)
        {
            Enter(root);
            while (path.TryPeek(out var top))
            {
                if (top.Needs.TryDequeue(out Quantity? needed))
                {
                    Enter(needed);
                    continue;
                }

                isDone[top.Quantity] = true;
                order.Add(path.Pop().Quantity);
            }
        }

        return order;

        void Enter(Quantity quantity)
        {
            if (isDone.TryAdd(quantity, false))
                path.Push((quantity, new((quantity.Formula ?? quantity.Start)?.Reads() ?? [])));
            else if (!isDone[quantity] && solvesLoops && quantity is { Formula: { } formula, IsHelper: false })
                quantity.SolveFrom(quantity.Term - formula);
            else if (!isDone[quantity] && !(solvesLoops && quantity.IsAlgebraic))
                throw Loop([quantity, .. path.Select(step => step.Quantity).TakeWhile(other => other != quantity).Reverse()]);
        }
    }

    private static InputException Loop(Quantity[] loop)
    {
        string others = string.Join(", ", loop.Skip(1).Take(MostNamed).Select(quantity => quantity.Quoted)) + (loop.Length > MostNamed + 1 ? ", ..." : "");
        string through = loop.Length == 1 ? "" : $", through {others}";
        return Array.TrueForAll(loop, quantity => quantity.Formula is not null)
            ? loop[0].Equation.Error($"{loop[0].Quoted} is defined in terms of itself{through}.")
            : loop[0].Equation.Error($"The initial value of {loop[0].Quoted} is defined in terms of itself{through}.");
    }
}
