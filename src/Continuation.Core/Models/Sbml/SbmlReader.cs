using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>Reads SBML core, levels 1 to 3. All ids are declared first, since any formula may use any of them.</summary>
internal sealed class SbmlReader
{
    private readonly SbmlDocument document;
    private readonly SbmlMath math;
    private readonly SbmlUnits units;
    private readonly SbmlReactions reactions;
    private readonly Dictionary<string, Species> species = [];

    private SbmlReader(Element root)
    {
        document = new(root);
        (math, units) = (new(document), new(document));
        reactions = new(document, math, units);
    }

    public static bool Recognises(Element root) => root.Name == "sbml";

    public static FlatModel Flatten(Element root)
    {
        var reader = new SbmlReader(root);
        reader.Declare();
        reader.ReadEquations();
        var (flat, model) = (reader.document.Flat, reader.document.Model);
        (flat.Description, flat.Citation, flat.TimeUnit) = (model["name"] ?? model["id"], SbmlCitation.Of(model), SbmlUnits.Label(reader.units.Time));
        return flat;
    }

    // A species or a rate is taken to change. If it is constant, following amounts is needless but still correct.
    private static bool SizeChanges(Quantity compartment) => Influences.Of(compartment.Term)
        .Any(quantity => quantity is null or { Rate: not null } or { IsSetByEvent: true } or { IsSubstance: true } or { IsHelper: true });

    private List<Element> Items(string list) => [.. SbmlDocument.Items(document.Model, list)];

    private void Declare()
    {
        Items("listOfFunctionDefinitions").ForEach(math.Define);
        foreach (Element element in Items("listOfCompartments"))
        {
            math.Declare(new(document.IdOf(element), element)
            {
                Label = element["name"],
                Unit = SbmlUnits.Label(units.Size(element)),
                Start = SbmlReactions.Value(element, "size") ?? SbmlReactions.Value(element, "volume") ?? (document.Level == 1 ? 1 : (Term?)null),
                Assumed = 1,
            });
        }

        foreach (Element element in Items("listOfSpecies"))
        {
            Quantity compartment = math.Find(element.Required("compartment"), element);
            if (compartment.Declaration.Name != "compartment")
                throw element.Error($"{compartment.Quoted} is not a compartment.");
            var added = new Species(element, document.IdOf(element), compartment, units);
            species[math.Declare(added.Quantity).Name] = added;
        }

        foreach (Element element in Items("listOfParameters"))
        {
            math.Declare(new(document.IdOf(element), element)
            {
                Label = element["name"],
                Unit = SbmlUnits.Label(units.Named(element["units"])),
                Start = SbmlReactions.Value(element, "value"),
            });
        }

        Items("listOfReactions").ForEach(reactions.Declare);
    }

    private void ReadEquations()
    {
        var rules = new SbmlRules(document, math);
        var events = new SbmlEvents(document, math, rules);
        rules.Read();
        reactions.Read(species);
        rules.ReadAlgebraic(species.Values.Where(each => each.Reacts).Select(each => each.Quantity));
        var fast = new FastReactions(document, math, species.Values);
        Items("listOfEvents").ForEach(events.Read);
        HashSet<Quantity> changing = [.. species.Values.Select(each => each.Compartment).Distinct().Where(SizeChanges)];
        foreach (Species each in species.Values)
            each.Complete(document, math, changing.Contains(each.Compartment));
        fast.Equilibrate();
        document.Flat.SettleRates();
        events.Complete(species);
        reactions.ShortenNames();
    }
}
