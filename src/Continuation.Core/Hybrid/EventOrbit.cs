using Continuation.Cycles.Collocation;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>
/// A cycle with events as a piecewise polynomial, so that it is measured and sampled like any other. Each switch is a mesh point,
/// and each reset is a straight ramp that takes next to no time.
/// </summary>
internal sealed class EventOrbit
{
    /// <summary>The duration of a ramp, as a fraction of the period.</summary>
    public const double Ramp = 1e-8;

    // The integrator's steps are far shorter than a picture needs.
    private const int StepsPerInterval = 6;

    // Intervals are no longer than this fraction of their segment.
    private const double Longest = 0.05;

    private readonly Problem problem;
    private readonly Segment[] segments;
    private readonly HybridField field;
    private readonly double[] starts;
    private readonly double[][] images;

    public EventOrbit(Problem problem, Segment[] segments, HybridField field)
    {
        (this.problem, this.segments, this.field, starts) = (problem, segments, field, new double[segments.Length + 1]);
        for (int k = 0; k < segments.Length; k++)
            starts[k + 1] = starts[k] + segments[k].Duration;
        images = [.. segments.Select(segment => field.Reset(segment.Surface, segment.End, segment.Parameters, []).State)];
    }

    private double Period => starts[^1];

    private bool HasResets => segments[0].Surface < @field.Thresholds.ResetCount;

    public Cycle Describe()
    {
        Cycle cycle = Frame(StepsPerInterval).Describe(samplesPerInterval: 2) with { Period = Period };

        // Where resets bring the plotted variable back, they are its spikes, whatever peaks it has below the threshold.
        int principal = problem.Formulation!.RestatedIndices[problem.Principal];
        int fired = principal < 0 ? 0 : segments.Where((segment, k) => images[k][principal] < segment.End[principal]).Count();
        int peaks = cycle.Observed is { Turns.IsEmpty: false } observed ? observed.Spikes : cycle.Spikes;
        return cycle with { Resets = HasResets ? segments.Length : 0, Spikes = fired > 0 ? fired : peaks };
    }

    public OrbitFrame Frame(int stepsPerInterval) =>
        new(problem, Discretize((k, time) => segments[k].At(time), images, Mesh(stepsPerInterval)));

    /// <summary>Samples any function of the segment and its own time, given the values that it has after each.</summary>
    public double[] Discretize(Func<int, double, double[]> values, double[][] after, double[] mesh)
    {
        void ValueAt(double time, Span<double> state)
        {
            int found = Array.BinarySearch(starts, time), k = Math.Min(found < 0 ? ~found - 1 : found, segments.Length - 1);
            double ramp = RampOf(k), duration = segments[k].Duration, elapsed = time - starts[k];
            double[] at = values(k, Math.Min(duration, elapsed * duration / (duration - ramp)));
            if (elapsed > duration - ramp && ramp > 0)
                at = Vectors.Along(at, (elapsed - (duration - ramp)) / ramp, Vectors.Difference(after[k], at));
            at.CopyTo(state);
        }

        return PiecewiseOrbit.Discretize(ValueAt, after[0].Length, mesh, problem.Free.Length == 0 ? [0] : segments[0].Parameters);
    }

    public double[] Mesh(int stepsPerInterval)
    {
        List<double> mesh = [0];
        foreach (var (k, segment) in segments.Index())
        {
            double compression = 1 - (RampOf(k) / segment.Duration), shortest = Ramp * Period, end = starts[k + 1] - RampOf(k);
            int steps = 0;
            foreach (var (piece, next) in segment.Pieces.Zip(segment.Pieces.Skip(1)))
            {
                double time = starts[k] + (compression * piece.Curve.End), ahead = starts[k] + (compression * next.Curve.End);
                bool isDue = ++steps >= stepsPerInterval || piece.Free != next.Free || ahead - mesh[^1] > Longest * segment.Duration;
                if (isDue && time - mesh[^1] > shortest && end - time > shortest)
                {
                    mesh.Add(time);
                    steps = 0;
                }
            }

            mesh.AddRange(HasResets ? [end, starts[k + 1]] : [end]);
        }

        while ((mesh.Count - 1) % Simd.Width != 0 || mesh.Count <= 1 / Longest)
        {
            int widest = Enumerable.Range(1, mesh.Count - 1).MaxBy(j => mesh[j] - mesh[j - 1]);
            mesh.Insert(widest, (mesh[widest - 1] + mesh[widest]) / 2);
        }

        return [.. mesh];
    }

    private double RampOf(int segment) => HasResets ? Math.Min(Ramp * Period, segments[segment].Duration / 2) : 0;
}
