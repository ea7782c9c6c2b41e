using Continuation.Cycles.Collocation;

namespace Continuation.Cycles;

/// <summary>
/// The graph of a cycle: its state over its amplitude, against time over its period. Distances are taken across the graph,
/// because at equal times two spikes that are a moment apart differ as much as any two states.
/// </summary>
internal sealed class OrbitGraph
{
    private const int Samples = 24, Projections = 3;

    private readonly PiecewiseOrbit orbit;
    private readonly double[] weights, lengths;

    public OrbitGraph(PiecewiseOrbit orbit, ReadOnlySpan<double> scales, double amplitude)
    {
        this.orbit = orbit;
        (weights, lengths) = (new double[orbit.Dimension], new double[orbit.Intervals + 1]);
        for (int i = 0; i < weights.Length; i++)
            weights[i] = 1 / (scales[i] * amplitude);
        for (int j = 0; j < orbit.Intervals; j++)
        {
            double duration = orbit.Durations[j] / orbit.Period, square = duration * duration;
            for (int i = 0; i < weights.Length; i++)
            {
                ReadOnlySpan<double> c = orbit.Polynomial(j, i);
                double rise = weights[i] * (c[1] + c[2] + c[3] + c[4]);
                square += rise * rise;
            }
            lengths[j + 1] = lengths[j] + Math.Sqrt(square);
        }
    }

    /// <summary>How far the graph is from itself a part of the period later. It is zero for a shorter cycle run through that many times.</summary>
    public double Asymmetry(int parts)
    {
        double squares = 0;
        for (int k = 0; k < Samples; k++)
        {
            int from = k * orbit.Intervals / Samples;
            double position = PositionAt(lengths[from] + (lengths[^1] / parts)), least = double.PositiveInfinity;
            for (int projection = 0; projection < Projections; projection++)
            {
                var (square, toFoot) = Compare(from, orbit.Times[from] + (orbit.Period / parts), position);
                least = Math.Min(least, square);
                position = Math.Max(0, position + Math.Clamp(toFoot, -1, 1));
            }
            squares += least;
        }
        return Math.Sqrt(squares / Samples);
    }

    /// <summary>Where the polygon through the mesh points has a given length, in intervals. It may go round again.</summary>
    private double PositionAt(double length)
    {
        int laps = length < lengths[^1] ? 0 : 1;
        length -= laps * lengths[^1];
        int found = Array.BinarySearch(lengths, length), j = Math.Clamp(found < 0 ? ~found - 1 : found, 0, orbit.Intervals - 1);
        return (laps * orbit.Intervals) + j + ((length - lengths[j]) / (lengths[j + 1] - lengths[j]));
    }

    /// <summary>The squared distance from a mesh point, moved to another time, to a position; and the way from there to the foot of the perpendicular.</summary>
    private (double Square, double ToFoot) Compare(int meshPoint, double time, double position)
    {
        var (laps, j) = Math.DivRem((int)position, orbit.Intervals);
        double theta = position - (int)position, slope = orbit.Durations[j] / orbit.Period;
        double gap = ((time - orbit.Times[j]) / orbit.Period) - laps - (theta * slope);
        double square = gap * gap, along = gap * slope, speed = slope * slope;
        for (int i = 0; i < weights.Length; i++)
        {
            ReadOnlySpan<double> c = orbit.Polynomial(j, i);
            gap = weights[i] * (orbit.Polynomial(meshPoint, i)[0] - PiecewiseOrbit.Evaluate(c, theta));
            slope = weights[i] * (c[1] + (theta * ((2 * c[2]) + (theta * ((3 * c[3]) + (theta * 4 * c[4]))))));
            (square, along, speed) = (square + (gap * gap), along + (gap * slope), speed + (slope * slope));
        }
        return (square, along / speed);
    }
}
