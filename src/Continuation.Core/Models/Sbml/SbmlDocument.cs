using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>An SBML file's model and level, once its elements and packages have been checked.</summary>
internal sealed class SbmlDocument
{
    private const string PackageSpace = "http://www.sbml.org/sbml/level3/";

    // The union of levels 1 to 3.
    private static readonly Vocabulary Core = new(
        "SBML",
        [
            "sbml: model: level version",
            "model: listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfCompartments listOfSpecies "
                + "listOfParameters listOfInitialAssignments listOfRules listOfConstraints listOfReactions listOfEvents: "
                + "substanceUnits timeUnits volumeUnits areaUnits lengthUnits extentUnits conversionFactor",
            "listOfFunctionDefinitions: functionDefinition:",
            "functionDefinition stoichiometryMath delay priority: math:",
            "listOfUnitDefinitions: unitDefinition:",
            "unitDefinition: listOfUnits:",
            "listOfUnits: unit:",
            "unit:: kind exponent scale multiplier offset",
            "listOfCompartments: compartment:",
            "compartment:: size volume units spatialDimensions outside constant compartmentType",
            "listOfSpecies: species specie:",
            "species specie:: compartment initialAmount initialConcentration units substanceUnits spatialSizeUnits hasOnlySubstanceUnits "
                + "boundaryCondition charge constant conversionFactor speciesType",
            "listOfParameters listOfLocalParameters: parameter localParameter:",
            "parameter localParameter:: value units constant",
            "listOfInitialAssignments: initialAssignment:",
            "initialAssignment: math: symbol",
            "listOfRules: assignmentRule rateRule algebraicRule parameterRule compartmentVolumeRule speciesConcentrationRule specieConcentrationRule:",
            "assignmentRule rateRule eventAssignment: math: variable",
            "parameterRule compartmentVolumeRule speciesConcentrationRule specieConcentrationRule:: formula type units compartment species specie",
            "listOfConstraints: constraint:",
            "listOfReactions: reaction:",
            "reaction: listOfReactants listOfProducts listOfModifiers kineticLaw: reversible fast compartment",
            "listOfReactants listOfProducts: speciesReference specieReference:",
            "speciesReference specieReference: stoichiometryMath: species specie stoichiometry denominator constant",
            "kineticLaw: math listOfParameters listOfLocalParameters: formula timeUnits substanceUnits",
            "listOfEvents: event:",
            "event: trigger delay priority listOfEventAssignments: useValuesFromTriggerTime timeUnits",
            "trigger: math: initialValue persistent",
            "listOfEventAssignments: eventAssignment:",
        ],
        "notes annotation annotations: id name metaid sboTerm");

    public SbmlDocument(Element root)
    {
        Level = root.Required("level") switch
        {
            "1" => 1,
            "2" => 2,
            "3" => 3,
            var other => throw root.Error($"SBML has the levels 1, 2 and 3, not {Names.Quote(other)}."),
        };
        Flat = new(root);
        CheckPackages(root);
        Core.Check(root, Flat);
        Model = Single(root, "model") ?? throw root.Error("The file has no <model>.");
    }

    public int Level { get; }

    public Element Model { get; }

    public FlatModel Flat { get; }

    /// <summary>The entries of one or more of an element's lists.</summary>
    public static IEnumerable<Element> Items(Element owner, params string[] lists) => lists.SelectMany(owner.All).SelectMany(list => list.Children)
        .Where(item => item.Space == owner.Space && item.Name is not ("notes" or "annotation" or "annotations"));

    /// <summary>A child that may be missing but not repeated.</summary>
    public static Element? Single(Element owner, string name) =>
        owner.Children.FindAll(child => child.Name == name && (name == "math" || child.Space == owner.Space)) switch
        {
            [] => null,
            [var only] => only,
            var several => throw several[1].Error($"{owner.Tag} can have only one {several[1].Tag}."),
        };

    /// <summary>Level 1 has no ids, and uses names in their place.</summary>
    public string IdOf(Element element) => element.Identifier(Level == 1 ? "name" : "id");

    private static string PackageName(string space) =>
        Names.Quote(space.StartsWith(PackageSpace, StringComparison.Ordinal) && space.Split('/') is [.., var name, _] ? name : space);

    // Editors declare packages that the model makes no use of. Ports, and models that none holds, change nothing.
    private static Element? FirstUse(Element root, string package)
    {
        var waiting = new Queue<Element>(root.Children);
        while (waiting.TryDequeue(out Element? element))
        {
            bool isOwn = element.Space == package;
            if (element.Name is "notes" or "annotation" or "annotations" || (isOwn && IsInert(element)))
                continue;
            if (isOwn || element.Attributes.Exists(attribute => attribute.Space == package))
                return element;
            element.Children.ForEach(waiting.Enqueue);
        }

        return null;
    }

    private static bool IsInert(Element element) =>
        element.Name is "listOfPorts" or "listOfModelDefinitions" or "listOfExternalModelDefinitions"
            or "listOfUncertainties"
        || (element.Name.StartsWith("listOf", StringComparison.Ordinal) && element.Children.Count == 0);

    private void CheckPackages(Element root)
    {
        HashSet<string> optional = [];
        foreach (var (space, _, value) in root.Attributes.Where(attribute => attribute.Name == "required" && attribute.Space != ""))
        {
            if (value.Trim() is not ("false" or "0") && FirstUse(root, space) is { } use)
            {
                throw use.Error($"The required package {PackageName(space)} is not supported, "
                    + $"only SBML core.{(space.Contains("/comp/") ? " Flatten the model first." : "")}");
            }

            optional.Add(space);
        }

        // Packages add their elements beside the core's, and a file may forget to declare one.
        var waiting = new Queue<Element>([root]);
        HashSet<string> seen = [];
        while (waiting.TryDequeue(out Element? parent))
        {
            foreach (Element child in parent.Children.Where(child => child.Name is not ("notes" or "annotation" or "annotations" or "math" or "message")))
            {
                if (child.Space == root.Space)
                    waiting.Enqueue(child);
                else if (child.Space.Contains("/fbc/", StringComparison.Ordinal) && child.Name is "listOfObjectives" or "listOfFluxBounds")
                    throw child.Unsupported("Flux balance models (the package 'fbc') are");
                else if (Level == 3 && child.Space.StartsWith(PackageSpace, StringComparison.Ordinal) && !optional.Contains(child.Space))
                    throw child.Error(
                        $"{child.Tag} belongs to the package {PackageName(child.Space)}, which is not supported and is not declared as optional.");
                else if (child.Space != "" && seen.Add(child.Space))
                    Flat.Warn(child, $"{child.Tag} and all else of {PackageName(child.Space)} is not used. "
                        + "It does not change the equations.");
            }
        }
    }
}
