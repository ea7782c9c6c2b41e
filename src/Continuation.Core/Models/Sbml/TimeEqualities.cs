using Continuation.Models.Exchange;
using Continuation.Models.MathMl;

namespace Continuation.Models.Sbml;

/// <summary>
/// Restates tests such as rem(t, 24) == 6 in triggers. The time moves from one double to the next, so with a period
/// like 0.1 the two sides are seldom equal. The test is made to hold at the first double at which they have crossed.
/// </summary>
internal sealed class TimeEqualities
{
    // 2^-53. The time less this share of itself is the double before it.
    private const double LastPlace = 1.0 / (1L << 53);

    private static readonly Term Earlier = Term.Time - (LastPlace * Term.Apply("abs", Term.Time));

    private readonly HashSet<Quantity> continuous = [], timed = [];
    private readonly Dictionary<Quantity, Term> restated = [];
    private readonly Dictionary<(Quantity, bool), Term?> earlier = [];

    public TimeEqualities(FlatModel model)
    {
        // In this order, what a formula reads is known before it, so nothing recurses from one name to the next.
        foreach (Quantity quantity in Ordering.Of(model.Quantities))
        {
            if (quantity.Rate is not null || (quantity.Formula is { } moving && IsContinuous(moving)))
                continuous.Add(quantity);
            if (quantity.Formula is not { } formula || !ReadsTime(formula))
                continue;
            timed.Add(quantity);
            earlier[(quantity, true)] = Shallow(Before(formula, withSteps: true));
            earlier[(quantity, false)] = Shallow(Before(formula, withSteps: false));
            if (Shallow(Restate(formula)) is { } other && other != formula)
                restated[quantity] = other;
        }
    }

    /// <summary>The same trigger, or one with its tests on the time restated.</summary>
    public Term Restate(Term term)
    {
        if (term.Quantity is { } quantity)
            return restated.GetValueOrDefault(quantity, term);
        if (HoldsAtIsolatedTimes(term) && Crossing(term) is { } crossing)
            return crossing;
        Term[] operands = Array.ConvertAll(term.Operands, Restate);
        return operands.SequenceEqual(term.Operands) ? term : Term.Apply(term.Head, operands);
    }

    /// <summary>Whether it is a test for equality that a run could step over, and that cannot be restated.</summary>
    public bool CanBeMissed(Term test) => HoldsAtIsolatedTimes(test) && Crossing(test) is null;

    private static Term? Shallow(Term? term) => term?.Depth <= ExchangeLimits.FormulaDepth ? term : null;

    private static bool IsStep(Term term) => term.Head is "flr" or "sign" || MathFunctions.Truth(term) == term;

    // In floating point, a continuously changing value can step over any one number. The time alone takes every value.
    private bool HoldsAtIsolatedTimes(Term test) => test.Head == "=="
        && Array.FindAll(test.Operands, IsContinuous) is [var side, ..] sides && (sides.Length > 1 || side != Term.Time);

    private bool IsContinuous(Term term) => term == Term.Time || (term.Quantity is { } quantity
        ? continuous.Contains(quantity)
        : !IsStep(term) && term.Operands.Skip(term.Head == "if" ? 1 : 0).Any(IsContinuous));

    private bool ReadsTime(Term term) =>
        term.Parts().Any(part => part == Term.Time || (part.Quantity is { } quantity && timed.Contains(quantity)));

    // Steps are held while the sign is compared, so that the jump of a remainder from 24 to 0 is no crossing of 6.
    private Term? Crossing(Term test)
    {
        Term gap = test.Operands[0] - test.Operands[1];
        if (Before(gap, withSteps: false) is not { } held || Before(gap, withSteps: true) is not { } before)
            return null;
        Term crossed = Term.Apply("!=", Term.Apply("sign", held), Term.Apply("sign", gap));
        return Term.Apply("|", test, Term.Apply("&", crossed, Term.Apply("!=", before, 0)));
    }

    // A term one double earlier, with its steps or without. Null unless it is linear in the time between its steps.
    private Term? Before(Term term, bool withSteps)
    {
        if (term == Term.Time)
            return Earlier;
        if (term.Quantity is { } quantity)
        {
            return timed.Contains(quantity) ? earlier.GetValueOrDefault((quantity, withSteps))
                : continuous.Contains(quantity) ? null
                : term;
        }

        if (!IsContinuous(term))
            return withSteps ? Within(term) : term;
        bool isLinear = term.Head switch
        {
            "+" or Term.Minus or "if" => true,
            "*" => term.Operands.Count(IsContinuous) == 1,
            "/" => !IsContinuous(term.Operands[1]),
            _ => false,
        };
        return isLinear ? Rebuilt(term, operand => Before(operand, withSteps)) : null;
    }

    // Within a step, any function of the time will do, but a ceiling steps after the whole number and not on it.
    private Term? Within(Term term) => term == Term.Time ? Earlier
        : term.Quantity is { } quantity && timed.Contains(quantity) ? earlier.GetValueOrDefault((quantity, true))
        : term is { Head: "flr", Operands: [{ Head: Term.Minus }] } && ReadsTime(term) ? null
        : Rebuilt(term, Within);

    private static Term? Rebuilt(Term term, Func<Term, Term?> image)
    {
        Term?[] operands = Array.ConvertAll(term.Operands, operand => image(operand));
        return operands.Length == 0 ? term : operands.Contains(null) ? null : Term.Apply(term.Head, operands!);
    }
}
