using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Numerics;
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
    private ContinuationPoint? start;

    public SodiumWalk(int intervals)
    {
        this.intervals = intervals;
        var diagram = Diagram.Compute(Model.Load("morris-lecar-sodium"), new("gK", 1, 60), new() { Threads = 1 });
        var system = new CycleSystem(ProblemSetup.Pose(diagram.Model, diagram.Ranges));
        OrbitFrame stored = system.FrameAt(OrbitSamples.Guess(diagram.CyclesAt(First)[0].Cycle!.Orbit!, [First]));
        double[] u = stored.Orbit.Resample(stored.Monitor.Equidistribute(intervals));
        corrector = new(system);
        start = corrector.Correct(u, system.FrameAt(u), Vectors.Unit(u.Length, ^1), Corrector.StepTolerance, lenient: true);
    }

    public CycleSystem System => (CycleSystem)corrector!.System;

    public ContinuationPoint Start => start!;

    /// <summary>Returns the number of steps taken.</summary>
    public int Run()
    {
        var mesh = new MeshController(corrector!);
        var stepper = new Stepper(corrector!, [], Start, FirstStep);
        int steps = 0;
        while (stepper.Current.U[^1] < Last)
        {
            Step step = stepper.Advance(MeshController.LongestStep(stepper.Current), default) ?? throw new InvalidOperationException("The walk is stuck.");
            CycleSystem.Describe(step.To, withOrbit: false);
            if (++steps % RemeshEvery == 0)
                mesh.Rebuild(stepper, intervals);
        }
        return steps;
    }

    /// <summary>Lets go of the solver's storage, so that it can be measured.</summary>
    public void Release() => (corrector, start) = (null, null);
}
