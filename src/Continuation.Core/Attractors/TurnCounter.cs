namespace Continuation.Attractors;

/// <summary>
/// Counts how often the slowest moving variable goes round, by its rises through the middle of an earlier extent.
/// A burster's spikes are many, but only its bursts tell whether it has settled.
/// </summary>
internal sealed class TurnCounter(Extent earlier, double[] scales)
{
    // A rise leads from so far below the middle to so far above it, as a part of the swing.
    private const double Margin = 0.1;

    private readonly double[] middle = earlier.Centre;
    private readonly int[] rises = new int[scales.Length];
    private readonly bool[] isLow = new bool[scales.Length];

    public void See(ReadOnlySpan<double> state)
    {
        for (int i = 0; i < rises.Length; i++)
        {
            double above = state[i] - middle[i], margin = Margin * earlier.Swing(i);
            if (isLow[i] && above > margin)
                rises[i]++;
            isLow[i] = above < (isLow[i] ? margin : -margin);
        }
    }

    /// <summary>Of the variables that move within an extent. Zero if none does.</summary>
    public int Fewest(Extent extent) =>
        rises.Where((_, i) => extent.Swing(i) >= 2 * Dynamics.LeastSwing * scales[i]).DefaultIfEmpty().Min();
}
