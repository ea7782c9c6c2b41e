using Continuation.Reporting;
using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Exploration;

/// <summary>Attractors that no Hopf point and no root near the initial values leads to.</summary>
public class FindingTests
{
    // The values are from Newton's method and from SciPy's LSODA.
    [Theory]
    [InlineData("tumour-escape", "k", 1e-5, 1e-3, 1.1e-4, 980390210)]
    [InlineData("tumour-drug", "dose", 0.045, 4.5, 0.2, 9.80390992e13)]
    public void ATumourSettlesFarFromItsInitialSize(string model, string parameter, double low, double high, double value, double cells)
    {
        Diagram diagram = Quick.Named(model).Vary(parameter, low, high);
        Assert.Contains(StableAt(diagram, value), point => Math.Abs((point.State[0] / cells) - 1) < 1e-3);
        Assert.DoesNotContain(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Unbounded);
    }

    [Fact]
    public void AStateOnTheBoundaryIsFollowed() =>
        Assert.Equal([0, 1, 0, 0.1], Assert.Single(StableAt(Quick.Named("ligand-used-up").Vary("k", 0.1, 10), 1.01)).State, (a, b) => Math.Abs(a - b) < 1e-9);

    [Fact]
    public void InitialValuesThatLackAnInvaderAreMentioned()
    {
        Diagram diagram = Quick.Vary("x'=x*(1-x-y);y'=y*(p*x-1);init x=0.3,y=0", 2, 3);
        Assert.Contains(diagram.Warnings, warning => warning.Contains("ends at an unstable equilibrium", StringComparison.Ordinal));
        Assert.True(diagram.Complete);
    }

    [Fact]
    public void AnEpidemicShowsWhereItEndsAcrossTheRange()
    {
        Diagram diagram = Quick.Vary("s'=-p*s*i;i'=p*s*i-i;init s=0.99,i=0.01", 0.5, 4).Reopened();
        Assert.True(diagram.Complete);
        Assert.InRange(diagram.Attractors.Length, 25, 200);
        Assert.All(diagram.Attractors, end =>
        {
            Assert.Equal(AttractorKind.Continuum, end.Kind);
            Assert.Equal(1, end.Maximum[0] - (Math.Log(end.Maximum[0] / 0.99) / end.Parameters[0]), 1e-3);
        });
        Assert.NotEmpty(Continuation.Reporting.Diagrams.DiagramFigure.Create(diagram, new()).Dots);
    }

    [Fact]
    public void WhatAccumulatesIsNamed()
    {
        Diagram diagram = Quick.Vary("make'=1-p*make;pool'=make-0.1*pool/(1+pool);init pool=1", 1, 2).Reopened();
        Assert.Contains("pool grows without bound", Summary.Of(diagram).ToString());
        Assert.True(diagram.Complete);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void APacedCellIsLockedToItsStimulus(bool search)
    {
        Diagram diagram = Diagram.Compute(Quick.Named("paced-smooth"), new ParameterRange("bcl", 500, 1000), new() { Search = search });
        Assert.All([520, 700, 900], interval => Assert.Contains(diagram.CyclesAt(interval), point => point is { Stable: true, Cycle.ForcingPeriods: 1 }));
        Assert.Empty(diagram.Attractors);
    }

    [Fact]
    public void ChaosBesideAStableEquilibriumIsListed()
    {
        Diagram diagram = Quick.Named("morris-lecar-sodium").Vary("gNa", -20, 5);
        Assert.Contains(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Chaotic && attractor.Parameters[0] is > -13.432 and < -13.431);
        Assert.True(diagram.Complete);
    }

    [Fact]
    public void SoIsATorus() => Assert.Contains(
        Quick.Named("peroxidase").Vary("k8", 0.3, 1.2).Attractors,
        attractor => attractor.Kind == AttractorKind.Quasiperiodic && attractor.Parameters[0] is > 0.8252 and < 0.84);

    // The first shrinks volumes everywhere. The second has a doubled burst that attracts weakly at I = 3.060747.
    [Theory]
    [InlineData("jerk-abs", "a", 0.62, 0.9)]
    [InlineData("hindmarsh-rose", "I", 3.0604, 3.0611)]
    public void AWeaklyAttractingCycleIsNoTorus(string model, string parameter, double low, double high) => Assert.DoesNotContain(
        Diagram.Compute(Quick.Named(model), new ParameterRange(parameter, low, high), new() { Effort = DiagramEffort.Quick }).Attractors,
        attractor => attractor.Kind == AttractorKind.Quasiperiodic);

    [Fact]
    public void ARotorRunsAWholeTurnInEachKick()
    {
        // With p = ±2π the kick must make up the loss: K sin θ = ±0.8π.
        Diagram diagram = Quick.Named("kicked-rotor").Vary("K", 0.1, 4.5);
        Assert.Equal(2, diagram.All(SN).Count(fold => Math.Abs(fold.Parameters[0] - (0.8 * Math.PI)) < 1e-8));
    }

    [Fact]
    public void ANarrowTongueOfParametricResonanceIsNotSteppedOver()
    {
        // The edges are from shooting with the variational equations.
        double[] edges = [.. Quick.Named("shaken-pendulum").Vary("w", 1.9, 2.1).All(PD).Select(point => point.Parameters[0])];
        Assert.Equal([1.99769868128, 2.00228125646], edges, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    private static IEnumerable<BranchPoint> StableAt(Diagram diagram, double value) =>
        from branch in diagram.Branches
        from side in branch.Points.Zip(branch.Points.Skip(1))
        where side.First.Stable && side.Second.Stable && side.First.Parameters[0] < value != side.Second.Parameters[0] < value
        select side.First;
}
