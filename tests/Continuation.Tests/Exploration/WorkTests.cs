using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tests.Diagrams;
using Continuation.Threads;

namespace Continuation.Tests.Exploration;

public class WorkTests
{
    [Fact]
    public void WorkApartIsReturnedAndNotCharged()
    {
        long before = WorkMeter.Reading;
        WorkMeter.Charge(5);
        Assert.Equal(70, WorkMeter.Uncharged(() => WorkMeter.Charge(70)));
        Assert.Equal(before + 5, WorkMeter.Reading);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void WorkAheadIsChargedOnlyIfItIsTaken(int threads)
    {
        long cost = WorkMeter.Uncharged(() =>
        {
            using var ahead = new Speculation<int, int>(new(threads), (size, _) =>
            {
                WorkMeter.Charge(size);
                return size;
            });
            Array.ForEach([1, 20, 300], size => ahead.Offer(size, default));
            Assert.Equal(301, ahead.Take(300, default) + ahead.Take(1, default));
        });
        Assert.Equal(301, cost);
    }

    [Fact]
    public async Task WhatIsTakenDoesNotWaitBehindWhatWasOnlyOffered()
    {
        // The offers end only when they are stopped, and there are more of them than threads.
        using var ahead = new Speculation<int, int>(new(2), (key, stop) => key > 0 || !stop.WaitHandle.WaitOne() ? key : 0);
        Array.ForEach([-1, -2, -3, 7], key => ahead.Offer(key, default));
        Assert.Equal(7, await Task.Run(() => ahead.Take(7, default)).WaitAsync(TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public void ADenseFactorisationCostsAboutTheCubeOfItsSize()
    {
        static double Cost(int n)
        {
            var matrix = new SparseMatrix(new(n, from row in Enumerable.Range(0, n) from column in Enumerable.Range(0, n) select (row, column)));
            for (int i = 0; i < n; i++)
            {
                matrix.Row(i).Fill(1);
                matrix.Row(i)[i] = n;
            }
            return WorkMeter.Uncharged(() => Assert.True(new SquareSolver(matrix.Pattern).Factor(matrix)));
        }

        Assert.InRange(Cost(400) / Cost(200), 6, 8);
    }

    [Fact]
    public void AnIntegrationCostsInProportionToItsSteps()
    {
        static double Cost(int steps)
        {
            var integrator = new Integrator(Model.Parse("x'=y\ny'=-x").Field(), [1, 1], 1e-8);
            integrator.Start(0, [1, 0]);
            return WorkMeter.Uncharged(() => Assert.All(Enumerable.Range(0, steps), _ => Assert.True(integrator.Step(double.PositiveInfinity))));
        }

        Assert.InRange(Cost(3000) / Cost(1000), 2.8, 3.2);
    }

    [Fact]
    public void ABurstersRhythmsComeWithinBoundedWork()
    {
        // The periods are from CVODE.
        Diagram diagram = Quick.Named("hindmarsh-rose").Vary("I", 1.3, 2.3);
        Assert.All([(1.35, 623.5), (1.5, 509.3), (1.7, 484.8), (2.2, 424.8)], rhythm =>
            Assert.Contains(diagram.CyclesAt(rhythm.Item1), point => point.Stable && Math.Abs(point.Cycle.Period - rhythm.Item2) < 0.1));
        Assert.True(diagram.Complete);
        Assert.InRange(diagram.Work.Operations, 1, 1.5 * WorkMeter.Second);
    }

    [Fact]
    public void ThreadsThatRunAheadChangeNothing()
    {
        string With(int threads) =>
            Quick.Json(Diagram.Compute(Quick.Named("hindmarsh-rose"), new ParameterRange("I", 1.3, 2), new() { Threads = threads }));
        Assert.Equal(With(1), With(3));
    }

    [Fact]
    public void SoDoesAPacedVentricularCell()
    {
        Diagram diagram = Quick.Named("beeler-reuter").Vary("bcl", 400, 1000);
        Assert.All([450, 700, 950], interval => Assert.Contains(
            diagram.CyclesAt(interval), point => point is { Stable: true, Cycle.ForcingPeriods: 1 } && point.Cycle.Maximum[0] > 20));
        Assert.True(diagram.Complete);
        Assert.InRange(diagram.Work.Operations, 1, 2 * WorkMeter.Second);
    }

    [Fact]
    public void MoreEffortSimulatesMoreCloselyAndIsSaved()
    {
        Diagram With(DiagramEffort effort) =>
            Diagram.Compute(Model.Parse("par p=1\nx'=p+x^2"), new ParameterRange("p", 1, 2), new() { Effort = effort }).Reopened();
        Diagram[] diagrams = [With(DiagramEffort.Quick), With(DiagramEffort.Normal), With(DiagramEffort.Thorough)];
        Assert.Equal([0.08, 0.04, 0.01], diagrams.Select(diagram => diagram.Resolution));
        Assert.Equal(DiagramEffort.Thorough, diagrams[2].Options.Effort);
        Assert.All(diagrams, diagram =>
        {
            double[] places = [1, .. diagram.Attractors.Select(attractor => attractor.Parameters[0]), 2];
            Assert.InRange(places.Zip(places.Skip(1), (low, high) => high - low).Max(), diagram.Resolution.Value / 8, diagram.Resolution.Value);
        });
    }
}
