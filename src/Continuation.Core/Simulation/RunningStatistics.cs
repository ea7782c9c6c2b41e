using System.Collections.Immutable;

namespace Continuation.Simulation;

/// <summary>The extremes and the integral of every variable over a stretch of time, taken from the steps' polynomials.</summary>
internal sealed class RunningStatistics
{
    private readonly Bounds[] ranges;
    private readonly double[] integrals;

    public RunningStatistics(int dimension)
    {
        (ranges, integrals) = (new Bounds[dimension], new double[dimension]);
        Clear();
    }

    public double Duration { get; private set; }

    public ImmutableArray<double> Minimum => [.. ranges.Select(range => range.Low)];

    public ImmutableArray<double> Maximum => [.. ranges.Select(range => range.High)];

    public ImmutableArray<double> Means => [.. ranges.Select((_, i) => Mean(i))];

    public Bounds Range(int variable) => ranges[variable];

    public double Mean(int variable) => Duration > 0 ? integrals[variable] / Duration : ranges[variable].Low;

    public void Add(StepCurve curve, double from, double to)
    {
        Span<double> turns = stackalloc double[3];
        for (int i = 0; i < ranges.Length; i++)
        {
            ranges[i] = ranges[i].Including(curve.At(i, to));
            foreach (double time in turns[..curve.Turns(i, from, to, turns)])
                ranges[i] = ranges[i].Including(curve.At(i, time));
            integrals[i] += curve.Integral(i, from, to);
        }
        Duration += to - from;
    }

    /// <summary>Takes in an iterate of a map, which lasts one unit of time.</summary>
    public void Add(ReadOnlySpan<double> state)
    {
        for (int i = 0; i < ranges.Length; i++)
            (ranges[i], integrals[i]) = (ranges[i].Including(state[i]), integrals[i] + state[i]);
        Duration++;
    }

    public void Add(RunningStatistics other)
    {
        for (int i = 0; i < ranges.Length; i++)
        {
            ranges[i] = ranges[i].Including(other.ranges[i].Low).Including(other.ranges[i].High);
            integrals[i] += other.integrals[i];
        }
        Duration += other.Duration;
    }

    public void Clear()
    {
        Array.Fill(ranges, Bounds.Point(double.NaN));
        Array.Clear(integrals);
        Duration = 0;
    }
}
