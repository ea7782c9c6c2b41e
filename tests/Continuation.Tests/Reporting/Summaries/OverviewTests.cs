using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Summaries;
using Continuation.Tests.Diagrams;

namespace Continuation.Tests.Reporting.Summaries;

/// <summary>The opening of a summary, its words, and its length.</summary>
public class OverviewTests
{
    private const string Hopf = "x'=x*(p-x^2-y^2)-y;y'=y*(p-x^2-y^2)+x;init x=0.1";

    [Fact]
    public void AnExchangeOfStabilityGivesTwoStatesOfRest() => Assert.Equal(
        ["p from -1 to 0 (BP1): rest with x at 0", "p from 0 (BP1) to 2: rest with x from 0 to 2"],
        Opening(Quick.Vary("x'=x*(p-x);init x=1", -1, 2)));

    [Fact]
    public void WhatIsNoMembranePotentialOscillates()
    {
        Diagram diagram = Quick.Vary(Hopf, -1, 1);
        Assert.Equal("p from 0 (HB1) to 1: oscillation with a period of 6.28", Opening(diagram)[1]);
        Assert.DoesNotMatch("firing|fires|spike|type I", Summary.Of(diagram, modelWarnings: true, verbose: true).ToString());
    }

    [Theory]
    [InlineData("#: units u=mV\nw'=u-w\nu'=-u", "u", true)]
    [InlineData("par gK=1,gL=1\nn'=-n\nV'=-gK*n-gL*V", "V", true)]
    [InlineData("par I=1\nx'=I-x\ny'=x-y", "x", true)]
    [InlineData("par gK=1,gL=1\nv'=-v\nw'=v-w\n@ xp=v,yp=w", "v", true)]
    [InlineData("par g=9.8,gamma=1\nx'=v\nv'=-g-gamma*v", "x", false)]
    [InlineData("par i=1\nphi'=w\nw'=i-w-sin(phi)", "phi", false)]
    [InlineData("par c=1\nV'=T1-c*V\nT1'=-T1\ninit V=100", "V", false)]
    [InlineData("x'=-x\ny'=x-y\n@ autovar=y", "y", false)]
    public void ThePrincipalVariableIsTheFilesChoiceOrAPotential(string text, string name, bool isPotential)
    {
        Model model = Model.Parse(text);
        Assert.Equal((name, isPotential), (model.Variables[model.Principal.Index], model.Principal.IsPotential));
    }

    // z follows x² - y², which has two peaks in each turn.
    [Theory]
    [InlineData("x", 1)]
    [InlineData("z", 2)]
    public void SpikesAreThoseOfThePlottedVariable(string plotted, int spikes)
    {
        Diagram diagram = Quick.Vary($"{Hopf};z'=x^2-y^2-z;@ autovar={plotted}", 0.5, 1);
        Assert.All(Assert.Single(diagram.All(BranchKind.Cycle)).Points, point => Assert.Equal(spikes, point.Cycle.Spikes));
    }

    [Fact]
    public void SmallPeaksMakeAPlateauOnlyIfTheyFollowTheSpike()
    {
        static double Burst(double phase) => phase > 2.6 ? 0 : (0.7 + (0.3 * Math.Exp(-2 * phase) * Math.Cos(8 * phase))) * Math.Min(1, 20 * phase);
        Assert.Equal(4, RhythmMeasures.Of(ExactDiagrams.Sampled(1, 800, Burst, Math.Sin), 0)!.PerPlateau);
        Assert.Equal(1, RhythmMeasures.Of(ExactDiagrams.Sampled(1, 800, phase => Burst(Math.Tau - phase), Math.Sin), 0)!.PerPlateau);
    }

    [Fact]
    public void ABursterFitsOneScreenAndADozenLabels()
    {
        Diagram diagram = Quick.Named("hindmarsh-rose").WithParameter("r", 0.004).Vary("I", 1, 2.9);
        string[] lines = Summary.Of(diagram).ToString().Split(Environment.NewLine);
        Assert.InRange(lines.Length, 10, 40);
        Assert.Matches(@"^I from 1 to 1\.[23]\d* .*: rest", Opening(diagram)[0]);
        Assert.Matches(@"to 2\.9: bursts of \d to \d+ spikes", Opening(diagram)[^1]);
        Assert.Single(lines, line => line.Contains("spike adding"));

        var panel = DiagramFigure.Create(diagram, new());
        Assert.InRange(panel.Labels.Count, 3, 12);
        Assert.Contains(panel.Labels, label => label.Text.EndsWith(" spikes", StringComparison.Ordinal));
        Assert.True(diagram.Complete);
        Assert.DoesNotContain(panel.Markers, marker => marker.Legend == ShortStops.Legend);
    }

    [Fact]
    public void NoNumberOfDoubtsLengthensTheSummaryOrGoesUncounted()
    {
        Diagram diagram = ExactDiagrams.Cascade([.. Enumerable.Range(0, 11).Select(k => 3 + (0.04 * k))]) with
        {
            Diagnostics = [.. Enumerable.Range(0, 90).Select(k => new Diagnostic(DiagnosticCode.Other, $"Doubt {k}.", k < 50))],
        };
        string summary = Summary.Of(diagram).ToString();
        Assert.InRange(summary.Split('\n').Length, 20, 40);
        Assert.Matches(@"The diagram is incomplete[\s\S]*Incomplete \(\d of 50\)[\s\S]*Warnings \(\d of 40\)", summary);
    }

    // The logistic map doubles at 3, 1 + √6 and 3.544, and has more doublings in its windows.
    [Fact]
    public void TheLongestCascadeIsNumberedFirstWhicheverWayItRuns()
    {
        Diagram diagram = Quick.Vary("x(t+1)=-p*x*(1-x);init x=0.3", -3.86, -2.5, doublings: 3);
        double At(string label) => diagram.SpecialPoints.Single(special => special.Label == label).Parameters[0];
        Assert.Equal([-3, -1 - Math.Sqrt(6), -3.5440903596], [At("PD1"), At("PD2"), At("PD3")], (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.DoesNotContain(Opening(diagram), line => line.Contains("bistable"));
    }

    private static string[] Opening(Diagram diagram) => [.. new Findings(diagram).Overview.Lines];
}
