namespace Continuation.Simulation;

/// <summary>
/// The size against which each variable's error is measured in a simulation: the largest value it has had so far, up to its
/// natural size. That size is only an estimate from the equations, and one far too large would silently cost accuracy.
/// </summary>
internal sealed class ErrorScales
{
    // Rounding in the equations is relative to the natural size, so no error much below this share of it can be resolved.
    private const double LeastError = 1e-13;

    // Forcing can inflate the estimate, as t - 1000 does in a pulse of unit width; the equations at the start overrule it by this much at most.
    private const double MostCorrection = 1e-6;

    private readonly double[] inflated;
    private readonly double leastShare;

    public ErrorScales(Model model, double tolerance)
    {
        inflated = model.Field().NaturalScales();
        Natural = model.UsesTime ? [.. model.Freeze(model.TimeName).Field().NaturalScales()
            .Zip(inflated, (atStart, size) => Math.Clamp(atStart, MostCorrection * size, size))] : inflated;
        leastShare = Math.Min(1, LeastError / tolerance);
    }

    public double[] Natural { get; }

    public void Reset(Span<double> scales)
    {
        for (int i = 0; i < scales.Length; i++)
            scales[i] = leastShare * Natural[i];
    }

    public void Visit(ReadOnlySpan<double> state, Span<double> scales)
    {
        for (int i = 0; i < scales.Length; i++)
            scales[i] = Math.Max(scales[i], Math.Min(Math.Abs(state[i]), Natural[i]));
    }

    /// <summary>Falls back on the largest estimates, for a step that has stalled. False if they are in use already.</summary>
    public bool Relax(Span<double> scales)
    {
        bool changes = !scales.SequenceEqual(inflated);
        inflated.CopyTo(scales);
        return changes;
    }
}
