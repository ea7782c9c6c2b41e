using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>Reads reactions: each one's rate and local parameters, and what it does to the species.</summary>
internal sealed class SbmlReactions(SbmlDocument document, SbmlMath math, SbmlUnits units)
{
    private readonly List<Quantity> reactions = [], localParameters = [];

    /// <summary>Declares the reaction's id, and in level 3 those of its stoichiometries, since any formula may use them.</summary>
    public void Declare(Element reaction)
    {
        string id = document.IdOf(reaction);
        reactions.Add(math.Declare(new(id, reaction) { Label = reaction["name"], Unit = SbmlUnits.Label(units.ReactionRate), Formula = 0 }));
        foreach (Element reference in SbmlDocument.Items(reaction, "listOfReactants", "listOfProducts").Where(HasOwnId))
            math.Declare(new(document.IdOf(reference), reference) { Label = reference["name"], Start = Value(reference, "stoichiometry"), Assumed = 1 });
    }

    public void Read(Dictionary<string, Species> species)
    {
        foreach (Quantity reaction in reactions)
        {
            ReadLaw(reaction);
            foreach (var (list, sign) in new[] { ("listOfReactants", -1), ("listOfProducts", 1) })
            {
                foreach (Element reference in SbmlDocument.Items(reaction.Declaration, list))
                {
                    string id = reference["specie"] ?? reference.Required("species");
                    Species changed = species.GetValueOrDefault(id)
                        ?? throw reference.Error($"Unknown species {Names.Quote(id)}.{Names.Suggest(id, species.Keys)}");
                    changed.Changes.Add((reaction, sign < 0 ? -Count(reference) : Count(reference)));
                }
            }
        }
    }

    /// <summary>Lets each local parameter go by its bare id, if nothing else does.</summary>
    public void ShortenNames()
    {
        foreach (IGrouping<string, Quantity> same in localParameters.GroupBy(parameter => document.IdOf(parameter.Declaration)))
        {
            if (same.ToArray() is not [var only] || math.IsDeclared(same.Key))
                continue;
            only.Aliases.Add(only.Name);
            only.Name = same.Key;
        }
    }

    /// <summary>A numeric attribute as a term, if it is given.</summary>
    public static Term? Value(Element element, string attribute) => element.Number(attribute) is { } value ? value : (Term?)null;

    private bool HasOwnId(Element reference) => document.Level == 3 && reference["id"] is not null;

    private Term Count(Element reference)
    {
        if (HasOwnId(reference))
            return math.Find(document.IdOf(reference), reference).Term;
        if (SbmlDocument.Single(reference, "stoichiometryMath") is { } holder && math.FormulaOf(holder) is { } formula)
            return formula;
        if (document.Level == 3 && reference["stoichiometry"] is null)
            document.Flat.Warn(reference, "The stoichiometry is not given, so 1 is taken.");
        return (reference.Number("stoichiometry") ?? 1) / (reference.Number("denominator") ?? 1);
    }

    private void ReadLaw(Quantity reaction)
    {
        Element? law = SbmlDocument.Single(reaction.Declaration, "kineticLaw");
        var locals = new Dictionary<string, Term>();
        foreach (Element element in law is null ? [] : SbmlDocument.Items(law, "listOfParameters", "listOfLocalParameters"))
        {
            string id = document.IdOf(element);
            Quantity parameter = document.Flat.Add(new($"{reaction.Name}.{id}", element)
            {
                Label = element["name"] == id ? null : element["name"],
                Unit = SbmlUnits.Label(units.Named(element["units"])),
                Start = Value(element, "value"),
            });
            localParameters.Add(parameter);
            if (!locals.TryAdd(id, parameter.Term))
                throw element.Error($"The reaction {reaction.Quoted} already has a parameter {Names.Quote(id)}.");
        }

        if (law is not null && math.FormulaOf(law, locals) is { } rate)
            (reaction.Formula, reaction.Equation) = (rate, law);
        else
            document.Flat.Warn(reaction.Declaration, $"The reaction {reaction.Quoted} has no kinetic law, so it changes nothing.");
    }
}
