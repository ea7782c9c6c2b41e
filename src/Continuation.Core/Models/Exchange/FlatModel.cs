using Continuation.Models.Reading;

namespace Continuation.Models.Exchange;

/// <summary>An event: when the trigger comes to hold, the targets jump, all at once.</summary>
/// <param name="Where">The element that states it.</param>
/// <param name="Trigger">A formula that is 1 or 0.</param>
/// <param name="Assignments">Variables and parameters with their new values.</param>
/// <param name="FiresAtStart">Whether a trigger that holds from the start counts as coming to hold.</param>
internal sealed record FlatEvent(Element Where, Term Trigger, (Quantity Target, Term Value)[] Assignments, bool FiresAtStart);

/// <summary>What is left of an SBML or CellML model without its reactions and components: quantities, and events.</summary>
internal sealed class FlatModel(Element root)
{
    private readonly Dictionary<Quantity, Quantity> rates = [];
    private readonly List<string> warnings = [];

    public Element Root => root;

    public string? Description { get; set; }

    public string? Citation { get; set; }

    public string? TimeUnit { get; set; }

    /// <summary>The file's own names for the time.</summary>
    public List<string> TimeAliases { get; } = [];

    public List<Quantity> Quantities { get; } = [];

    public List<FlatEvent> Events { get; } = [];

    /// <summary>Whether events at one instant all read the state before the first of them.</summary>
    public bool EventsReadTogether { get; set; }

    public IEnumerable<string> Warnings => warnings.Count <= Limits.Warnings ? warnings
        : [.. warnings.Take(Limits.Warnings), $"{warnings.Count - Limits.Warnings} more warnings are not shown."];

    /// <summary>The quantities whose rates are read in formulas, with the helpers that stand for those rates.</summary>
    public IReadOnlyDictionary<Quantity, Quantity> Rates => rates;

    /// <summary>Every formula that is evaluated during a run.</summary>
    public IEnumerable<Term> Formulas => Quantities.Select(quantity => quantity.Rate ?? quantity.Formula).OfType<Term>()
        .Concat(Events.SelectMany(jump => jump.Assignments.Select(assignment => assignment.Value).Append(jump.Trigger)));

    public Quantity Add(Quantity quantity)
    {
        if (Quantities.Count >= Limits.Names)
            throw quantity.Declaration.Error($"The model has more than the limit of {Limits.Names} names.");
        Quantities.Add(quantity);
        return quantity;
    }

    public Quantity AddHelper(string name, Element where, Term? formula) => Add(new(name, where) { Formula = formula, IsHelper = true });

    public void Warn(Element where, string message) => warnings.Add($"{where.Place}: {message}");

    /// <summary>A name for the rate of a quantity, which need not be known yet.</summary>
    public Term RateOf(Quantity quantity, Element use) =>
        (rates.TryGetValue(quantity, out Quantity? known) ? known : rates[quantity] = AddHelper(quantity.Name + "_rate", use, null)).Term;

    /// <summary>Gives those names their formulas, once every equation has been read.</summary>
    public void SettleRates()
    {
        foreach (var (quantity, helper) in rates.Where(pair => pair.Value.Formula is null))
        {
            helper.Formula = quantity is { Formula: null, IsAlgebraic: false } ? quantity.Rate ?? 0
                : throw helper.Declaration.Error(
                    $"The rate of {quantity.Quoted} cannot be read, since it is given by a formula and not by a differential equation.");
            if (quantity.Rate is not null)
                (helper.Equation, quantity.Rate) = (quantity.Equation, helper.Term);
        }
    }
}
