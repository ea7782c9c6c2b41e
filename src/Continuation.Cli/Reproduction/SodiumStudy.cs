using static Continuation.Cli.Reproduction.Value;
using static Continuation.SpecialKind;

namespace Continuation.Cli.Reproduction;

/// <summary>The figures of Fatoyinbo, Muni and Abidemi.</summary>
internal static class SodiumStudy
{
    private const string Text = """
        Fatoyinbo, Muni and Abidemi, *Influence of Sodium Inward Current on Dynamical Behaviour of Modified Morris-Lecar Model*,
        arXiv:2009.06979, computed there with XPPAUT. The model is `morris-lecar-sodium`.

        **The printed parameters do not give the printed results.** The text has vL = 50, v6 = 3 and ψw = 0.033, which give a single
        Hopf point in gNa, at -2.90. With vL = -50, v6 = 15 and ψw = 0.0333, which the built-in model has, four of the six printed values
        agree to every printed digit, and the other two look misprinted. These corrections are our inference, not the authors'.

        The text also says that the cycle regains stability at the second fold in gNa. Its multipliers, ours and AUTO's, show it
        unstable on both sides of that fold, and stable again from the third.
        """;

    private const string Misprint = "we take the printed value for a misprint";

    private static readonly Recipe Sodium = "diagram morris-lecar-sodium --vary gNa=-20:5 --doublings 1 --no-plots --out sodium/gNa";
    private static readonly Recipe Cascade = "diagram morris-lecar-sodium --vary gNa=-20:5 --doublings 5 --no-plots --out sodium/cascade";
    private static readonly Recipe Chaos =
        "diagram morris-lecar-sodium --vary gNa=-13.4336:-13.4314 --doublings 5 --effort thorough --no-plots --out sodium/chaos";

    private static readonly Recipe Potassium = "diagram morris-lecar-sodium --vary gK=1:60 --no-plots --out sodium/gK";
    private static readonly Recipe Current = "diagram morris-lecar-sodium --vary Iext=-60:150 --doublings 0 --no-plots --out sodium/Iext";
    private static readonly Recipe SodiumAlone = "diagram morris-lecar-sodium --vary gNa=-20:5 --doublings 0 --no-plots --out sodium/period-1";

    private static readonly double[] Doublings = [-13.43339422882, -13.4322804727, -13.43204581815, -13.43199591178, -13.43198522635, -13.43198293815];

    public static Study Create() => new("sodium", "Morris-Lecar with a sodium current", Text)
    {
        Exhibits =
        [
            new("**Figure 2.** One spike and then rest; oscillation; a stable focus.", Response("-20"), Response("-10"), Response("1.8")),
            new(
                "**Figure 3a.** V against gNa: two subcritical Hopf points, the folds of cycles, and the doubled branch, which the close view shows.",
                Sodium,
                "plot sodium/gNa --out sodium/gNa.png",
                "plot sodium/gNa --x-range -13.5:-13.05 --label HB1,PD1,SNC1,SNC2,SNC3 --out sodium/gNa-close.png"),
            new(
                "**Figure 3b.** The period-doubling cascade. Every local maximum of V is drawn, so each doubling is a fork. "
                    + "The dots past the last fork are chaos, found by simulation. The second view magnifies one fork, down to period 32.",
                Chaos,
                "plot sodium/chaos --show peaks --stable --y-range -19.6:-18.2 --out sodium/cascade.png",
                Cascade,
                "plot sodium/cascade --branch 3,4,5,6,7,8 --show peaks --x-range -13.432055:-13.431982 --y-range -19.25:-19.1 "
                    + "--out sodium/cascade-close.png"),
            new(
                "**Figure 4.** The stable orbits of period 1, 2, 4, 8, 16 and 32.",
                Cascade,
                "plot sodium/cascade --stable --axes n,V,m --orbit -13.435 --orbit -13.4328 --orbit -13.43215 "
                    + "--orbit -13.43202 --orbit -13.43199 --orbit -13.431984 --out sodium/orbits.png"),
            new(
                "**Figure 5a.** V against gK, and its two bistable windows, each between a fold of cycles and a Hopf point.",
                Potassium,
                "plot sodium/gK --out sodium/gK.png",
                "plot sodium/gK --x-range 9:11 --out sodium/gK-low.png",
                "plot sodium/gK --x-range 46.55:46.61 --out sodium/gK-high.png"),
            new("**Figure 5b.** Firing starts at a non-zero frequency: type II excitability.", Potassium,
                "plot sodium/gK --show frequency --out sodium/gK-frequency.png"),
            new(
                "**The diagram in Iext,** which the paper leaves open. The cycles are stable between two folds, and end at a homoclinic orbit.",
                Current,
                "plot sodium/Iext --out sodium/Iext.png",
                "plot sodium/Iext --x-range 22:28 --y-range 28:35 --out sodium/Iext-close.png"),
            new(
                "**Which parameters move the two Hopf points in gNa,** by the change in per cent for a change of 1%. The paper does not ask this.",
                SodiumAlone,
                Effects("HB1"),
                Effects("HB2")),
        ],
        Values =
        [
            Point("gNa at the first Hopf point", SodiumAlone, HB, 0, -13.30533063) with { Published = "-13.305" },
            Point("gNa at the second Hopf point", SodiumAlone, HB, 1, 0.6943584362) with { Published = "0.694" },
            Point("gNa at the first fold of cycles", SodiumAlone, SNC, 0, -13.439401973),
            Point("gNa at the second fold of cycles", SodiumAlone, SNC, 2, -13.10215486) with { Remark = "unstable on both sides" },
            Point("gNa at the third fold of cycles", SodiumAlone, SNC, 1, -13.12002226),
            Point("gNa at the fourth fold of cycles", SodiumAlone, SNC, 3, 1.1052727215),
            Point("gK at the first fold of cycles", Potassium, SNC, 0, 9.344654695) with { Published = "9.345" },
            Point("gK at the first Hopf point", Potassium, HB, 0, 10.29843766) with { Published = "10.029", Remark = Misprint },
            Point("gK at the second Hopf point", Potassium, HB, 1, 46.58276333) with { Published = "42.583", Remark = Misprint },
            Point("gK at the second fold of cycles", Potassium, SNC, 1, 46.59821923) with { Published = "46.598" },
            .. Doublings.Select((reference, k) => new Value(
                $"gNa at the doubling to period {2 << k}", Cascade, outcome => At(CascadeOf(outcome)?.Points.Select(point => point.Parameters[0]), k),
                reference, Shooting) { Tolerance = 2e-9 }),
            Ratio(0, 4.746),
            Ratio(1, 4.702),
            Ratio(2, 4.6705),
            Ratio(3, 4.6698) with { Remark = "Feigenbaum's constant is 4.6692" },
            Point("Iext at the Hopf point", Current, HB, 0, 6.656478346),
            Point("Iext at the lower fold", Current, SN, 0, -39.56718031),
            Point("Iext at the upper fold", Current, SN, 1, 30.52211493),
            Point("Iext at the homoclinic orbit", Current, HC, 0, 23.78878798),
            Effect("HB1", "vL", -6.6101338),
            Effect("HB1", "v2", 6.177145),
            Effect("HB1", "gL", -4.4555349),
            Effect("HB2", "vK", 8.1015226),
            Effect("HB2", "gCa", -7.1858505),
            Effect("HB2", "gK", 6.8609934),
        ],
    };

    private static Recipe Response(string conductance) =>
        $"simulate morris-lecar-sodium --set gNa={conductance} --time 200 --trace V --axes n,V,m --title 'g_Na = {conductance.Replace('-', '−')}' "
        + $"--out sodium/gNa{conductance}";

    private static Recipe Effects(string point) => $"sensitivity sodium/period-1 --point {point} --json --out sodium/{point}";

    private static Value Effect(string point, string parameter, double reference) =>
        Json($"relative effect of {parameter} on {point}", Effects(point), $"relative/{parameter}", reference, SciPy) with { Tolerance = 1e-5 };

    // An error of 2e-9 in the last doublings moves the last ratio by about the tolerance.
    private static Value Ratio(int k, double reference) =>
        new($"ratio of gaps {k + 1} and {k + 2}", Cascade, outcome => At(CascadeOf(outcome)?.Ratios.Select(gap => gap.Ratio), k), reference, Shooting)
        {
            Tolerance = 5e-3,
        };
}
