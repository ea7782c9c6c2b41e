using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>
/// The dots by which an attractor is drawn: the peaks of each variable, or a map's iterates. A restated model's outputs get
/// theirs too.
/// </summary>
internal sealed class PeakRecord
{
    private const int MostPeaks = 40;

    private readonly VectorField? outputs;
    private readonly List<double>[] ofVariables, ofOutputs;
    private readonly Extent extent;
    private readonly double[] last, now;
    private readonly bool[] isRising;

    public PeakRecord(Problem problem, double parameter, ReadOnlySpan<double> start)
    {
        outputs = problem.Model.Reading is null ? null : problem.NewOutputField();
        now = new double[outputs?.FormulaCount ?? 0];
        outputs?.SetFree([parameter]);
        outputs?.Evaluate(start, now);
        (extent, last, isRising) = (Extent.Of(now), [.. now], new bool[now.Length]);
        (ofVariables, ofOutputs) =
            ([.. problem.Scales.Select(_ => new List<double>())], [.. now.Select(_ => new List<double>())]);
    }

    /// <summary>How many of the last values are kept.</summary>
    public int Capacity { get; init; } = MostPeaks;

    public ImmutableArray<ImmutableArray<double>> OfVariables =>
        Array.Exists(ofVariables, peaks => peaks.Count > 0) ? Latest(ofVariables) : [];

    /// <summary>Null unless the model is restated.</summary>
    public Observation? OfOutputs =>
        outputs is null ? null : new([.. extent.Minimum], [.. extent.Maximum], []) { Peaks = Latest(ofOutputs) };

    /// <summary>The record of a stored orbit, or else of one state.</summary>
    public static PeakRecord Of(Problem problem, double parameter, Orbit? orbit, double[] state)
    {
        if (orbit is null)
            return new(problem, parameter, state);
        int count = orbit.Times.Length - 1;
        double[] Sample(int k) => [.. orbit.Values.Select(row => row[k % count])];
        var record = new PeakRecord(problem, parameter, Sample(0));
        for (int k = 1; k <= count + 1; k++)
            record.SeeOutputs(Sample(k));
        foreach (var (i, row) in orbit.Values.Index())
            record.ofVariables[i].AddRange(row.Skip(1).Where((value, k) => value > row[k] && value >= row[((k + 1) % count) + 1]));
        return record;
    }

    public int Count(int variable) => ofVariables[variable].Count;

    public void Add(int variable, double value) => ofVariables[variable].Add(value);

    /// <summary>Outputs are seen at the steps of a simulation only.</summary>
    public void SeeOutputs(ReadOnlySpan<double> state)
    {
        if (outputs is null)
            return;
        outputs.Evaluate(state, now);
        extent.Include(now);
        for (int i = 0; i < now.Length; i++)
        {
            if (isRising[i] && now[i] < last[i])
                ofOutputs[i].Add(last[i]);
            (isRising[i], last[i]) = (now[i] > last[i], now[i]);
        }
    }

    private ImmutableArray<ImmutableArray<double>> Latest(List<double>[] series) =>
        [.. series.Select(peaks => peaks.TakeLast(Capacity).ToImmutableArray())];
}
