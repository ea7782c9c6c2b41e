using BenchmarkDotNet.Attributes;
using Continuation.Numerics;

namespace Continuation.Benchmarks;

/// <summary>The eigenvalues of a product of random matrices.</summary>
[MemoryDiagnoser]
public class SchurKernel
{
    private PeriodicSchur schur = null!;
    private double[] entries = [];
    private ScaledEigenvalue[] eigenvalues = [];

    [Params(3, 39)]
    public int Size { get; set; }

    [Params(1, 20)]
    public int Factors { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var random = new SeededRandom(1);
        (schur, eigenvalues) = (new(Size), new ScaledEigenvalue[Size]);
        entries = [.. Enumerable.Range(0, Factors * Size * Size).Select(_ => random.NextSigned())];
    }

    [Benchmark]
    public bool Eigenvalues()
    {
        schur.Reset(Factors);
        for (int k = 0; k < Factors; k++)
            entries.AsSpan(k * Size * Size, Size * Size).CopyTo(schur.Factor(k));
        return schur.TryEigenvalues(eigenvalues);
    }
}
