using Newtonsoft.Json;

namespace Continuation.Tests.Diagrams;

/// <summary>Special points against values from independent tools; the fixture names each case's source.</summary>
public class ReferenceTests
{
    private static readonly Case[] Cases =
        JsonConvert.DeserializeObject<Case[]>(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "one-parameter-references.json")));

    public static TheoryData<string> Names => [.. Cases.Select(reference => reference.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryPointIsFoundAndNoOther(string name)
    {
        Case reference = Cases.Single(other => other.Name == name);
        Model model = reference.Set.Aggregate(Quick.Named(reference.Model), (changed, setting) => changed.WithParameter(setting.Key, setting.Value));
        var diagram = Diagram.Compute(model, new ParameterRange(reference.Parameter, reference.Low, reference.High), new() { Doublings = reference.Doublings, Cycles = reference.Cycles });

        List<SpecialPoint> unclaimed = [.. diagram.SpecialPoints];
        foreach (Expected expected in reference.Points)
            Assert.True(unclaimed.Remove(unclaimed.Find(expected.Matches)), $"missing {expected}");
        Assert.Empty(unclaimed.Where(point => reference.Complete.Contains(point.Kind)).Select(point => $"{point.Label} at {point.Parameters[0]}"));
        Assert.DoesNotContain(diagram.Branches, branch => branch.Failed);
    }

    [Fact]
    public void TheSodiumCyclesRunFromOneHopfPointToTheOther()
    {
        Branch cycles = Assert.Single(Quick.Named("morris-lecar-sodium").Vary("gK", 1, 60).All(BranchKind.Cycle));
        Assert.Equal((EndReason.Hopf, "HB1", EndReason.Hopf, "HB2"), (cycles.Start.Reason, cycles.Start.Label, cycles.End.Reason, cycles.End.Label));
        Assert.Empty(cycles.Warnings);

        // Both Hopf points are subcritical, so the cycles are stable exactly between the folds.
        string passed = null;
        foreach (BranchPoint point in cycles.Points)
        {
            if (point.Label is null)
                Assert.Equal(passed == "SNC1", point.Stable);
            passed = point.Label ?? passed;
        }
    }

    [Theory]
    [InlineData(0.04)]
    [InlineData(0.24)]
    [InlineData(1)]
    [InlineData(2.48)]
    [InlineData(2.84)]
    public void AFoldWhoseMultiplierBarelyLeavesOneIsFound(double gNa)
    {
        // Short of the Bautin point at gNa = 2.866 both Hopf points are subcritical, so stable cycles need a fold beside each.
        Diagram diagram = Quick.Named("morris-lecar-sodium").WithParameter("gNa", gNa).Vary("gK", 1, 60);
        Assert.All(diagram.All(SpecialKind.HB), hopf => Assert.True(hopf.FirstLyapunov > 0));
        Assert.True(diagram.All(SpecialKind.SNC)[^1].Parameters[0] > diagram.All(SpecialKind.HB)[^1].Parameters[0]);
        Assert.Empty(diagram.Branches.SelectMany(branch => branch.Warnings));
    }

    [Fact]
    public void TheSodiumModelsDoubledBranchJoinsItsParentAgain()
    {
        Diagram diagram = Quick.Named("morris-lecar-sodium").Vary("gNa", -20, 5, doublings: 1);
        Branch doubled = diagram.Branches.First(branch => branch.Doublings == 1);
        double At(BranchEnd end) => diagram.SpecialPoints.Single(point => point.Label == end.Label && point.Kind == SpecialKind.PD).Parameters[0];
        Assert.Equal((EndReason.Joined, EndReason.Joined), (doubled.Start.Reason, doubled.End.Reason));
        Assert.Equal(-13.43339423, At(doubled.Start), 1e-7);
        Assert.Equal(-13.10215486, At(doubled.End), 1e-7);
    }

    private sealed record Case(
        string Name, string Model, string Parameter, double Low, double High, Dictionary<string, double> Set, int Doublings, bool Cycles, SpecialKind[] Complete, Expected[] Points);

    private sealed record Expected(SpecialKind Kind, double Value, double? Period, double? FirstLyapunov, double? Tolerance)
    {
        public bool Matches(SpecialPoint point) =>
            point.Kind == Kind && Near(point.Parameters[0], Value, Tolerance ?? 1e-7) && Near(point.Period, Period, 1e-5) && Near(point.FirstLyapunov, FirstLyapunov, 1e-5);

        private static bool Near(double? found, double? expected, double tolerance) => expected is not { } value || Math.Abs((found ?? double.NaN) - value) <= tolerance * Math.Abs(value);
    }
}
