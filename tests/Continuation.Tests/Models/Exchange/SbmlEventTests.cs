using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

public class SbmlEventTests
{
    [Theory]
    [InlineData("(geq x 1)", true, 1)]
    [InlineData("(gt x 0)", true, 1)]
    [InlineData("(geq x 0)", true, 0)]
    [InlineData("(geq x 0)", false, 1)]
    [InlineData("(geq x 5)", false, 0)]
    [InlineData("(eq @time 1.3)", true, 1)]
    [InlineData("(and (eq a 1) (gt (sin (times 10 x)) 0.5))", true, 4)]
    public void AnEventFiresWhenItsTriggerComesToHold(string trigger, bool heldBefore, int times)
    {
        string jump = Event(trigger, "n:(plus n 1)").Replace("<trigger>", $"<trigger initialValue='{(heldBefore ? "true" : "false")}'>");
        Assert.Equal(times, Final(With(jump), "n", 2));
    }

    [Fact]
    public void AnEventsAssignmentsAreMadeAtOnce()
    {
        Model model = With(Event("(geq @time 1)", "x:b", "b:x", "a:(plus x b)"));
        Close(3, Final(model, "x", 2), 1e-9);
        Close(1, Final(model, "b", 2), 1e-9);
        Close(3, Final(model, "a", 2), 1e-9);
    }

    [Theory]
    [InlineData("true", 1)]
    [InlineData("false", 2)]
    public void EventsAtOneInstantReadTheStateThatTheyAskFor(string fromTriggerTime, double b)
    {
        string events = Event("(geq @time 1)", "a:b") + Event("(geq @time 1)", "b:a");
        Model model = With(events.Replace("<event>", $"<event useValuesFromTriggerTime='{fromTriggerTime}'>"));
        Assert.Equal((2, b), (Final(model, "a", 2), Final(Model.Parse(model.Text), "b", 2)));
    }

    [Fact]
    public void OneEventSetsOffAnotherAlsoUnderAnInput() =>
        Assert.Equal(7, Final(With(Event("(geq @time 1)", "a:5") + Event("(gt a 4)", "n:7")).WithInput("b", "t"), "n", 2));

    [Fact]
    public void ADivisionKeepsTheAmount()
    {
        Model model = With(Cell(4), Species("S", "initialConcentration='3'"), Event("(geq @time 1)", "cell:1"), Event("(geq @time 3)", "S:5"));
        Assert.Equal((12, 5), (Final(model, "S", 2), Final(model, "S", 4)));
    }

    [Fact]
    public void OtherEventsAreRefusedByName()
    {
        static string Refused(params string[] events) => Assert.Throws<InputException>(() => With(events)).Message;
        static string Having(string jump, string child) => jump.Replace("</trigger>", $"</trigger><{child}>{MathMl("1")}</{child}>");
        string first = Event("(gt x a)", "n:1"), second = Event("(gt x 1)", "a:9", "n:2");
        Assert.Matches("^line 4, .*delay", Refused(Having(first, "delay")));
        Assert.Matches("^line 4, .*Priorities .* line 5", Refused(Having(first, "priority"), Having(second, "priority")));
        Assert.Matches("^line 4, .*not persistent.* line 5", Refused(first.Replace("<trigger>", "<trigger persistent='false'>"), second));
        Assert.Matches("^line 4, .*equality", Refused(Event("(eq x 1)", "n:1")));
        Assert.Matches("^line 4, .*equality", Refused(Event("(eq b 1)", "n:1"), Rule("b", "[piecewise [piece x (gt a 0)] [otherwise 0]]")));
    }

    private static Model With(params string[] parts) => Model.Parse(Sbml([Parameters("x=0 n=0 a=1 b=2"), Rate("x", "1"), .. parts]));

    private static string Event(string trigger, params string[] assignments) => List(
        "Events",
        $"<event><trigger>{MathMl(trigger)}</trigger>",
        List("EventAssignments",
            [.. assignments.Select(text => text.Split(':')).Select(pair => $"<eventAssignment variable='{pair[0]}'>{MathMl(pair[1])}</eventAssignment>")]),
        "</event>");
}
