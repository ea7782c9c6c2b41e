using System.Collections.Immutable;
using System.Numerics;

namespace Continuation.Tests.Reporting;

/// <summary>Diagrams written down from formulas, so that what is shown of them can be checked without the engine.</summary>
internal static class ExactDiagrams
{
    /// <summary>r' = r (p + 2r² - r⁴), θ' = w + r², with w = 1 and time in ms.</summary>
    public static Model BautinModel { get; } = Model.Parse(
        """
        #: units t=ms, x=mV, p=nA
        par p=0, w=1
        s=x^2+y^2
        x'=x*(p+2*s-s^2)-y*(w+s)
        y'=y*(p+2*s-s^2)+x*(w+s)
        """,
        "bautin");

    /// <summary>A subcritical Hopf point at p = 0, and cycles on p = r⁴ - 2r² that fold at p = -1, r = 1.</summary>
    public static Diagram Bautin()
    {
        BranchPoint hopf = Origin(0) with { Label = "HB1" }, fold = Circle(1) with { Label = "SNC1" };
        double[] outer = [1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.67, Math.Sqrt(3)];
        ImmutableArray<BranchPoint> cycles =
            [Circle(0) with { Label = "HB1" }, .. Enumerable.Range(1, 9).Select(k => Circle(k / 10.0)), fold, .. outer.Select(Circle)];
        return new(BautinModel, [new("p", -2, 3)], new())
        {
            Branches =
            [
                new(BranchKind.Equilibrium, new(EndReason.Range), new(EndReason.Range), [Origin(-2), Origin(-1), hopf, Origin(1), Origin(3)]) { Id = 1 },
                new(BranchKind.Cycle, At(EndReason.Hopf, "HB1"), new(EndReason.Range), cycles) { Id = 2 },
            ],
            SpecialPoints =
            [
                Special(SpecialKind.HB, hopf, 1) with { Period = 2 * Math.PI, FirstLyapunov = 4 },
                Special(SpecialKind.SNC, fold, 2) with { Period = Math.PI },
            ],
        };
    }

    /// <summary>The same diagram, with another verdict on every ordinary point of one branch that was stable.</summary>
    public static Diagram Bautin(int branch, Stability verdict)
    {
        Diagram diagram = Bautin();
        Branch judged = diagram.Branches[branch - 1];
        BranchPoint Judge(BranchPoint point) => point is { Stable: true, Label: null } ? point with { Stability = verdict } : point;
        judged = judged with { Points = [.. judged.Points.Select(Judge)] };
        return diagram with { Branches = diagram.Branches.SetItem(branch - 1, judged) };
    }

    /// <summary>θ' = p - cos θ on the unit circle: cycles of frequency √(p² - 1)/2π that end in a SNIC at p = 1, beyond the branch's last point.</summary>
    public static Diagram Snic()
    {
        BranchPoint Turning(double p) =>
            new([p], [1, 0], 0) { Cycle = new(2 * Math.PI / Math.Sqrt((p * p) - 1), [-1, -1], [1, 1], [p - Math.Sqrt((p * p) - 1), 0]) };
        double[] values = [3, 2.5, 2, 1.5, 1.2, 1.05, 1.01, 1.001, 1.000001];
        return new(BautinModel, [new("p", 0, 3)], new())
        {
            Branches = [new(BranchKind.Cycle, new(EndReason.Range), At(EndReason.Snic, "SNIC1"), [.. values.Select(Turning)]) { Id = 1 }],
            SpecialPoints = [Special(SpecialKind.SNIC, Turning(1.000001) with { Parameters = [1], Label = "SNIC1" }, 1)],
        };
    }

    /// <summary>Branches that double at the given values, each stable up to its own doubling, and all with one spike a millisecond.</summary>
    public static Diagram Cascade(params double[] values)
    {
        BranchPoint Cycle(int level, double p, int unstable) =>
            new([p], [1, 0], unstable) { Cycle = new(1 << level, [-1, -1], [p, 1], [0, 0]) { Spikes = 1 << level } };
        BranchPoint Doubling(int level, int index) => Cycle(level, values[index], 0) with { Label = $"PD{index + 1}" };
        return new(BautinModel, [new("p", 1, 4)], new() { Doublings = values.Length - 1 })
        {
            Branches =
            [
                .. values.Select((value, k) => new Branch(
                    BranchKind.Cycle,
                    k == 0 ? new(EndReason.Range) : At(EndReason.Joined, $"PD{k}"),
                    new(EndReason.Range),
                    [k == 0 ? Cycle(0, 1, 0) : Doubling(k, k - 1), Cycle(k, (value + (k == 0 ? 1 : values[k - 1])) / 2, 0), Doubling(k, k), Cycle(k, 4, 1)])
                { Id = k + 1, Doublings = k }),
            ],
            SpecialPoints = [.. values.Select((_, k) => Special(SpecialKind.PD, Doubling(k, k), k + 1) with { Period = 1 << k })],
        };
    }

    /// <summary>The plane of r' = r (p + w r² - r⁴): Hopf points on p = 0, and folds of cycles on p = -w²/4 from the Bautin point.</summary>
    public static Diagram Plane()
    {
        BranchPoint Hopf(int w) => Origin(0) with { Parameters = [0, w], FirstLyapunov = 2 * w, Label = w == 0 ? "GH1" : null };
        BranchPoint Fold(double w) => Circle(Math.Sqrt(w / 2)) with { Parameters = [-w * w / 4, w], Label = w == 0 ? "GH1" : null };
        ImmutableArray<BranchPoint> folds = [.. Enumerable.Range(0, 11).Select(k => Fold(k / 5.0))];
        return new(BautinModel, [new("p", -2, 1), new("w", -2, 2)], new())
        {
            Branches =
            [
                new(BranchKind.HopfCurve, new(EndReason.Range), new(EndReason.Range), [.. Enumerable.Range(-2, 5).Select(Hopf)]) { Id = 1 },
                new(BranchKind.CycleFoldCurve, At(EndReason.Joined, "GH1"), new(EndReason.Range), folds) { Id = 2 },
            ],
            SpecialPoints = [Special(SpecialKind.GH, Hopf(0), 1)],
        };
    }

    /// <summary>A diagram with something in every field, including awkward text and numbers.</summary>
    public static Diagram Awkward(string text = "a \"quoted\"\\ line\nwith 2020-01-01T00:00:00 and µ")
    {
        Diagram plain = Bautin();
        Model model = Model.Parse($"#: description {text.ReplaceLineEndings(" ")}\n{BautinModel.Text}\nz'=-z\n", "awkward")
            .WithInitial("z", 0.25).Freeze("z").WithParameter("w", 1.0 / 3).WithInitial("y", 1e-300);
        BranchPoint odd = Circle(0.1) with { State = [-0.0, double.Epsilon], FirstLyapunov = -1e21, UnstableDimension = 0, Stability = Stability.Undecided };
        Cycle burst = odd.Cycle! with { Multipliers = [new(double.NegativeInfinity, Math.PI)], Error = 1e-9, MultiplierError = double.NaN, Spikes = 3 };
        odd = odd with { Cycle = burst };
        Branch failed = plain.Branches[1] with
        {
            Points = [.. plain.Branches[1].Points.Where(point => point.Label is not null), odd],
            Doublings = 2,
            End = new(EndReason.Failed, text),
            Warnings = [text],
        };
        return new(model, plain.Ranges, new() { Cycles = false, Doublings = 3 })
        {
            Branches = [plain.Branches[0], failed],
            SpecialPoints =
                [plain.SpecialPoints[0] with { SaddleQuantity = -0.5, Note = text }, plain.SpecialPoints[1] with { Error = double.PositiveInfinity }],
            FocusTransitions = [new(1, -1.5, [0, 0], stable: true, focusAbove: false)],
            CheckedAt = [-1, 1.0 / 3, 2],
            Attractors =
            [
                new(AttractorKind.Chaotic, [1.0 / 3], [-1, -2], [3, 4]) { Peaks = [[3, 0.1], []], Lyapunov = [0.5, 1e-4] },
                new(AttractorKind.Unbounded, [2], [double.NegativeInfinity, double.NaN], [1e300, 0]),
            ],
            Warnings = [text],
            Diagnostics =
            [
                new(DiagnosticCode.ModelText, $"line 1: {text}", false),
                new(DiagnosticCode.NoConvergence, text, true) { Branch = 2, Parameters = [0.25] },
            ],
            Interrupted = true,
            Command = text,
        };
    }

    public static Orbit Sampled(double period, int samples, params Func<double, double>[] ofPhase)
    {
        ImmutableArray<double> phases = [.. Enumerable.Range(0, samples + 1).Select(k => 2 * Math.PI * k / samples)];
        return new([.. phases.Select(phase => period * phase / (2 * Math.PI))], [.. ofPhase.Select(value => phases.Select(value).ToImmutableArray())]);
    }

    private static BranchPoint Origin(double p) => new([p], [0, 0], p > 0 ? 2 : 0) { Eigenvalues = [new Complex(p, 1), new Complex(p, -1)] };

    private static BranchPoint Circle(double r)
    {
        double s = r * r, period = 2 * Math.PI / (1 + s);
        var cycle = new Cycle(period, [-r, -r], [r, r], [0, 0])
        {
            Multipliers = [new(4 * s * (1 - s) * period, 0)],
            Orbit = r is 0.1 or 1 or 1.5 ? Sampled(period, 12, phase => r * Math.Cos(phase), phase => r * Math.Sin(phase)) : null,
        };
        return new([(s * s) - (2 * s)], [r, 0], r is > 0 and < 1 ? 1 : 0) { Cycle = cycle };
    }

    private static SpecialPoint Special(SpecialKind kind, BranchPoint point, int branch) => new(kind, point, 1e-9) { Label = point.Label!, Branch = branch };

    private static BranchEnd At(EndReason reason, string label) => new(reason) { Label = label };
}
