using static Continuation.Cli.Reproduction.Value;
using static Continuation.SpecialKind;

namespace Continuation.Cli.Reproduction;

/// <summary>The standard exercises on thresholds, phase planes and firing rates.</summary>
internal static class ClassroomStudies
{
    private const string Slow = "fitzhugh-nagumo-slow";

    public static Study[] Create() => [SlowRecovery(), Reductions(), CurrentSteps()];

    private static Study SlowRecovery()
    {
        const string Text = """
            A classroom study. Three equilibria exist for γ above 4/(1 - μ)², and the threshold is then the saddle's stable manifold.
            At γ = 2.54 there is one equilibrium. As I rises from 0 it is a stable focus, an unstable focus, an unstable node, an unstable
            focus, a stable focus and a stable node; the table gives the ends of these intervals.
            """;
        Recipe gamma = $"diagram {Slow} --vary gamma=1:10 --no-cycles --no-plots --out {Slow}/gamma";
        Recipe current = $"diagram {Slow} --vary I=0:0.3 --no-plots --out {Slow}/I";
        Recipe equilibria = $"equilibria {Slow} --set gamma=8 --json";
        return new(Slow, "FitzHugh-Nagumo with slow recovery", Text)
        {
            Exhibits =
            [
                new("**Equilibria against γ.** The second branch never meets the state of rest.", gamma, $"plot {Slow}/gamma --out {Slow}/gamma.png"),
                new(
                    "**A response on each side of the threshold,** with a saddle at γ = 8 and without one at γ = 2.54.",
                    $"phase {Slow} --set gamma=8 --start v=0.17 --start v=0.2 --time 250 --title 'γ = 8' --out {Slow}/bistable",
                    $"phase {Slow} --start v=0.17 --start v=0.2 --time 250 --title 'γ = 2.54' --out {Slow}/excitable"),
                new("**Phase planes at γ = 2.54.**", Plane("0.04"), Plane("0.09"), Plane("0.13"), Plane("0.18"), Plane("0.24")),
                new(
                    "**The diagram in I, and the cycles' amplitude, mean and period.**",
                    current,
                    $"plot {Slow}/I --out {Slow}/I.png",
                    Measure("amplitude"),
                    Measure("mean"),
                    Measure("period")),
                new(
                    "**Rest and oscillation side by side** in each of the two thin bistable windows. The small unstable cycle separates them.",
                    $"phase {Slow} --set I=0.0345 --start v=0.1,w=0.03 --start v=0.25,w=0.03 --time 800 --title 'I = 0.0345' --out {Slow}/low-window",
                    $"phase {Slow} --set I=0.1511 --start v=0.66,w=0.269 --start v=0.5,w=0.269 --time 800 --title 'I = 0.1511' --out {Slow}/high-window"),
            ],
            Values =
            [
                Point("γ above which there are three equilibria", gamma, SN, 0, 5.395773221) with { Source = Formula },
                Json("v at the saddle, γ = 8", equilibria, "1/state/v", 0.3238778308, Formula),
                Json("v at the stable node, γ = 8", equilibria, "2/state/v", 0.8151221692, Formula),
                Threshold("8", "--set gamma=8 ", 0.1814356),
                Threshold("2.54", "", 0.1883805),
                Point("I at the first fold of cycles", current, SNC, 0, 0.03442464401),
                Point("I from stable to unstable focus (Hopf)", current, HB, 0, 0.03507243903),
                Focus("I from unstable focus to node", current, 0, 0.0620020067),
                Focus("I from unstable node to focus", current, 1, 0.1235845513),
                Point("I from unstable to stable focus (Hopf)", current, HB, 1, 0.150514119),
                Point("I at the second fold of cycles", current, SNC, 1, 0.151161914),
                Focus("I from stable focus to node", current, 2, 0.1999680456),
            ],
        };

        static Recipe Plane(string value) => $"phase {Slow} --set I={value} --x v=-0.45:1.25 --y w=-0.03:0.42 --title 'I = {value}' --out {Slow}/I{value}";

        static Value Threshold(string gamma, string settings, double reference)
        {
            Recipe search = $"threshold {Slow} {settings}--kick v=0:0.45 --when 'v>0.5' --json";
            return Json($"threshold of v, γ = {gamma}", search, "value", reference, SciPy) with { Tolerance = 1e-7 };
        }

        static Recipe Measure(string measure) => $"plot {Slow}/I --show {measure} --out {Slow}/I-{measure}.png";
    }

    private static Study Reductions() => new("hodgkin-huxley-reductions", "Reductions of Hodgkin-Huxley", "Two planar models that keep one gate each.")
    {
        Exhibits =
        [
            new(
                "**The fast plane (V, m),** with n and h at rest. The close view shows that the threshold is the saddle's stable manifold.",
                "phase hodgkin-huxley-vm --start V=15 --out hodgkin-huxley-reductions/vm",
                "phase hodgkin-huxley-vm --x V=-2:8 --y m=0.03:0.11 --start V=3,m=0.04 --start V=4.5,m=0.04 --out hodgkin-huxley-reductions/vm-close"),
            new("**The plane (V, n),** with m at its steady state and h at rest.", "phase hodgkin-huxley-vn --start V=8 --out hodgkin-huxley-reductions/vn"),
        ],
    };

    private static Study CurrentSteps()
    {
        const string Name = "hodgkin-huxley-absolute";
        Recipe diagram = $"diagram {Name} --vary I=0:250 --doublings 0 --no-plots --out {Name}/I";
        return new(Name, "Hodgkin-Huxley in absolute millivolts",
            "A current step at t = 50. Sustained firing starts at the fold of cycles, well below the Hopf point.")
        {
            Exhibits =
            [
                new("**Steps of 5 and 10 give one spike each, and 15 gives a train.**", Step("5"), Step("10"), Step("15")),
                new("**The firing rate against I.**", diagram, $"plot {Name}/I --show frequency --out {Name}/frequency.png"),
            ],
            Values =
            [
                Point("I at the onset of firing (fold of cycles)", diagram, SNC, 0, 11.31497803),
                Point("I at the first Hopf point", diagram, HB, 0, 18.40014924),
                Point("I at the second Hopf point", diagram, HB, 1, 168.9387429),
            ],
        };

        static Recipe Step(string size) => $"simulate {Name} --input 'I={size}*step(50)' --time 250 --trace V --trace I --out {Name}/step{size}";
    }
}
