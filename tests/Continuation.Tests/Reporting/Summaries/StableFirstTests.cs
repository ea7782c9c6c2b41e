using System.Globalization;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using static Continuation.Tests.Reporting.Summaries.Printing;

namespace Continuation.Tests.Reporting.Summaries;

/// <summary>The summary and the labels of a crowded diagram, and of one that was checked by simulation.</summary>
public class StableFirstTests
{
    private static readonly Orbit Burst = ExactDiagrams.Sampled(1, 200, phase => phase < 1.5 ? Math.Pow(Math.Sin(2 * Math.PI * phase), 2) : 0, Math.Sin);
    private static readonly Orbit Even = ExactDiagrams.Sampled(1, 200, phase => Math.Sin(3 * phase), Math.Sin);

    [Fact]
    public void OnlyTheEdgesOfAVisibleRangeGetRowsUnlessAllAreAskedFor()
    {
        static string[] Rows(string summary) => [.. summary.Split('\n').Where(line => line.StartsWith("PD", StringComparison.Ordinal))];
        string brief = Summary.Of(Crowded()).ToString();
        Assert.Equal([1, 2], Rows(brief).Select(row => Math.Round(double.Parse(row.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2], CultureInfo.InvariantCulture))).Distinct());
        Assert.InRange(Rows(brief).Length, 2, 3);
        Assert.Contains("further points (PD1-PD1", brief);
        Assert.Equal(22, Rows(Printed(Crowded())).Length);
        Assert.Equal(6, Printed(Crowded()).Split(": cycle").Length - 1);
    }

    [Fact]
    public void TheEdgeOfAStableRangeKeepsItsNameInACrowd()
    {
        string[] labels = [.. DiagramFigure.Create(Crowded(), new()).Labels.Select(label => label.Text)];
        Assert.Matches(@"^PD_\{(\d+,)?21\} PD_\{22\}$", string.Join(' ', labels));
    }

    [Theory]
    [InlineData(true, "cycle with 2 spikes per burst, 3 from about 2.5, branch 1")]
    [InlineData(false, "cycle with 2 spikes per period, 3 from about 2.5, branch 1")]
    public void SpikesAreCountedWhereTheyVaryAndOnlyAPauseMakesABurst(bool pauses, string line)
    {
        BranchPoint Firing(double p, int spikes) =>
            Point(p, true) with { Cycle = Point(p, true).Cycle with { Spikes = spikes, Orbit = pauses ? Burst : Even } };
        Assert.Contains(line, Printed(Along([Firing(0, 2), Firing(2, 2), Firing(3, 3), Firing(4, 3)])));
    }

    [Fact]
    public void DoublingAloneIsNoChangeOfRhythm() => Assert.DoesNotContain("cycle with", Printed(ExactDiagrams.Cascade(3, 3.4, 3.5)));

    [Fact]
    public void WhatSimulationFoundTakesThePlaceOfAnEmptyStretch()
    {
        Attractor Found(AttractorKind kind, double p) => new(kind, [p], [0, 0], [1, 1]) { Lyapunov = [p / 10] };
        string printed = Printed(Crowded() with
        {
            CheckedAt = [0.5, 1.5, 2.2, 2.4, 2.6, 2.8, 3, 3.5, 4],
            Attractors =
            [
                Found(AttractorKind.Undecided, 0.5), Found(AttractorKind.Chaotic, 2.2), Found(AttractorKind.Chaotic, 2.4), Found(AttractorKind.Chaotic, 2.8),
                Found(AttractorKind.Quasiperiodic, 3), Found(AttractorKind.Unbounded, 3.5), Found(AttractorKind.Unbounded, 4),
            ],
        });
        Assert.Contains(
            """
              p from 2.2 to 2.8, at 3 values: chaos, with a Lyapunov exponent of up to 0.28
              p = 3: quasi-periodic motion on a torus
              p from 3.5 to 4, at 2 values: solutions grow without bound

            Nothing stable found
              p from 0 to 1 (PD11)
              solutions there
            """,
            printed);
        Assert.EndsWith("Checked by simulation at 9 values of p.\nThe diagram is complete: no diagnostic affects stable solutions.", printed);
    }

    [Fact]
    public void AModelInThePlaneIsNotSaidToBurstOrBeChaotic()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        string printed = Printed(diagram with { Branches = [diagram.Branches[0]] });
        Assert.Contains("solutions there may run off, or approach a cycle", printed);
        Assert.DoesNotMatch("burst|chaotic", printed);
    }

    private static BranchPoint Point(double p, bool stable) => new([p], [1, 0], stable ? 0 : 1) { Cycle = new(1, [-1, -1], [1 + p, 1], [0, 0]) };

    // Ten doublings amid unstable cycles, five stable windows 1e-9 wide at p = 1, and a stable range from there to p = 2.
    private static Diagram Crowded()
    {
        double[] places = [.. Enumerable.Range(2, 10).Select(k => k / 20.0), .. Enumerable.Range(0, 11).Select(k => 1 + (k * 1e-9)), 2, 4];
        IEnumerable<BranchPoint> points = places[..^1].SelectMany((p, k) => new[]
        {
            Point(p, k >= 10) with { Label = $"PD{k + 1}" },
            Point((p + places[k + 1]) / 2, k >= 10 && k % 2 == 0),
        });
        return Along([Point(0, false), .. points, Point(4, false)]);
    }

    private static Diagram Along(BranchPoint[] points) => new(ExactDiagrams.BautinModel, [new("p", 0, 4)], new())
    {
        Branches = [new(BranchKind.Cycle, new(EndReason.Range), new(EndReason.Range), [.. points]) { Id = 1 }],
        SpecialPoints =
        [
            .. from point in points
               where point.Label is not null
               select new SpecialPoint(SpecialKind.PD, point, 1e-12) { Label = point.Label, Branch = 1 },
        ],
    };
}
