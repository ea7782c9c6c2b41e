namespace Continuation.Cycles.Collocation;

/// <summary>
/// The graph of a cycle, its state over its amplitude against time, to be compared with itself a part of the period later.
/// Distances are taken across the graph, because at equal times two spikes that are a moment apart differ as much as any two states.
/// </summary>
internal sealed class OrbitGraph
{
    private const int Samples = 24, MostProjections = 10;

    // Projecting stops when it would take less than this part off the squared distance.
    private const double LeastGain = 0.01;

    // It also stops when the squared distance exceeds this.
    private const double FarApart = 1;

    private readonly PiecewiseOrbit orbit;
    private readonly double[] weights, lengths;
    private readonly int parts;

    public OrbitGraph(PiecewiseOrbit orbit, ReadOnlySpan<double> scales, double amplitude, int parts)
    {
        (this.orbit, this.parts) = (orbit, parts);
        (weights, lengths) = (new double[orbit.Dimension], new double[orbit.Intervals + 1]);
        for (int i = 0; i < weights.Length; i++)
            weights[i] = 1 / (scales[i] * amplitude);
        for (int j = 0; j < orbit.Intervals; j++)
        {
            double duration = InParts(orbit.Durations[j]), square = duration * duration;
            for (int i = 0; i < weights.Length; i++)
            {
                ReadOnlySpan<double> c = orbit.Polynomial(j, i);
                double rise = weights[i] * (c[1] + c[2] + c[3] + c[4]);
                square += rise * rise;
            }
            lengths[j + 1] = lengths[j] + Math.Sqrt(square);
        }
    }

    /// <summary>The root-mean-square distance. It is zero for a shorter cycle run through once in each part.</summary>
    public double Asymmetry()
    {
        double squares = 0;
        for (int k = 0; k < Samples; k++)
            squares += SquaredDistance(k * orbit.Intervals / Samples);
        return Math.Sqrt(squares / Samples);
    }

    /// <summary>From a mesh point, moved one part later, to the graph. The search starts one part of the graph's length on.</summary>
    private double SquaredDistance(int meshPoint)
    {
        double position = PositionAt(lengths[meshPoint] + (lengths[^1] / parts)), least = double.PositiveInfinity;
        for (int projection = 0; projection < MostProjections; projection++)
        {
            var (square, along, speed) = Compare(meshPoint, position);
            least = Math.Min(least, square);
            if (least > FarApart || along * along <= LeastGain * square * speed)
                break;
            position = Math.Max(0, position + Math.Clamp(along / speed, -1, 1));
        }
        return least;
    }

    private double InParts(double time) => time * parts / orbit.Period;

    /// <summary>Where the polygon through the mesh points has a given length, in intervals. It may go round again.</summary>
    private double PositionAt(double length)
    {
        int laps = length < lengths[^1] ? 0 : 1;
        length -= laps * lengths[^1];
        int found = Array.BinarySearch(lengths, length), j = Math.Clamp(found < 0 ? ~found - 1 : found, 0, orbit.Intervals - 1);
        return (laps * orbit.Intervals) + j + ((length - lengths[j]) / (lengths[j + 1] - lengths[j]));
    }

    /// <summary>With g the gap from a position to the moved mesh point, and v the graph's slope there: g·g, g·v and v·v.</summary>
    private (double Square, double Along, double Speed) Compare(int meshPoint, double position)
    {
        var (laps, j) = Math.DivRem((int)position, orbit.Intervals);
        double theta = position - (int)position, slope = InParts(orbit.Durations[j]);
        double gap = InParts(orbit.Times[meshPoint] - orbit.Times[j]) + 1 - (laps * parts) - (theta * slope);
        double square = gap * gap, along = gap * slope, speed = slope * slope;
        for (int i = 0; i < weights.Length; i++)
        {
            ReadOnlySpan<double> c = orbit.Polynomial(j, i);
            gap = weights[i] * (orbit.Polynomial(meshPoint, i)[0] - PiecewiseOrbit.Evaluate(c, theta));
            slope = weights[i] * PiecewiseOrbit.Slope(c, theta);
            (square, along, speed) = (square + (gap * gap), along + (gap * slope), speed + (slope * slope));
        }
        return (square, along, speed);
    }
}
