using Continuation.Models.Exchange;
using Continuation.Models.MathMl;

namespace Continuation.Models.Sbml;

/// <summary>
/// Reads the events that mean what a <c>global</c> statement does: a jump at the instant at which a condition comes to hold.
/// Priorities and cancellation matter only between events that touch the same quantities, and only there are they refused.
/// </summary>
internal sealed class SbmlEvents(SbmlDocument document, SbmlMath math, SbmlRules rules)
{
    // Each pair is compared.
    private const int MostEvents = 1000;

    private readonly List<FlatEvent> events = [];

    public void Read(Element element)
    {
        if (events.Count >= MostEvents)
            throw element.Error($"The model has more than the limit of {MostEvents} events.");
        if (SbmlDocument.Single(element, "delay") is { } delay && math.FormulaOf(delay) is { Value: not 0 })
            throw Refusal(delay, "Events with a delay are");
        List<(Quantity Target, Term Value)> assignments = [];
        foreach (Element assignment in SbmlDocument.Items(element, "listOfEventAssignments"))
        {
            Quantity target = rules.Target(assignment.Required("variable"), assignment);
            if (target.Formula is not null || assignments.Exists(earlier => earlier.Target == target))
                throw assignment.Error(
                    $"{target.Quoted} is already given its value by {(target.Formula is null ? "this event" : $"the rule on {target.Equation.Place}")}.");
            rules.NoteChange(target, assignment);
            if (math.FormulaOf(assignment) is { } value)
                assignments.Add((target, value));
            else
                document.Flat.Warn(assignment, $"The assignment to {target.Quoted} has no formula, so it changes nothing.");
        }

        if (SbmlDocument.Single(element, "trigger") is not { } trigger || math.FormulaOf(trigger) is not { } condition || assignments.Count == 0)
        {
            document.Flat.Warn(element, $"This event has no {(assignments.Count == 0 ? "assignment" : "trigger")}, so it changes nothing.");
            return;
        }

        assignments.ForEach(assignment => assignment.Target.IsSetByEvent = true);
        events.Add(new(element, MathFunctions.Truth(condition), [.. assignments], FiresAtStart: trigger.Flag("initialValue") == false));
    }

    /// <summary>Adds them to the model, once the species have their equations.</summary>
    public void Complete(Dictionary<string, Species> species)
    {
        if (events.Count == 0)
            return;
        var equalities = new TimeEqualities(document.Flat);
        foreach (FlatEvent jump in events.Select(jump => jump with { Trigger = LocatableTrigger(jump, equalities) }))
            document.Flat.Events.Add(jump with { Assignments = [.. jump.Assignments.Select(assignment => OnAmount(assignment, jump, species))] });

        HashSet<Quantity> jumping = [.. events.SelectMany(Targets)];
        foreach (Species each in species.Values.Where(each => each is { IsAmount: false, Amount: null, Quantity.Rate: not null }))
        {
            if (Influences.Of(each.Compartment.Term).Overlaps(jumping))
                throw Refusal(each.Quantity.Equation,
                    $"A rate rule for the concentration {each.Quantity.Quoted}, in a compartment whose size an event changes, is");
        }

        RefuseConflicts(document.Flat.Events);
    }

    private static InputException Refusal(Element where, string feature) => where.Error($"{feature} not supported.");

    private static IEnumerable<Quantity> Targets(FlatEvent jump) => jump.Assignments.Select(assignment => assignment.Target);

    private static (Quantity, Term) OnAmount((Quantity Target, Term Value) assignment, FlatEvent jump, Dictionary<string, Species> species) =>
        species.GetValueOrDefault(assignment.Target.Name) is not { Amount: { } amount, Compartment: var compartment } ? assignment
        : Influences.Of(compartment.Term).Overlaps(Targets(jump))
            ? throw Refusal(jump.Where, $"An event that sets both the concentration {assignment.Target.Quoted} and the size of its compartment is")
            : (amount, assignment.Value * compartment.Term);

    private static Term LocatableTrigger(FlatEvent jump, TimeEqualities equalities)
    {
        IEnumerable<Term> named = Influences.Of(jump.Trigger).Select(quantity => quantity?.Formula).OfType<Term>();
        IEnumerable<Term> conditions = named.Where(term => MathFunctions.Truth(term) == term).Append(jump.Trigger);
        return conditions.SelectMany(condition => condition.Parts()).Any(equalities.CanBeMissed)
            ? throw jump.Where.Error("A trigger that tests a continuously changing value for equality "
                + "is not supported. Write it as an inequality.")
            : equalities.Restate(jump.Trigger);
    }

    private void RefuseConflicts(List<FlatEvent> all)
    {
        var facts = all.ConvertAll(jump => (
            Event: jump.Where,
            Sets: Targets(jump).ToHashSet<Quantity?>(),
            Reads: Influences.Of(jump.Assignments.Select(assignment => assignment.Value)),
            Watches: Influences.Of(jump.Trigger)));
        Element? early = null, late = null;
        foreach (var one in facts)
        {
            var others = facts.FindAll(other => other.Event != one.Event);
            bool readsOthers = others.Exists(other => one.Reads.Overlaps(other.Sets));
            if (one.Event.First("trigger")!.Flag("persistent") == false && others.Find(other => one.Watches.Overlaps(other.Sets)).Event is { } canceller)
                throw Refusal(one.Event, $"An event that is not persistent, and that the event on {canceller.Place} could cancel, is");
            if (one.Event.First("priority") is { } priority && others.Find(other => other.Event.First("priority") is not null
                && (one.Sets.Overlaps(other.Sets) || one.Sets.Overlaps(other.Reads) || one.Sets.Overlaps(other.Watches))).Event is { } rival)
                throw Refusal(priority, $"Priorities between events that touch the same quantities, as this one and that on {rival.Place} do, are");
            if (readsOthers)
                (early, late) = one.Event.Flag("useValuesFromTriggerTime") == false ? (early, one.Event) : (one.Event, late);
        }

        if (early is not null && late is not null)
            throw Refusal(late, $"Events that read each other's targets and differ in useValuesFromTriggerTime, as this one and that on {early.Place} do, are");
        document.Flat.EventsReadTogether = early is not null;
    }
}
