using Continuation.Reporting.Json;
using Continuation.Simulation;
using static System.FormattableString;

namespace Continuation.Tests.Diagrams;

/// <summary>What must not change a diagram. The expected values are AUTO's for the models as published.</summary>
public class InvarianceTests
{
    private static readonly Family[] Families =
    [
        new(
            ["v", "w"],
            [-60, 0.01],
            ["(p-4*0.5*(1+tanh((v+1.2)/18))*(v-120)-8*w*(v+84)-2*(v+60))/20", "0.23*cosh((v-12)/34.8)*(0.5*(1+tanh((v-12)/17.4))-w)"],
            (-30, 150),
            [(SpecialKind.SN, -9.949039323), (SpecialKind.HC, 35.0067342), (SpecialKind.HB, 36.3162175), (SpecialKind.SN, 39.96315309), (SpecialKind.SNC, 40.59335196)]),
        new(
            ["v", "w"],
            [0, 0],
            ["-v*(1-v)*(0.139-v)-w+p", "0.008*(v-2.54*w)"],
            (0, 0.3),
            [(SpecialKind.SNC, 0.03442464401), (SpecialKind.HB, 0.03507243903), (SpecialKind.HB, 0.150514119), (SpecialKind.SNC, 0.151161914)]),
        new(
            ["x", "y", "z"],
            [0, 0, 0],
            ["10*(y-x)", "p*x-y-x*z", "x*y-8*z/3"],
            (0, 30),
            [(SpecialKind.BP, 1), (SpecialKind.HC, 13.92655741), (SpecialKind.HC, 13.92655741), (SpecialKind.HB, 470.0 / 19), (SpecialKind.HB, 470.0 / 19)]),
        new(
            ["v", "m", "h", "n"],
            [0, 0.05, 0.6, 0.32],
            [
                "p-120*m^3*h*(v-115)-36*n^4*(v+12)-0.3*(v-10.6)", "0.1*(25-v)/(exp((25-v)/10)-1)*(1-m)-4*exp(-v/18)*m",
                "0.07*exp(-v/20)*(1-h)-h/(exp((30-v)/10)+1)", "0.01*(10-v)/(exp((10-v)/10)-1)*(1-n)-0.125*exp(-v/80)*n",
            ],
            (0, 200),
            [
                (SpecialKind.SNC, 6.264221274), (SpecialKind.SNC, 7.84624712), (SpecialKind.PD, 7.849237398), (SpecialKind.PD, 7.921677676),
                (SpecialKind.SNC, 7.921685494), (SpecialKind.HB, 9.779337995), (SpecialKind.HB, 154.5263337),
            ]),
    ];

    public static TheoryData<int> Indices => [0, 1, 2, 3];

    [Theory]
    [MemberData(nameof(Indices))]
    public void UnitsDoNotMatter(int index)
    {
        Family family = Families[index];
        var random = new Random(index);
        for (int run = 0; run < 6; run++)
            family.Check([.. Enumerable.Range(0, family.Names.Length + 2).Select(_ => run < 2 ? (random.Next(2) == 0 ? 1e-9 : 1e9) : Math.Pow(10, (18 * random.NextDouble()) - 9))], null, family.Range);
    }

    [Theory]
    [MemberData(nameof(Indices))]
    public void NorDoesTheOrderOfEquationsOrWhereTheRangeEnds(int index)
    {
        Family family = Families[index];
        var random = new Random(index);
        for (int run = 0; run < 6; run++)
        {
            int[] order = [.. Enumerable.Range(0, family.Names.Length)];
            random.Shuffle(order);
            var (low, high) = family.Range;
            family.Check(null, order, (low - (random.NextDouble() * (low == 0 ? 0 : 20)) + (random.NextDouble() * (high - low) / 50), high * (1 + random.NextDouble())));
        }
    }

    [Theory]
    [InlineData("morris-lecar-sodium", "gNa", -20, 5)]
    [InlineData("torus-oscillator", "nu", -0.65, -0.55)]
    public void NorDoesTheNumberOfThreads(string model, string parameter, double low, double high)
    {
        string Json(int threads)
        {
            using var text = new StringWriter();
            DiagramJson.Write(Diagram.Compute(Quick.Named(model), new ParameterRange(parameter, low, high), new() { Doublings = 2, Threads = threads }), text);
            return text.ToString();
        }

        Assert.Equal(Json(1), Json(4));
    }

    [Theory]
    [InlineData("hodgkin-huxley", "I", 0, 200)]
    [InlineData("morris-lecar-sodium", "gK", 1, 60)]
    [InlineData("oregonator", "f", 0.3, 2.2)]
    public void ASimulationStartedOnAStableCycleKeepsItsPeriodAndAmplitude(string name, string parameter, double low, double high)
    {
        Model model = Quick.Named(name);
        BranchPoint[] stable = [.. model.Vary(parameter, low, high).All(BranchKind.Cycle)[0].Points.Where(point => point.Label is null && point.Cycle.Multipliers[0].LogModulus < -0.3)];
        new Random(1).Shuffle(stable);
        Assert.True(stable.Length >= 5);
        foreach (BranchPoint point in stable[..5])
        {
            Cycle cycle = point.Cycle;
            double[] swings = [.. cycle.Maximum.Zip(cycle.Minimum, (most, least) => most - least)], state = new double[swings.Length];
            var integrator = new Integrator(model.WithParameter(parameter, point.Parameters[0]).Field(), swings, 1e-10);
            double highest = double.NegativeInfinity, lowest = double.PositiveInfinity;
            for (integrator.Start(0, point.State.AsSpan()); integrator.Time < 3 * cycle.Period;)
            {
                Assert.True(integrator.Step(3 * cycle.Period));
                for (int k = 0; k < 8; k++)
                {
                    integrator.Interpolate(integrator.PreviousTime + (k * (integrator.Time - integrator.PreviousTime) / 8), state);
                    (highest, lowest) = (Math.Max(highest, state[0]), Math.Min(lowest, state[0]));
                }
            }

            // How late it is, from how far along the flow it still has to go.
            double[] end = integrator.State.ToArray(), slope = integrator.Slope.ToArray();
            double lag = swings.Select((swing, i) => (point.State[i] - end[i]) * slope[i] / (swing * swing)).Sum() / swings.Select((swing, i) => Math.Pow(slope[i] / swing, 2)).Sum();
            Assert.Equal(0, lag / (3 * cycle.Period), 1e-4);
            Assert.Equal(1, (highest - lowest) / swings[0], 3e-4);
        }
    }

    private sealed record Family(string[] Names, double[] Initial, string[] Rates, (double Low, double High) Range, (SpecialKind Kind, double Value)[] Points)
    {
        /// <summary>Restates the model with a factor on each variable, then on time and on the parameter.</summary>
        public void Check(double[] units, int[] order, (double Low, double High) range)
        {
            units ??= [.. Enumerable.Repeat(1.0, Names.Length + 2)];
            IEnumerable<string> lines = (order ?? [.. Enumerable.Range(0, Names.Length)]).Select(i =>
                Invariant($"{Names[i]}=u{i}/{units[i]:R}\nu{i}'={units[i] / units[^2]:R}*({Rates[i]})\ninit u{i}={Initial[i] * units[i]:R}"));
            string text = Invariant($"par q=0\np=q/{units[^1]:R}\n") + string.Join('\n', lines);
            Diagram diagram = Model.Parse(text).Vary("q", range.Low * units[^1], range.High * units[^1]);

            (SpecialKind, double Value)[] found = [.. diagram.SpecialPoints.Where(point => diagram.Branches[point.Branch - 1].Doublings == 0).Select(point => (point.Kind, point.Parameters[0] / units[^1])).OrderBy(point => point.Item2)];
            bool same = found.Length == Points.Length && found.Zip(Points).All(pair => pair.First.Item1 == pair.Second.Kind && Math.Abs((pair.First.Value / pair.Second.Value) - 1) < 1e-7);
            Assert.True(same && !diagram.Branches.Any(branch => branch.Failed), $"{string.Join(' ', found)} in {range} for\n{text}");
        }
    }
}
