using Continuation.Expressions;
using Continuation.Models;

namespace Continuation;

// Delays and algebraic constraints.
public sealed partial class Model
{
    /// <summary>Whether the rates read the past.</summary>
    public bool HasDelays => DelayedTerms.AreIn(Rates);

    /// <summary>The variables that algebraic equations give. Their initial values are guesses, which each run corrects.</summary>
    public IReadOnlyList<string> AlgebraicVariables => [.. (Constraints?.Unknowns ?? []).Select(unknown => Variables[unknown.Index])];

    internal Constraints? Constraints => equations.Constraints;

    /// <summary>The degree of the polynomial that stands for the longest delay's past, once a diagram has chosen one.</summary>
    internal int? HistoryDegree => notes.HistoryDegree;

    internal Model WithHistoryDegree(int degree) => new(notes with { HistoryDegree = degree }, equations, ParameterValues, InitialValues);

    /// <summary>
    /// A variable before the start, as a formula of the time. Null where it is constant at its initial value, as it is whenever that is
    /// not the file's.
    /// </summary>
    internal Node? PastOf(int variable, double initial) =>
        notes.Past.TryGetValue(Variables[variable], out var past) && past.Initial == initial ? past.Formula : null;

    /// <summary>See <see cref="Equations.WithLags"/>.</summary>
    internal Model WithLags(Func<Node, Node> by, int added)
    {
        lock (Graph)
            return new(notes, equations.WithLags(by, added), [.. ParameterValues, .. new double[added]], InitialValues);
    }

    /// <summary>Refuses a model whose state is not just its variables, each free to take any value.</summary>
    internal void RequireOrdinary(string subject)
    {
        if (HasDelays || Constraints is not null)
            throw new InputException($"The model has {(HasDelays ? "delays" : "algebraic equations")}, "
                + $"and {subject} is computed only for ordinary differential equations.");
    }
}
