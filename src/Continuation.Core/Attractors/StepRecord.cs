using Continuation.Numerics;
using Continuation.Simulation;

namespace Continuation.Attractors;

/// <summary>Keeps an integrator's dense output. On each step that is a quartic at most, so its values at the quarters give it exactly.</summary>
/// <param name="integrator">One that has just been started.</param>
internal sealed class StepRecord(Integrator integrator)
{
    private const int Degree = 4;

    private readonly List<double> times = [integrator.Time];
    private readonly List<double[]> states = [integrator.State.ToArray()];

    public int Steps => times.Count - 1;

    /// <summary>Takes in the last step.</summary>
    public void Add()
    {
        times.Add(integrator.Time);
        for (int node = 1; node <= Degree; node++)
        {
            states.Add(new double[integrator.State.Length]);
            integrator.InterpolateFraction((double)node / Degree, states[^1]);
        }
    }

    /// <summary>The time at a position, which counts steps.</summary>
    public double TimeAt(double position)
    {
        int step = Math.Min((int)position, Steps - 1);
        return double.Lerp(times[step], times[step + 1], position - step);
    }

    public void StateAt(double time, Span<double> state)
    {
        int found = times.BinarySearch(time), step = Math.Clamp(found < 0 ? ~found - 1 : found, 0, Steps - 1);
        double place = Degree * (time - times[step]) / (times[step + 1] - times[step]);
        state.Clear();
        for (int node = 0; node <= Degree; node++)
        {
            double weight = 1;
            for (int other = 0; other <= Degree; other++)
                weight *= other == node ? 1 : (place - other) / (node - other);
            Vectors.AddScaled(state, weight, states[(Degree * step) + node]);
        }
    }
}
