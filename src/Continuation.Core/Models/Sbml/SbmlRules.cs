using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>Reads rules and initial assignments. Their order in the file means nothing.</summary>
internal sealed class SbmlRules(SbmlDocument document, SbmlMath math)
{
    private readonly Dictionary<Quantity, Element> ruled = [], assigned = [];

    public void Read()
    {
        foreach (Element rule in SbmlDocument.Items(document.Model, "listOfRules").Where(rule => rule.Name != "algebraicRule"))
            ReadRule(rule);
        foreach (Element assignment in SbmlDocument.Items(document.Model, "listOfInitialAssignments"))
        {
            Quantity target = Target(assignment.Required("symbol"), assignment);
            if (FormulaOf(assignment, target, assigned) is not { } value)
                continue;
            target.Start = target.Formula is null ? value
                : throw assignment.Error(
                    $"{target.Quoted} cannot have an initial assignment, since the rule on {target.Equation.Place} gives its value at all times.");
        }

        foreach (Element constraint in SbmlDocument.Items(document.Model, "listOfConstraints"))
            document.Flat.Warn(constraint, "This constraint is not checked. It does not change the equations.");
    }

    /// <summary>Gives each algebraic rule an unknown of its own: a quantity that is not constant, and that nothing else decides.</summary>
    public void ReadAlgebraic(IEnumerable<Quantity> changedByReactions)
    {
        HashSet<Quantity> taken = [.. changedByReactions];
        bool IsOpen(Quantity quantity) => quantity is { Rate: null, Formula: null, IsHelper: false } && !taken.Contains(quantity)
            && !(quantity.Declaration.Flag("constant") ?? (document.Level > 1 && !quantity.IsSubstance));
        var unknowns = new Dictionary<Quantity, (Element Rule, Term Residual)>();

        // A rule may take another's unknown, if that finds a new one.
        bool Match(Element rule, Term residual, HashSet<Quantity> tried)
        {
            Quantity? unknown = Influences.Of(residual).OfType<Quantity>().Where(IsOpen).OrderBy(unknowns.ContainsKey)
                .FirstOrDefault(open => tried.Add(open) && (!unknowns.TryGetValue(open, out var owner) || Match(owner.Rule, owner.Residual, tried)));
            if (unknown is not null)
                unknowns[unknown] = (rule, residual);
            return unknown is not null;
        }

        foreach (Element rule in SbmlDocument.Items(document.Model, "listOfRules").Where(rule => rule.Name == "algebraicRule"))
        {
            if (math.FormulaOf(rule) is not { } residual)
                document.Flat.Warn(rule, "This algebraic rule has no formula, so it changes nothing.");
            else if (!Match(rule, residual, []))
                throw rule.Unsupported("All in this rule is constant or has another equation, so it has no unknown. Constraints of an index above 1 are");
        }

        foreach (var (unknown, (rule, residual)) in unknowns)
        {
            unknown.Equation = rule;
            unknown.SolveFrom(residual);
        }
    }

    /// <summary>What a rule or an event may set.</summary>
    public Quantity Target(string id, Element use) => math.Find(id, use) is { Declaration.Name: not "reaction" } target ? target
        : throw use.Error($"{Names.Quote(id)} is a reaction, so only its kinetic law can give its value.");

    /// <summary>Warns if the file contradicts itself.</summary>
    public void NoteChange(Quantity target, Element cause)
    {
        if (target.Declaration.Flag("constant") == true)
            document.Flat.Warn(cause, $"{target.Quoted} is declared constant, but this {cause.Tag} changes it all the same.");
    }

    private void ReadRule(Element rule)
    {
        string id = rule.Name switch
        {
            "assignmentRule" or "rateRule" => rule.Required("variable"),
            "parameterRule" => rule.Required("name"),
            "compartmentVolumeRule" => rule.Required("compartment"),
            _ => rule["specie"] ?? rule.Required("species"),
        };
        Quantity target = Target(id, rule);
        if (FormulaOf(rule, target, ruled) is not { } formula)
            return;
        NoteChange(target, rule);
        target.Equation = rule;
        if (rule.Name == "rateRule" || rule["type"] == "rate")
            target.Rate = formula;
        else if (rule["type"] is null or "scalar")
            (target.Formula, target.Start) = (formula, null);
        else
            throw rule.Error($"The type of a rule is 'scalar' or 'rate', not {Names.Quote(rule["type"]!)}.");
    }

    private Term? FormulaOf(Element owner, Quantity target, Dictionary<Quantity, Element> earlier)
    {
        if (!earlier.TryAdd(target, owner))
            throw owner.Error($"{target.Quoted} already has the {earlier[target].Tag} on {earlier[target].Place}.");
        Term? formula = math.FormulaOf(owner);
        if (formula is null)
            document.Flat.Warn(owner, $"The {owner.Tag} of {target.Quoted} has no formula, so it changes nothing.");
        return formula;
    }
}
