using Continuation.Reporting;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Maps.KnownMaps;

namespace Continuation.Tests.Maps;

public class MapDiagramTests
{
    private static readonly Lazy<Diagram> Cascade = new(() => Diagram.Compute(Logistic, new("r", 0.5, 4), new() { Doublings = 3 }));

    [Fact]
    public void TheLogisticMapHasItsClassicalPoints()
    {
        Diagram diagram = Cascade.Value;
        AssertPoint(diagram, SpecialKind.BP, null, 1);
        AssertPoint(diagram, SpecialKind.PD, null, 3);
        AssertPoint(diagram, SpecialKind.PD, 2, 1 + Math.Sqrt(6));
        AssertPoint(diagram, SpecialKind.PD, 4, 3.5440903596, digits: 1e-10);
        AssertPoint(diagram, SpecialKind.PD, 8, 3.5644072661, digits: 1e-10);
        AssertPoint(diagram, SpecialKind.SN, 3, 1 + Math.Sqrt(8));
        Assert.Single(diagram.Branches, branch => branch.Points[0].Cycle?.Period == 3);
        Assert.Equal(2, diagram.Branches.Count(branch => branch.Kind == BranchKind.Equilibrium));
        Assert.True(diagram.Complete);
    }

    [Fact]
    public void ACascadeIsFollowedToPeriod128()
    {
        var diagram = Diagram.Compute(Logistic, new("r", 2.9, 3.6), new() { Doublings = 7, Search = false });
        double[] doublings = [.. diagram.SpecialPoints.Select(special => special.Parameters[0])];
        Assert.Equal(8, doublings.Length);
        Assert.Equal(4.6692016, (doublings[6] - doublings[5]) / (doublings[7] - doublings[6]), 1e-3);
    }

    [Fact]
    public void TheOrbitDiagramFillsTheChaosAndNothingElse()
    {
        Attractor[] chaos = [.. Cascade.Value.Attractors.Where(attractor => attractor.Kind == AttractorKind.Chaotic)];
        Assert.True(chaos.Length > 50);
        Assert.All(Cascade.Value.Attractors, attractor => Assert.True(attractor.Parameters[0] > 3.5644));
        Assert.All(chaos, attractor =>
        {
            double r = attractor.Parameters[0], top = r / 4;
            Assert.True(r > 3.5699456);
            Assert.All(attractor.Peaks[0], x => Assert.InRange(x, (r * top * (1 - top)) - 1e-12, top + 1e-12));
        });
    }

    [Fact]
    public void HenonsFoldAndDoublingsAreInClosedForm()
    {
        const double B = 0.3;
        var diagram = Diagram.Compute(Henon, new("a", -0.3, 1), new() { Doublings = 1 });
        AssertPoint(diagram, SpecialKind.SN, null, -(1 - B) * (1 - B) / 4);
        AssertPoint(diagram, SpecialKind.PD, null, 3 * (1 - B) * (1 - B) / 4);
        AssertPoint(diagram, SpecialKind.PD, 2, ((1 - B) * (1 - B)) + ((1 + B) * (1 + B) / 4));
        Assert.Equal(3, diagram.SpecialPoints.Length);
        Assert.All(diagram.Attractors, attractor =>
            Assert.Equal(attractor.Parameters[0] < 0 ? AttractorKind.Unbounded : AttractorKind.Periodic, attractor.Kind));

        // The same fold is met again from its label, in the other parameter.
        AssertPoint(diagram.ComputeFrom("SN1", [new("b", 0, 0.5)], new() { Search = false }), SpecialKind.SN, null, B);
    }

    [Fact]
    public void TheDelayedLogisticMapGainsAnInvariantCurve()
    {
        var diagram = Diagram.Compute(DelayedLogistic, new("r", 1.5, 2.1));
        AssertPoint(diagram, SpecialKind.NS, null, 2);
        Assert.Single(diagram.SpecialPoints);
        Assert.Contains(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Quasiperiodic);
        Assert.DoesNotContain(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Chaotic || attractor.Parameters[0] < 2);
    }

    [Fact]
    public void ABubbleJoinsTwoDoublingsOnce()
    {
        // The origin has the multiplier p² - 1.25.
        var diagram = Diagram.Compute(Model.Parse("par p=0\nx(t+1)=(p^2-1.25)*x+x^3\ninit x=0.1"), new("p", -1, 1), new() { Search = false });
        AssertPoint(diagram, SpecialKind.PD, null, -0.5);
        AssertPoint(diagram, SpecialKind.PD, null, 0.5);
        Branch bubble = Assert.Single(diagram.Branches, branch => branch.Kind == BranchKind.Cycle);
        Assert.Equal(["PD1", "PD2"], new[] { bubble.Start.Label, bubble.End.Label }.Order());
    }

    [Fact]
    public void ASymmetricOrbitBreaksItsSymmetryAtABranchPoint()
    {
        // The orbit ±√(r - 1) has the multiplier (2r - 3)², which is 1 again at r = 2.
        var diagram = Diagram.Compute(Model.Parse("par r=0.5\nx(t+1)=x^3-r*x\ninit x=0.1"), new("r", 0.5, 2.2), new() { Search = false });
        AssertPoint(diagram, SpecialKind.BP, 2, 2);
        Assert.Equal(2, diagram.CyclesAt(2.1).Count(point => point.Stable));
    }

    [Fact]
    public void TheTentMapHasNoSmoothDoubling()
    {
        var diagram = Diagram.Compute(Tent, new("r", 1.1, 1.9));
        Assert.Empty(diagram.SpecialPoints);
        Assert.NotEmpty(diagram.Attractors);
        Assert.All(diagram.Attractors, attractor => Assert.Equal(Math.Log(attractor.Parameters[0]), attractor.Lyapunov[0], 1e-9));
    }

    [Fact]
    public void OutputsAreMeasuredOverAllPointsOfAnOrbit()
    {
        // The two points of the logistic map's doubled orbit add up to 1 + 1/r.
        var diagram = Diagram.Compute(Model.Parse(Logistic.Text + "\naux twice=2*x"), new("r", 2.5, 3.4), new() { Search = false });
        Assert.Equal(1 + (1 / 3.2), Assert.Single(diagram.CyclesAt(3.2)).Cycle.OutputMean[0], 1e-9);
    }

    [Fact]
    public void TheLiftOfACircleMapHasEachFoldOnce()
    {
        var diagram = Diagram.Compute(Model.Parse("par w=0\nx(t+1)=x+w-0.5*sin(x)\ninit x=0.3"), new("w", -0.6, 0.6), new() { Cycles = false });
        AssertPoint(diagram, SpecialKind.SN, null, -0.5);
        AssertPoint(diagram, SpecialKind.SN, null, 0.5);
    }

    [Fact]
    public void OneBranchIsFollowedStepByStep()
    {
        SpecialPoint first = BranchRunner.FromEquilibrium(Logistic.WithInitial("x", 0.7), new("r", 2, 4)).First(step => step.Special is not null).Special;
        Assert.Equal(3, first.Parameters[0], 1e-9);
        BranchPoint doubled = Cascade.Value.CyclesAt(3.2)[0];
        SpecialPoint second = BranchRunner.Through(Cascade.Value, doubled, new("r", 2, 4)).First(step => step.Special is not null).Special;
        Assert.Equal(1 + Math.Sqrt(6), second.Parameters[0], 1e-9);
    }

    [Fact]
    public void ASavedDiagramReopensInTheWordsOfAMap()
    {
        const double R = 3.001;
        using var folder = new ScratchFolder();
        DiagramFiles.Save(Cascade.Value, folder.Path);
        Diagram saved = DiagramFiles.Load(folder.Path);
        string summary = Summary.Of(saved, modelWarnings: true, verbose: true).ToString();
        Assert.Equal(Summary.Of(Cascade.Value).ToJson(), Summary.Of(saved).ToJson());
        Assert.Equal(["diagram.json", "bifurcation.png", "diagram.html"], DiagramFiles.SavedIn(folder.Path).Select(Path.GetFileName));
        Assert.Contains("fixed point", summary);
        Assert.Contains("period-3 orbit", summary);
        Assert.DoesNotMatch("equilibri|firing", summary);

        Cycle cycle = Assert.Single(saved.CyclesAt(R)).Cycle;
        Assert.Equal((R + 1 + Math.Sqrt((R - 3) * (R + 1))) / (2 * R), cycle.Maximum[0], 1e-9);
        Assert.Equal(Math.Log(4 + (2 * R) - (R * R)), Assert.Single(cycle.Multipliers).LogModulus, 1e-9);
    }

    /// <summary>There is one such point, and its error estimate is small and holds.</summary>
    private static void AssertPoint(Diagram diagram, SpecialKind kind, double? period, double exact, double digits = 0)
    {
        SpecialPoint found = Assert.Single(
            diagram.SpecialPoints, special => special.Kind == kind && special.Period == period && Math.Abs(special.Parameters[0] - exact) < 1e-4);
        Assert.Equal(exact, found.Parameters[0], found.Error + digits);
        Assert.InRange(found.Error, 0, 1e-8);
    }
}
