using BenchmarkDotNet.Attributes;

namespace Continuation.Benchmarks;

/// <summary>The parts of a cycle step on the sodium model.</summary>
[MemoryDiagnoser]
public class CycleKernels
{
    private SodiumWalk walk = null!;
    private double[] result = [];

    [Params(100, 1000)]
    public int Intervals { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        walk = new(Intervals);
        result = new double[walk.Start.U.Length];
    }

    [Benchmark]
    public void Residual() => walk.System.Evaluate(walk.Start.U);

    [Benchmark]
    public bool JacobianAndFactors() => walk.System.Linearize(walk.Start.U, walk.Start.Frame);

    [Benchmark]
    public void Correction() => walk.System.Correction(result);

    [Benchmark]
    public void Tangent() => walk.System.Kernel(result);

    [Benchmark]
    public object? Multipliers() => walk.System.Examine(walk.Start.U, walk.Start.Frame);

    [Benchmark]
    public double MeasuresAndMeshError() => walk.System.FrameAt(walk.Start.U).Monitor.Error;
}
