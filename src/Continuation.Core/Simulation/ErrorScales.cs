using Continuation.Models;

namespace Continuation.Simulation;

/// <summary>
/// The size against which each variable's error is measured in a simulation: the largest value it has had so far, up to its
/// natural size. That size is only an estimate from the equations, and one far too large would silently cost accuracy.
/// A population is measured against its present value, since the depth of a trough decides when the next outbreak comes.
/// </summary>
internal sealed class ErrorScales
{
    // Rounding in the equations is relative to the natural size, so no error much below this share of it can be resolved.
    private const double LeastError = 1e-13;

    // Forcing can inflate the estimate, as t - 1000 does in a pulse of unit width. The estimate with the time frozen at the
    // start lowers it, by this factor at most.
    private const double MostCorrection = 1e-6;

    // A population is followed down to this share of its natural size.
    private const double Underflow = 1e-250;

    private readonly double[] inflated;
    private readonly bool[] isPopulation;
    private readonly double leastShare;

    public ErrorScales(Model model, double tolerance)
    {
        inflated = model.Field().NaturalScales();
        Natural = inflated;
        if (model.UsesTime)
        {
            double[] frozen = model.Freeze(model.TimeName).Field().NaturalScales();
            Natural = [.. frozen.Zip(inflated, (atStart, size) => Math.Clamp(atStart, MostCorrection * size, size))];
        }

        leastShare = Math.Min(1, LeastError / tolerance);
        isPopulation = new bool[Natural.Length];
        foreach (int i in Populations.Of(model.Field(), Natural))
            isPopulation[i] = true;
    }

    public double[] Natural { get; }

    public void Reset(Span<double> scales)
    {
        for (int i = 0; i < scales.Length; i++)
            scales[i] = (isPopulation[i] ? Underflow : leastShare) * Natural[i];
    }

    /// <summary>Raises the scales to the sizes of a state that the solution has reached.</summary>
    public void Update(ReadOnlySpan<double> state, Span<double> scales)
    {
        for (int i = 0; i < scales.Length; i++)
        {
            if (isPopulation[i] && state[i] > 0)
                continue;
            double size = Math.Clamp(Math.Abs(state[i]), leastShare * Natural[i], Natural[i]);
            scales[i] = Math.Max(scales[i], size);
        }
    }

    /// <summary>Falls back on the largest estimates, for a step that has stalled. False if they are in use already.</summary>
    public bool Relax(Span<double> scales)
    {
        bool changes = !scales.SequenceEqual(inflated);
        inflated.CopyTo(scales);
        return changes;
    }
}
