using Continuation.Numerics;
using Continuation.Simulation;

namespace Continuation.Tests.Maps;

public class MapCancellationTests
{
    // Large enough for the dense kernels to look at the signal.
    private const int Sites = 110;

    private static readonly Model Lattice = Model.Parse(
        $"par r=1.5\nu0=0.3\nu{Sites + 1}=0.3\nu[1..{Sites}](t+1)=0.8*r*u[j]*(1-u[j])+0.1*(u[j-1]+u[j+1])\nu[1..{Sites}](0)=0.4");

    [Fact]
    public void TheKernelsOfADiagramSeeTheToken()
    {
        using var stop = new CancellationTokenSource();
        var progress = new StopAtThirdPoint(stop);
        Diagram diagram = Diagram.Compute(Lattice, new("r", 1, 4), new() { Threads = 1 }, progress, stop.Token);
        Assert.True(progress.KernelsStop);
        Assert.True(diagram.Interrupted);
        Assert.InRange(diagram.Branches.Sum(branch => branch.Points.Length), 2, 5);
        Assert.Equal([DiagnosticCode.Interrupted], diagram.Diagnostics.Select(diagnostic => diagnostic.Code));
    }

    [Fact]
    public void ADiagramThatIsCancelledBeforeItsFirstPointIsEmpty()
    {
        Diagram diagram = Diagram.Compute(Lattice, new("r", 1, 4), cancellation: new CancellationToken(canceled: true));
        Assert.Equal((true, true, 0), (diagram.Interrupted, diagram.Model.IsMap, diagram.Branches.Length));
    }

    [Fact]
    public void TheVectorsOfALargeMapAreNotCarriedOn()
    {
        using var stop = new CancellationTokenSource();
        using var signal = new CancellationScope(stop.Token);
        var iterator = new MapIterator(Lattice.Field(), [.. Lattice.InitialValues], Sites);
        iterator.Start(0, Lattice.InitialValues.AsSpan());
        Assert.True(iterator.StepWithVectors());
        stop.Cancel();
        Assert.Equal((false, 1), (iterator.StepWithVectors(), iterator.Time));
    }

    [Fact]
    public void CancelledExponentsAreNoFailure()
    {
        var cancelled = new CancellationToken(canceled: true);
        using var signal = new CancellationScope(cancelled);
        Assert.Equal((null, null), MapLyapunov.Measure(Lattice, [.. Lattice.InitialValues], new() { Duration = 100 }, cancelled));
    }

    private sealed class StopAtThirdPoint(CancellationTokenSource stop) : IProgress<DiagramProgress>
    {
        public bool KernelsStop { get; private set; }

        public void Report(DiagramProgress value)
        {
            if (value.Points != 3)
                return;
            stop.Cancel();
            KernelsStop = CancellationScope.Stops(Sites);
        }
    }
}
