using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation.Models.Exchange;

/// <summary>
/// Works out every value at the start: as a number, and as a formula in the parameters, so that it follows them when they are set.
/// A constant whose value is such a formula becomes a computed quantity.
/// </summary>
internal sealed class StartValues
{
    private readonly FlatModel model;
    private readonly Dictionary<Quantity, double> numbers = [];
    private readonly Dictionary<Quantity, Term> formulas = [];
    private readonly Dictionary<Quantity, Term> references = [];
    private readonly Graph graph = new();

    public StartValues(FlatModel model)
    {
        this.model = model;
        AssumeMissingValues();
        List<Quantity> order = Ordering.Of(model.Quantities);
        HashSet<Quantity> needed = [], steady = [];
        foreach (Quantity quantity in Enumerable.Reverse(order).Where(quantity => quantity.Formula is null || needed.Contains(quantity)))
            needed.UnionWith([quantity, .. (quantity.Formula ?? quantity.Start!).Reads()]);
        foreach (Quantity quantity in order.Where(needed.Contains))
        {
            Term start = quantity.Formula ?? quantity.Start!;
            numbers[quantity] = Evaluate(start);
            bool isSteady = quantity.Formula is null ? quantity.Rate is null && !quantity.IsSetByEvent
                : start.Parts().All(part => part != Term.Time && (part.Quantity is null || steady.Contains(part.Quantity)));
            if (isSteady)
            {
                steady.Add(quantity);
                references[quantity] = quantity.Term;
            }

            RecordFormula(quantity, start);
        }
    }

    public double Number(Quantity quantity) => numbers[quantity];

    /// <summary>A variable's initial value in terms of the parameters, unless it is a plain number.</summary>
    public Term? Formula(Quantity variable) => formulas[variable] is { Value: null } formula ? formula : null;

    private void RecordFormula(Quantity quantity, Term start)
    {
        double number = numbers[quantity];
        if (!double.IsFinite(number) && (quantity.Rate is not null || quantity.IsSetByEvent))
            throw quantity.Declaration.Error($"The initial value of {quantity.Quoted} is not a finite number.");
        Term formula = quantity.StartsAsNumber || (quantity.IsSetByEvent && quantity.Rate is null) ? number : start.WithLeaves(AtStart);
        formulas[quantity] = formula.Reads().Any() ? formula : number;
        if (quantity is { Rate: null, Formula: null } && (formulas[quantity].Value is null || !double.IsFinite(number)))
            quantity.Formula = formulas[quantity];
    }

    private Term AtStart(Term leaf)
    {
        if (leaf.Quantity is not { } quantity)
            return leaf == Term.Time ? 0 : leaf;
        if (!references.TryGetValue(quantity, out Term? reference))
        {
            Term formula = formulas[quantity];
            references[quantity] = reference = formula.Operands.Length == 0 ? formula
                : model.AddHelper(quantity.Name + "_start", quantity.Equation, formula).Term;
        }

        return reference;
    }

    // A name without a value does no harm until something reads it.
    private void AssumeMissingValues()
    {
        HashSet<Quantity> read =
            [.. model.Formulas.Concat(model.Quantities.Select(quantity => quantity.Start).OfType<Term>()).SelectMany(term => term.Reads())];
        model.Quantities.RemoveAll(quantity =>
            quantity is { Start: null, Formula: null, Rate: null, IsSubstance: false, IsSetByEvent: false } && !read.Contains(quantity));
        foreach (Quantity quantity in model.Quantities.Where(quantity => quantity is { Start: null, Formula: null }))
        {
            double assumed = quantity.Assumed
                ?? (quantity.Rate is not null ? 0 : throw quantity.Declaration.Error($"{quantity.Quoted} is used, but has no value."));
            quantity.Start = assumed;
            model.Warn(quantity.Declaration, $"{quantity.Quoted} has no value, so {NumberText.Show(assumed)} is taken. "
                + $"{(quantity.Rate is null ? "--set" : "--init")} gives it another.");
        }
    }

    private double Evaluate(Term term)
    {
        if (term.Operands.Length == 0)
            return term.Value ?? (term.Quantity is { } quantity ? numbers[quantity] : 0);
        Node[] operands = Array.ConvertAll(term.Operands, operand => graph.Constant(Evaluate(operand)));
        return (term.Head switch
        {
            Term.Minus => -operands[0],
            "delay" => operands[0],
            "not" => operands[0].Apply(Op.Not),
            "if" => operands[0].IsZero ? operands[2] : operands[1],
            var head when ExactFunction.Named(head) is { } exact => exact.Apply(operands),
            _ => Operators.Call(term.Head, operands) ?? operands.Aggregate((a, b) => Operators.Apply(term.Head, a, b)),
        }).Value;
    }
}
