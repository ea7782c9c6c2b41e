using static Continuation.Cli.Reproduction.Value;
using static Continuation.SpecialKind;

namespace Continuation.Cli.Reproduction;

/// <summary>The figures of Anderson and others on three models of the action potential.</summary>
internal static class ActionPotentialStudies
{
    private const string Report = "Anderson et al., *Mathematical Modeling Action Potential in Cell Processes*";

    public static Study[] Create() => [HodgkinHuxley(), ForcedAxon.Create(), FitzHughNagumo(), Sine(), MorrisLecar()];

    private static Study HodgkinHuxley()
    {
        Recipe diagram = "diagram hodgkin-huxley --vary I=0:200 --doublings 0 --no-plots --out hodgkin-huxley/I";
        Recipe sine = "simulate hodgkin-huxley --input 'I=20*sin(t)' --time 150 --trace V --trace m,h,n --trace I --json --out hodgkin-huxley/sine";
        return new("hodgkin-huxley", "Hodgkin-Huxley", $"{Report}. Its bounds come from simulations; here they are bifurcation points.")
        {
            Exhibits =
            [
                new("**Rest, and a current just below the fold of cycles,** where a few spikes die out.", Constant("0"), Constant("6.25")),
                new("**Stronger currents:** a train, small oscillations, and depolarisation block.", Constant("20"), Constant("100"), Constant("175")),
                new(
                    "**A sinusoidal current and a pulse.** The pulse's size and timing are our choice.",
                    sine,
                    "simulate hodgkin-huxley --input 'I=20*pulse(50,51)' --time 150 --trace V --trace m,h,n --trace I --out hodgkin-huxley/pulse"),
                new("**Nullclines of V with each gate,** the other two frozen at their initial values, and the response from V = 12.", Gate("m", "-20:125"),
                    Gate("h", "-15:15"), Gate("n", "-15:30")),
                new("**The diagram in I.**", diagram, "plot hodgkin-huxley/I --out hodgkin-huxley/I.png"),
            ],
            Values =
            [
                Point("I at the onset of firing (fold of cycles)", diagram, SNC, 0, 6.264221274) with { Published = "6.26" },
                Point("I at the first Hopf point", diagram, HB, 0, 9.779337995),
                Point("I at the second Hopf point", diagram, HB, 1, 154.5263337),
                Json("V(150) at I = 20", Constant("20"), "final/V", 7.778802, SciPy) with { Tolerance = 2e-6 },
                Json("V(150) at I = 20 sin t", sine, "final/V", -20.647552, SciPy) with { Tolerance = 2e-6 },
            ],
        };

        static Recipe Constant(string current) =>
            $"simulate hodgkin-huxley --set I={current} --time 150 --trace V --trace m,h,n --title 'I = {current}' --json --out hodgkin-huxley/I{current}";

        static Recipe Gate(string gate, string voltages) =>
            $"phase hodgkin-huxley --x V={voltages} --y {gate}=-0.05:1.05 --start V=12 --out hodgkin-huxley/V-{gate}";
    }

    private static Study FitzHughNagumo()
    {
        Recipe current = "diagram fitzhugh-nagumo --vary I=0:1.5 --no-plots --out fitzhugh-nagumo/I";
        Recipe gamma = "diagram fitzhugh-nagumo --set I=1 --vary gamma=0.01:1 --no-plots --out fitzhugh-nagumo/gamma";
        Recipe eps = "diagram fitzhugh-nagumo --set I=1 --vary eps=0.001:1 --no-plots --out fitzhugh-nagumo/eps";
        return new("fitzhugh-nagumo", "FitzHugh-Nagumo",
            "From the same report as Hodgkin-Huxley above. It gives the ranges of I, γ and ε in which the model oscillates; their exact ends are Hopf points.")
        {
            Exhibits =
            [
                new(
                    "**Excitable at α = 0.1, oscillating at α = -0.1.** The start, v = 0.2, is our choice.",
                    "phase fitzhugh-nagumo --start v=0.2 --time 4 --title 'α = 0.1' --out fitzhugh-nagumo/excitable",
                    "phase fitzhugh-nagumo --set alpha=-0.1 --start v=0.2 --time 4 --title 'α = −0.1' --out fitzhugh-nagumo/oscillating"),
                new("**Traces at four currents,** from a small kick.", Kicked("0"), Kicked("0.1"), Kicked("1"), Kicked("10")),
                new("**Three values of γ at I = 1.**", Driven("gamma", "γ", "0.05"), Driven("gamma", "γ", "0.5"), Driven("gamma", "γ", "0.7")),
                new("**Three values of ε at I = 1.**", Driven("eps", "ε", "0.1"), Driven("eps", "ε", "0.01"), Driven("eps", "ε", "0.0001")),
                new(
                    "**The diagrams behind the bounds:** in I, and in γ and ε at I = 1.",
                    current,
                    "plot fitzhugh-nagumo/I --out fitzhugh-nagumo/I.png",
                    gamma,
                    "plot fitzhugh-nagumo/gamma --out fitzhugh-nagumo/gamma.png",
                    eps,
                    "plot fitzhugh-nagumo/eps --out fitzhugh-nagumo/eps.png"),
            ],
            Values =
            [
                Point("least I", current, HB, 0, 0.1050071234) with { Published = "0.11" },
                Point("greatest I", current, HB, 1, 1.237807691) with { Published = "1.2" },
                Point("least γ at I = 1", gamma, HB, 0, 0.04906078217) with { Published = "0.05" },
                Point("greatest γ at I = 1", gamma, HB, 1, 0.6050857016) with { Published = "0.6" },
                Point("greatest ε at I = 1", eps, HB, 0, 0.3908657048) with { Published = "0.1", Remark = "the printed bound holds but is not sharp" },
            ],
        };

        static Recipe Kicked(string value) => Trace("I", "I", value, "--init v=0.1 ");

        static Recipe Driven(string parameter, string symbol, string value) => Trace(parameter, symbol, value, "--set I=1 ");

        static Recipe Trace(string parameter, string symbol, string value, string settings) =>
            $"simulate fitzhugh-nagumo {settings}--set {parameter}={value} --time 8 --trace v,w --title '{symbol} = {value}' "
            + $"--out fitzhugh-nagumo/{parameter}{value}";
    }

    private static Study Sine()
    {
        const string Text =
            "The same report replaces the cubic by a sine, and finds oscillation even at I = 0. We take the sine's factor, 0.8, from its printed Jacobian.";
        Recipe diagram = "diagram fitzhugh-nagumo-sine --vary I=-5:5 --no-plots --out fitzhugh-nagumo-sine/I";
        return new("fitzhugh-nagumo-sine", "FitzHugh-Nagumo with a sine", Text)
        {
            Exhibits =
            [
                new(
                    "**Phase plane and trace at I = 1.** Larger cycles, in turn unstable and stable, surround this one; the first shows in the corners.",
                    "phase fitzhugh-nagumo-sine --set I=1 --x v=-5.5:5.5 --y w=-0.12:2 --time 10 --out fitzhugh-nagumo-sine/I1"),
                new("**It oscillates at I = 0,** which lies between the Hopf points.", diagram,
                    "plot fitzhugh-nagumo-sine/I --y-range -6:6 --out fitzhugh-nagumo-sine/I.png"),
            ],
            Values = [Point("I at the first Hopf point", diagram, HB, 0, -2.329108197), Point("I at the second Hopf point", diagram, HB, 1, 2.329108197)],
        };
    }

    private static Study MorrisLecar()
    {
        const string Text = """
            The same report finds oscillation for 95.75 < I < 192.5, but does not give its parameters. We use the usual set of Rinzel and
            Ermentrout, so the printed bounds cannot be expected to agree.
            """;
        Recipe diagram = "diagram morris-lecar --vary I=0:300 --no-plots --out morris-lecar/I";
        return new("morris-lecar", "Morris-Lecar", Text)
        {
            Exhibits =
            [
                new("**Nullclines and trace at I = 100,** a current of our choice.", "phase morris-lecar --set I=100 --time 400 --out morris-lecar/I100"),
                new("**The diagram in I.**", diagram, "plot morris-lecar/I --out morris-lecar/I.png"),
            ],
            Values =
            [
                Point("I at the first fold of cycles", diagram, SNC, 0, 88.29325054),
                Point("I at the first Hopf point", diagram, HB, 0, 93.85761837) with { Published = "95.75", Remark = "other parameters, perhaps" },
                Point("I at the second Hopf point", diagram, HB, 1, 212.0188161) with { Published = "192.5", Remark = "other parameters, perhaps" },
                Point("I at the second fold of cycles", diagram, SNC, 1, 216.8998014),
            ],
        };
    }
}
