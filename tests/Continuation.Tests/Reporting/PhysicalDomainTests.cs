using System.Text.Json.Nodes;
using Continuation.Diagrams;
using Continuation.Equilibria;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Tests.Cli;
using Continuation.Tests.Diagrams;
using Continuation.Tests.Reporting.Json;
using Continuation.Tracing;

namespace Continuation.Tests.Reporting;

public class PhysicalDomainTests
{
    // Besides x = 0, the equilibria lie on p = x² + 2x: they cross it at p = 0, and fold at p = -1, x = -1. Those with x < -1 are stable too.
    private const string Population = "x'=x*(p-2*x-x^2);y'=x-y;init x=1,y=1";

    private const string Epidemic = "S'=-p*S*Y+0.05*R;Y'=p*S*Y-0.2*Y;R'=0.2*Y-0.05*R;init S=0.99,Y=0.01";

    private static readonly Diagram Inferred = Quick.Vary(Population, -2, 3);

    [Fact]
    public void NegativePopulationsAreNotCounted()
    {
        Inferred.Has(1e-8, (SpecialKind.SN, -1), (SpecialKind.BP, 0));
        Assert.All(Points(Inferred), point => Assert.Equal(point.State[0] > -1e-5, point.Physical));
        var facts = new DiagramFacts(Inferred);
        Assert.Equal([(-2, 0), (0, 3)], facts.StableRanges.Select(Ends));
        Assert.All(facts.StableRanges, range => Assert.Contains(range.Branch, Inferred.Branches));
        Assert.Empty(facts.Windows);
        BranchRange negative = Assert.Single(facts.UnphysicalRanges);
        Assert.Equal(((-1, 3), "x"), (Ends(negative), negative.NegativeVariable));

        string summary = Summary.Of(Inferred).ToString();
        Assert.Contains("2 branches, 1 special point", summary);
        Assert.Contains("left out part of 1 branch and 1 special point, where x is negative; see plot --unphysical", summary);
        Assert.DoesNotContain("SN1", summary);
    }

    [Fact]
    public void ThePictureShowsThemOnlyOnRequestAndInGrey()
    {
        Panel plain = DiagramFigure.Create(Inferred, new()), all = DiagramFigure.Create(Inferred, new() { Unphysical = true });
        Assert.Equal(0, plain.Lines.SelectMany(line => line.Y).Min(), 1e-6);
        Assert.Equal(["BP_{1}"], plain.Labels.Select(label => label.Text));
        Assert.Equal(-3, all.Lines.SelectMany(line => line.Y).Min(), 1e-6);
        Assert.True(all.Y.Low < -3);
        Assert.All(all.Lines, line => Assert.Equal(line.Y.Min() < -1e-3, line.Colour == Palette.Pale));
        Assert.Equal(["BP_{1}", "SN_{1}"], all.Labels.Select(label => label.Text));
    }

    // Where Y is negative, S = 0.2/p has no bound.
    [Fact]
    public void ABranchThatRunsOffOutsideNeitherDwarfsThePictureNorWarns()
    {
        Diagram diagram = Quick.Vary(Epidemic, 0, 1);
        Assert.InRange(DiagramFigure.Create(diagram, new() { Unphysical = true }).Y.High!.Value, 2, 10);
        Assert.NotEmpty(diagram.Diagnostics);
        Assert.DoesNotContain("Warnings", Summary.Of(diagram).ToString());
    }

    [Theory]
    [InlineData("#: domain x=any")]
    [InlineData("#: domain X=-5:inf, y=any")]
    [InlineData("#: domain any")]
    public void AnAnnotationAllowsNegativeValues(string annotation)
    {
        Diagram diagram = Quick.Vary($"{annotation};{Population}", -2, 3);
        Assert.All(Points(diagram), point => Assert.True(point.Physical));
        BistableWindow window = Assert.Single(new DiagramFacts(diagram).Windows);
        Assert.Equal(-1, window.Low.Parameter, 1e-8);
    }

    [Fact]
    public void AnAnnotationSetsBounds()
    {
        Diagram diagram = Quick.Vary("#: domain x=0:1;x'=p-x", -1, 2);
        Assert.All(Points(diagram), point => Assert.Equal(point.Parameters[0] is > -1e-6 and < 1 + 1e-6, point.Physical));
        BranchRange range = Assert.Single(new DiagramFacts(diagram).StableRanges);
        Assert.InRange(range.Low.Parameter, -1e-6, 0.1);
        Assert.InRange(range.High.Parameter, 0.9, 1 + 1e-6);
        string summary = Summary.Of(diagram, modelWarnings: true, verbose: true).ToString();
        Assert.All(["x is negative", "x is above 1", "(last physical point)"], words => Assert.Contains(words, summary));
    }

    // S is eliminated. At the endemic equilibrium it is 0.2/p, and so less than 0.5 beyond p = 0.4.
    [Fact]
    public void BoundsHoldForAnEliminatedVariable()
    {
        BranchPoint[] endemic = [.. Points(Quick.Vary($"#: domain S=0.5:1;{Epidemic}", 0.25, 1)).Where(point => point.State[1] > 1e-3)];
        Assert.Contains(endemic, point => point.Physical);
        Assert.All(endemic, point => Assert.Equal(point.Parameters[0] < 0.4 + 1e-6, point.Physical));
    }

    // The radius is the root of p.
    [Fact]
    public void ACycleIsOutsideIfAnyPartOfItIs()
    {
        Diagram diagram = Quick.Vary("#: domain x=-1:2;g=p-x^2-y^2;x'=g*x-y;y'=g*y+x", -1, 3);
        Assert.All(Assert.Single(diagram.All(BranchKind.Cycle)).Points, point => Assert.Equal(point.Parameters[0] < 1 + 1e-6, point.Physical));
    }

    // Stability changes at the kink x = -1, which would make the diagram incomplete if it mattered.
    [Theory]
    [InlineData("0:", true)]
    [InlineData("any", false)]
    public void ADoubtOutsideLeavesTheDiagramComplete(string domain, bool complete)
    {
        Problem problem = ProblemSetup.Pose(Model.Parse($"#: domain x={domain}\npar p=0\nx'=p-x\ninit x=1"), [new("p", -1, 3)]);
        var traced = new TracedDiagram(problem, new(), new(_ => 0, default)) { Notes = [StabilityLedger.Unexplained.At(new([-0.5], [-0.5], 0))] };
        Assert.Equal(complete, traced.ToDiagram().Complete);
    }

    [Fact]
    public void TheNegativeSideOfAnImperfectPitchforkStays() =>
        Assert.Equal(2, Assert.Single(new DiagramFacts(Quick.Vary("x'=1e-3+p*x-x^3", -1, 1)).Windows).Equilibria);

    [Theory]
    [InlineData("x=1:0")]
    [InlineData("x=positive")]
    [InlineData("z=0:1")]
    public void AFaultyAnnotationIsAWarning(string domain) =>
        Assert.Contains($"line 1: The domain '{domain}' is ignored", Assert.Single(Model.Parse($"#: domain {domain}\nx'=-x").Warnings));

    [Fact]
    public void TheMarkIsSavedAndIsInferredForAFileWithoutIt()
    {
        string text = DiagramJsonTests.Text(Inferred);
        Assert.True(DiagramJsonTests.Conforms(text));
        Assert.Equal(DiagramJsonTests.Values(Inferred), DiagramJsonTests.Values(DiagramJson.Read(new StringReader(text))));

        Assert.Contains("\"physical\":false,", text);
        JsonNode old = JsonNode.Parse(text.Replace("\"physical\":false,", ""))!;
        old["model"]!.AsObject().Remove("outputs");
        Diagram read = DiagramJson.Read(new StringReader(old.ToJsonString()));
        Assert.All(Points(read), point => Assert.Equal(point.State[0] > -1e-5, point.Physical));
    }

    [Fact]
    public void ASweepListsOnlyPhysicalPoints()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["m.ode"], "par p=0,q=0\n" + Population.Replace(';', '\n'));
        File.WriteAllText(folder["rows.csv"], "q\n1\n");
        var (code, _, error) = CommandLine.Run(["sweep", folder["m.ode"], "--vary", "p=-2:3", "--table", folder["rows.csv"], "--out", folder["out"]]);
        Assert.True(code == 0, error);
        Assert.Contains(",BP1,", Assert.Single(File.ReadAllLines(Path.Combine(folder["out"], "sweep.csv")).Skip(1)));
    }

    private static IEnumerable<BranchPoint> Points(Diagram diagram) =>
        diagram.Branches.SelectMany(branch => branch.Points).Concat(diagram.SpecialPoints.Select(special => special.Point));

    private static (int, int) Ends(BranchRange range) => ((int)Math.Round(range.Low.Parameter, 6), (int)Math.Round(range.High.Parameter, 6));
}
