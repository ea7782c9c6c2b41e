namespace Continuation.Models.Exchange;

/// <summary>A named value of a model: a variable if it has a rate, computed if it has a formula, and else a parameter.</summary>
internal sealed class Quantity(string name, Element declaration)
{
    /// <summary>As users know it.</summary>
    public string Name { get; set; } = name;

    public List<string> Aliases { get; } = [];

    public Element Declaration { get; } = declaration;

    /// <summary>Where its rate or formula is written.</summary>
    public Element Equation { get; set; } = declaration;

    /// <summary>What its author calls it in prose.</summary>
    public string? Label { get; set; }

    public string? Unit { get; set; }

    /// <summary>Its value at the start, in which names stand for their own values at the start.</summary>
    public Term? Start { get; set; }

    /// <summary>Set if <see cref="Start"/> is to be worked out once, so that what it gives can be set and varied.</summary>
    public bool StartsAsNumber { get; set; }

    /// <summary>What is assumed, with a warning, if the file gives no value. Without one, such a file is refused.</summary>
    public double? Assumed { get; init; }

    public Term? Rate { get; set; }

    /// <summary>Whether it is the unknown of an algebraic equation. Its rate is then the residual, and its start a guess.</summary>
    public bool IsAlgebraic { get; private set; }

    public Term? Formula { get; set; }

    public bool IsSetByEvent { get; set; }

    /// <summary>Whether it is an amount or a concentration, which is never negative and is recorded even if it is constant.</summary>
    public bool IsSubstance { get; init; }

    /// <summary>Whether it is only a step in a calculation, which the file does not name.</summary>
    public bool IsHelper { get; init; }

    public Term Term => field ??= Term.NameOf(this);

    public string Quoted => Names.Quote(Name);

    /// <summary>A guess of 1, where the file has none, avoids the singular point that many equations have at 0.</summary>
    public void SolveFrom(Term residual) => (IsAlgebraic, Rate, Formula, Start) = (true, residual, null, Start ?? 1);
}
