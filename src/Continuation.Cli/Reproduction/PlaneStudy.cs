using static Continuation.SpecialKind;

namespace Continuation.Cli.Reproduction;

/// <summary>Diagrams in two parameters, which the publications leave open.</summary>
internal static class PlaneStudy
{
    private const string Text = """
        None of the publications has diagrams in two parameters; the sodium paper names them as open. A horizontal line through a plane
        is a one-parameter diagram, with its special points where the line meets the curves. The shades tell what is stable in each region.
        The reference values solve each point's defining equations, with symbolic derivatives.
        """;

    private const string Newton = "Newton's method";

    private static readonly Recipe Conductances =
        "diagram morris-lecar-sodium --vary gNa=-20:20 --vary gK=2:70 --doublings 0 --no-plots --out planes/sodium-gNa-gK";
    private static readonly Recipe Current =
        "diagram morris-lecar-sodium --vary Iext=-100:150 --vary gNa=-10:6 --doublings 0 --no-plots --out planes/sodium-Iext-gNa";
    private static readonly Recipe Recovery =
        "diagram fitzhugh-nagumo-slow --vary I=-0.2:0.4 --vary gamma=1:15 --no-plots --out planes/fitzhugh-nagumo-I-gamma";
    private static readonly Recipe Rate = "diagram fitzhugh-nagumo-slow --vary I=0:0.2 --vary eps=0.001:0.12 --no-plots --out planes/fitzhugh-nagumo-I-eps";
    private static readonly Recipe Potassium = "diagram hodgkin-huxley --vary I=0:200 --vary gK=2:60 --doublings 0 --no-plots --out planes/hodgkin-huxley-I-gK";

    public static Study Create() => new("planes", "Planes of two parameters", Text)
    {
        Exhibits =
        [
            new(
                "**The sodium model in gNa and gK.** The rest state is unstable inside the Hopf curve. "
                    + "Its subcritical parts end at two Bautin points, where curves of folds of cycles begin.",
                Conductances,
                Whole(Conductances),
                Close(Conductances, "-16:-12", "2:11")),
            new(
                "**The sodium model in Iext and gNa.** Three equilibria exist between the fold curves. "
                    + "A curve of homoclinic orbits leaves each Bogdanov-Takens point.",
                Current,
                Whole(Current),
                Close(Current, "10:50", "-1:3.5")),
            new(
                "**FitzHugh-Nagumo in I and gamma** (`fitzhugh-nagumo-slow`). "
                    + "Each Hopf curve turns subcritical at a Bautin point and ends at a Bogdanov-Takens point.",
                Recovery,
                Whole(Recovery),
                Close(Recovery, "0.01:0.06", "3:6")),
            new("**FitzHugh-Nagumo in I and eps,** at gamma = 2.54. The bistable windows close at two Bautin points.", Rate, Whole(Rate)),
            new(
                "**Hodgkin-Huxley in I and gK.** The close view shows two further folds of unstable cycles. The period doublings lie almost on them.",
                Potassium,
                Whole(Potassium),
                Close(Potassium, "6:10.5", "35:37")),
        ],
        Values =
        [
            .. Point("sodium's first GH", Conductances, GH, 0, ("gNa", 2.866007318), ("gK", 48.54388298)),
            .. Point("sodium's second GH", Conductances, GH, 1, ("gNa", 8.621732049), ("gK", 25.24972526)),
            .. Point("sodium's first BT", Current, BT, 0, ("Iext", -60.33045955), ("gNa", 3.188470116)),
            .. Point("sodium's second BT", Current, BT, 1, ("Iext", 33.11126462), ("gNa", 0.1260422045)),
            .. Point("sodium's CP", Current, CP, 0, ("Iext", 44.82406167), ("gNa", -5.028547793)),
            .. Point("FitzHugh-Nagumo's first GH", Recovery, GH, 0, ("I", 0.04710008717), ("gamma", 1.74545341)),
            .. Point("FitzHugh-Nagumo's first BT", Recovery, BT, 0, ("I", -0.05818720653), ("gamma", 11.18033989)),
            .. Point("FitzHugh-Nagumo's CP", Recovery, CP, 0, ("I", 0.05472772663), ("gamma", 3.407847819)),

            // The first Lyapunov coefficient vanishes where εγ² = 2γd - 1, with d = (1 + μ)²/3 - μ the cubic's greatest slope.
            new("eps at FitzHugh-Nagumo's two GH", Rate, outcome => outcome.Find(GH, 0)?.Parameters[1], 0.07605507058, Value.Formula),
        ],
    };

    private static Recipe Whole(Recipe diagram) => $"plot {diagram.Output} --out {diagram.Output}.png";

    private static Recipe Close(Recipe diagram, string x, string y) => $"plot {diagram.Output} --x-range {x} --y-range {y} --out {diagram.Output}-close.png";

    /// <summary>Both parameters of the special point of a kind that comes at this place, from 0, in order of the first.</summary>
    private static IEnumerable<Value> Point(string name, Recipe diagram, SpecialKind kind, int place, params (string Name, double Value)[] parameters) =>
        parameters.Select(
            (parameter, k) => new Value($"{parameter.Name} at {name}", diagram, outcome => outcome.Find(kind, place)?.Parameters[k], parameter.Value, Newton));
}
