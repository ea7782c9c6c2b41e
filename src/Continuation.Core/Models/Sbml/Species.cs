using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>
/// A species, whose id stands for its amount or its concentration. Reactions change amounts. So in a compartment whose size changes
/// the amount is the variable, and the concentration is computed from it.
/// </summary>
internal sealed class Species
{
    private readonly Element element;

    public Species(Element element, string id, Quantity compartment, SbmlUnits units)
    {
        (this.element, Compartment) = (element, compartment);
        IsAmount = element.Flag("hasOnlySubstanceUnits") == true || compartment.Declaration.Number("spatialDimensions") == 0;
        Quantity = new(id, element)
        {
            Label = element["name"],
            Unit = SbmlUnits.Label(IsAmount ? units.Amount(element) : units.Concentration(element, compartment.Declaration)),
            Assumed = 0,
            IsSubstance = true,
        };
        Quantity.Start = Declared = (element.Number("initialAmount"), element.Number("initialConcentration")) switch
        {
            (null, null) => null,
            ({ } amount, null) => IsAmount || amount == 0 ? amount : amount / compartment.Term,
            (null, { } concentration) => !IsAmount || concentration == 0 ? concentration : concentration * compartment.Term,
            _ => throw element.Error($"{Quantity.Quoted} has both an initial amount and an initial concentration."),
        };
        AmountUnit = SbmlUnits.Label(units.Amount(element));
    }

    public Quantity Quantity { get; }

    public Quantity Compartment { get; }

    public bool IsAmount { get; }

    /// <summary>The quantity that holds its amount, if that is not the species itself.</summary>
    public Quantity? Amount { get; private set; }

    /// <summary>Each reaction's rate, with the number of molecules that it makes.</summary>
    public List<(Quantity Reaction, Term Count)> Changes { get; } = [];

    /// <summary>Whether reactions decide its value.</summary>
    public bool Reacts => Changes.Count > 0 && element.Flag("boundaryCondition") != true && element.Flag("constant") != true;

    private Term? Declared { get; }

    private string? AmountUnit { get; }

    /// <summary>Gives it its equation, once all rules and reactions are known.</summary>
    public void Complete(SbmlDocument document, SbmlMath math, bool sizeChanges)
    {
        Term? gain = Gain(document, math);
        if (Quantity.Rate is not null || Quantity.Formula is not null)
        {
            if (gain is not null)
                throw Quantity.Equation.Error($"{Quantity.Quoted} is changed by a rule and by reactions. "
                    + "It must be a boundary species for that.");
        }
        else if (sizeChanges && !IsAmount)
        {
            KeepAmount(document.Flat, math, gain);
        }
        else
        {
            Quantity.Rate = IsAmount || gain is null ? gain : gain / Compartment.Term;

            // A boundary species is there to be varied, even if it is stated as an amount.
            Quantity.StartsAsNumber = gain is null && Quantity.Start == Declared;
        }
    }

    // The change of its amount by reactions, if there is any.
    private Term? Gain(SbmlDocument document, SbmlMath math)
    {
        static Term Flux(Term count, Term rate) => count.Value < 0 || count.Head == Term.Minus ? -(-count * rate) : count * rate;
        static Term Net(Term[] counts) =>
            Array.TrueForAll(counts, count => count.Value is not null) ? counts.Sum(count => count.Value!.Value) : Term.Sum(counts);
        Term[] fluxes =
        [
            .. from counts in Changes.GroupBy(change => change.Reaction, change => change.Count)
               let net = Net([.. counts])
               where net.Value != 0
               select Flux(net, counts.Key.Term),
        ];
        if (fluxes.Length == 0 || element.Flag("boundaryCondition") == true)
            return null;
        if (element.Flag("constant") == true)
        {
            document.Flat.Warn(element, $"{Quantity.Quoted} is declared constant, so its reactions do not change it. "
                + "It should be a boundary species.");
            return null;
        }

        Element owner = element["conversionFactor"] is null ? document.Model : element;
        return (owner["conversionFactor"] is { } factor ? math.Find(factor, owner).Term : 1) * Term.Sum(fluxes);
    }

    private void KeepAmount(FlatModel model, SbmlMath math, Term? gain)
    {
        Amount = math.Declare(new(math.Unused(Quantity.Name + "_amount"), element)
        {
            Unit = AmountUnit,
            Assumed = 0,
            IsSubstance = true,
            Rate = gain,
            IsSetByEvent = Quantity.IsSetByEvent,
        });
        Amount.Start = Quantity.Start == Declared && element.Number("initialAmount") is { } amount ? amount
            : Quantity.Start is { } concentration ? concentration * Compartment.Term : null;
        (Quantity.Start, Quantity.Formula, Quantity.IsSetByEvent) = (null, Amount.Term / Compartment.Term, false);
        if (model.Rates.GetValueOrDefault(Quantity) is { } rate)
            rate.Formula = ((gain ?? 0) - (Quantity.Term * model.RateOf(Compartment, rate.Declaration))) / Compartment.Term;
    }
}
