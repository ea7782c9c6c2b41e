using Continuation.Simulation;
using Continuation.Tests.Diagrams;

namespace Continuation.Tests.Cycles;

/// <summary>The stated error of a cycle covers the true error of its period, which a Runge-Kutta integration gives.</summary>
public class HonestErrorTests
{
    private const int PointsPerDiagram = 8;

    [Theory]
    [InlineData("plateau", "g", 2.5, 3.2, "e", 1)]
    [InlineData("plateau", "g", 2.5, 3.2, "e", 2)]
    [InlineData("hindmarsh-rose", "I", 1.4, 1.9, "r", 3)]
    [InlineData("fitzhugh-nagumo", "I", 0, 0.3, "eps", 4)]
    [InlineData("morris-lecar", "I", 80, 120, "phi", 5)]
    [InlineData("oregonator", "f", 0.45, 1.2, "eps", 6)]
    public void OnSlowFastModels(string name, string parameter, double low, double high, string slowness, int seed)
    {
        var random = new Random(seed);
        Model model = Quick.Named(name);
        model = model.WithParameter(slowness, model.ParameterValues[model.ParameterIndex(slowness)] * (1 + random.NextDouble()));
        Diagram diagram = Diagram.Compute(model, new ParameterRange(parameter, low, high), new() { Effort = DiagramEffort.Quick });

        // These attract fast enough for a few turns to settle.
        BranchPoint[] points =
            [.. diagram.Branches.SelectMany(branch => branch.Points).Where(point => point is { Label: null, Stable: true, Cycle.Multipliers: [{ LogModulus: < -2 }, ..] })];
        random.Shuffle(points);
        Assert.True(points.Length >= PointsPerDiagram);
        Assert.All(points[..PointsPerDiagram], point =>
        {
            Model there = model.WithParameter(parameter, point.Parameters[0]);
            double fine = SimulatedPeriod(there, point, 1e-13), doubt = Math.Abs(SimulatedPeriod(there, point, 1e-12) - fine);
            Assert.InRange(Math.Abs(point.Cycle.Period - fine), 0, (point.Cycle.Error * fine) + doubt);
        });

        // An estimate that is always large would be honest, and useless.
        Assert.InRange(points.Min(point => point.Cycle.Error), 0, 1e-4);
    }

    [Fact]
    public void APlateauLastsAsLongAsItsSlowPassage()
    {
        // From Runge-Kutta steps of two fixed sizes in extended precision.
        BranchPoint cycle = Assert.Single(Quick.Named("plateau").Vary("g", 2.5, 2.8).Branches.SelectMany(branch => branch.Points),
            point => point is { Stable: true, Cycle: not null, Parameters: [2.5] });
        Assert.Equal(855.637, cycle.Cycle.Period, 2e-3);
    }

    [Fact]
    public void WhereRoundingDecidesTheDelayThatIsSaid()
    {
        Diagram diagram = Diagram.Compute(
            Quick.Named("plateau").WithParameter("e", 0.003), new ParameterRange("g", 2.4, 2.8), new() { Effort = DiagramEffort.Quick });
        Assert.Empty(diagram.All(BranchKind.Cycle));
        Assert.DoesNotContain(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Chaotic);
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic is { Code: DiagnosticCode.PrecisionLost, AffectsStable: true });
    }

    /// <summary>The time between the last rises of the first variable through the middle of its range, one period apart.</summary>
    private static double SimulatedPeriod(Model model, BranchPoint point, double tolerance)
    {
        const int Turns = 9;
        Cycle cycle = point.Cycle;
        double[] swings = [.. cycle.Maximum.Zip(cycle.Minimum, (most, least) => most - least)], state = new double[swings.Length];
        double level = cycle.Minimum[0] + (0.6 * swings[0]);
        var integrator = new Integrator(model.Field(), swings, tolerance);
        List<double> rises = [];
        for (integrator.Start(0, point.State.AsSpan()); integrator.Time < Turns * cycle.Period;)
        {
            bool wasBelow = integrator.State[0] < level;
            Assert.True(integrator.Step(double.PositiveInfinity));
            if (!wasBelow || integrator.State[0] < level)
                continue;
            var (before, after) = (integrator.PreviousTime, integrator.Time);
            for (int halving = 0; halving < 50; halving++)
            {
                integrator.Interpolate((before + after) / 2, state);
                (before, after) = state[0] < level ? ((before + after) / 2, after) : (before, (before + after) / 2);
            }
            rises.Add(after);
        }
        return rises.SkipLast(1).Select(rise => rises[^1] - rise).MinBy(lag => Math.Abs(lag - cycle.Period));
    }
}
