using static Continuation.SpecialKind;

namespace Continuation.Tests.Diagrams;

/// <summary>How a model is written, and its symmetries, must not hide or invent anything.</summary>
public class RestatementTests
{
    [Fact]
    public void ASlowReadOutKeepsTheHomoclinicEndsAndTheirSaddleQuantity()
    {
        // The loop is at 13.92655741, where the origin's leading eigenvalues are (√(81 + 40 p) - 11) / 2 and -8/3.
        SpecialPoint[] loops = Quick.Vary("x'=10*(y-x);y'=p*x-y-x*z;z'=x*y-8*z/3;mean'=0.001*(z-mean)", 10, 25).All(HC);
        Assert.Equal([13.92655741, 13.92655741], loops.Select(loop => loop.Parameters[0]), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(((Math.Sqrt(81 + (40 * 13.92655741)) - 11) / 2) - (8.0 / 3), loops[0].SaddleQuantity.Value, 1e-5);
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(300, 3)]
    [InlineData(0, 3.0478)]
    public void AFigureEightIsWhereItsTwoLoopsAre(double origin, double high)
    {
        Diagram diagram = Quick.Vary(FormattableString.Invariant($"v=u-{origin};u'=v-v^3/3-w;w'=0.01*(v-p*w);init u={origin + 0.1},w=0.1"), 0, high);
        double[] loops = [.. diagram.All(HC).Select(loop => loop.Parameters[0])];
        Assert.Equal(3, loops.Length);
        Assert.Equal(loops[0], loops[2], 1e-7);
        Assert.Single(diagram.All(SNC));
        Assert.Empty(diagram.All(BPC));
    }

    // The extra variable's multiplier is all but 1, as one is where the doubled branch ends.
    [Fact]
    public void ASlowBystanderHidesNoDoublingNearTheEndOfADoubledBranch()
    {
        Model axon = Model.Load("hodgkin-huxley"), joined = Model.Parse("slow'=0.001*(1-slow)\n" + axon.Text);
        double[] Doublings(Model model) => [.. model.Vary("I", 0, 20).All(PD).Select(point => point.Parameters[0]).Order()];
        Assert.Equal(Doublings(axon), Doublings(joined), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void PhasesThatFeelOnlyTheirDifferencesLock()
    {
        // With a - b = b - c = u, locking needs K (sin u + sin 2u) = 0.3, and that sum is greatest at cos u = (√33 - 1) / 8.
        double u = Math.Acos((Math.Sqrt(33) - 1) / 8);
        Diagram diagram = Quick.Named("three-phases").Vary("K", 0, 1).Reopened();
        BranchPoint fold = diagram.All(SN)[0].Point;
        Assert.Equal(0.3 / (Math.Sin(u) + Math.Sin(2 * u)), fold.Parameters[0], 1e-9);
        Assert.Equal(u, Math.IEEERemainder(fold.State[0] - fold.State[1], Math.Tau), 1e-6);
        Assert.True(diagram.Complete);
    }

    [Fact]
    public void ATongueOfACircleMapHasTwoEdges()
    {
        // The map is odd about p = π, so the edges of its tongue 1:2 are too.
        Diagram diagram = Quick.Vary("x(t+1)=x+p-0.9*sin(x)", 2.9, 3.4);
        double[] edges = [.. diagram.All(SN).Where(fold => fold.Period == 2).Select(fold => fold.Parameters[0])];
        Assert.Equal(2, edges.Length);
        Assert.Equal(Math.Tau, edges.Sum(), 1e-8);
    }

    [Fact]
    public void ASaturatingModelIsNotPeriodic()
    {
        // At p = 2 the roots are -1.9, -0.1 and 2.1.
        Diagram diagram = Quick.Vary("x'=-x+0.1+p*0.5*(abs(x+1)-abs(x-1))", 0, 3);
        Assert.DoesNotContain(diagram.Warnings, warning => warning.Contains("periodic", StringComparison.Ordinal));
        Assert.Equal(3, diagram.Branches.Sum(branch => branch.Points.Zip(branch.Points.Skip(1)).Count(side => side.First.Parameters[0] < 2.01 != side.Second.Parameters[0] < 2.01)));
    }

    [Fact]
    public void ADoubleHopfPointOfARingStartsItsTravellingWave()
    {
        // Six Stuart-Landau cells. The wave z = r exp(i(t + kπ/3)) is born at p = 1, and has r² = p - 1 in every cell.
        string Cell(int k) => $"x{k}'=(p-x{k}^2-y{k}^2)*x{k}-y{k}+x{(k + 1) % 6}-2*x{k}+x{(k + 5) % 6};y{k}'=(p-x{k}^2-y{k}^2)*y{k}+x{k}+y{(k + 1) % 6}-2*y{k}+y{(k + 5) % 6}";
        Model ring = Model.Parse("par p=0\n" + string.Join(';', Enumerable.Range(0, 6).Select(Cell)).Replace(';', '\n'));
        Diagram diagram = Diagram.Compute(ring, new ParameterRange("p", 0.5, 1.25), new() { Search = false });
        Assert.Contains(diagram.All(BranchKind.Cycle), wave => wave.Points[^1].Cycle.Maximum.All(most => Math.Abs(most - 0.5) < 1e-4));
    }
}
