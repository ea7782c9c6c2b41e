using Continuation.Cycles;
using Continuation.Cycles.Floquet;
using Continuation.Diagrams;
using Continuation.Tracing;

namespace Continuation.Benchmarks;

/// <summary>
/// Steps along the sodium model's stable cycles, from gK = 12 to 44, on a mesh with a given number of intervals.
/// A step is all that a diagram does for a point: prediction, correction, tangent, multipliers, extremes and error estimates.
/// The mesh is rebuilt at every third step, as AUTO's is.
/// </summary>
internal sealed class SodiumWalk
{
    private const double First = 12, Last = 44, FirstStep = 0.1;
    private const int RemeshEvery = 3;

    private readonly int intervals;
    private Corrector? corrector;
    private Station? start;

    public SodiumWalk(int intervals)
    {
        this.intervals = intervals;
        var diagram = Diagram.Compute(Model.Load("morris-lecar-sodium"), new("gK", 1, 60), new() { Threads = 1 });
        var system = new CycleSystem(Exploration.Pose(diagram.Model, diagram.Ranges, null, default));
        system.Fit(OrbitSamples.Guess(diagram.CyclesAt(First)[0].Cycle!.Orbit!, [First]));
        double[] u = system.Orbit.Resample(system.Monitor.Equidistribute(intervals));
        system = new(system.Problem);
        system.Fit(u);
        corrector = new(system);
        start = corrector.Settle(u, Corrector.Axis(u.Length, ^1), Corrector.StepTolerance, patient: true);
    }

    public CycleSystem System => (CycleSystem)corrector!.System;

    public Station Start => start!;

    /// <summary>Returns the number of steps taken.</summary>
    public int Run()
    {
        System.Fit(Start.U);
        var mesh = new MeshKeeper(System, corrector!);
        var tracer = new Tracer(corrector!, new(corrector!, (_, length) => length), [], Start, FirstStep);
        int steps = 0;
        while (tracer.Current.U[^1] < Last)
        {
            Station reached = tracer.Advance(mesh.LongestStep(tracer.Current), default)?.To ?? throw new InvalidOperationException("The walk is stuck.");
            System.Fit(reached.U);
            System.ToPoint((CycleReading)reached.Reading, samplesPerInterval: 0);
            if (++steps % RemeshEvery == 0)
                mesh.Rebuild(tracer, intervals);
        }
        return steps;
    }

    /// <summary>Lets go of the solver's storage, so that it can be measured.</summary>
    public void Release() => (corrector, start) = (null, null);
}
