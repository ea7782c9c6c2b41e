namespace Continuation.Simulation;

/// <summary>Measures errors in units of the tolerance, each variable against its own size, so that units do not matter.</summary>
internal sealed class ErrorNorm(double[] scales, double tolerance)
{
    private readonly double[] weights = new double[scales.Length];

    public double Tolerance => tolerance;

    /// <summary>For each variable, the size below which its error is absolute rather than relative.</summary>
    public Span<double> Scales => scales;

    /// <summary>For each variable, the reciprocal of the error it may have.</summary>
    public ReadOnlySpan<double> Weights => weights;

    /// <summary>Takes the sizes of the variables from a state.</summary>
    public void MoveTo(ReadOnlySpan<double> state)
    {
        for (int i = 0; i < weights.Length; i++)
            weights[i] = 1 / (tolerance * Math.Max(Math.Abs(state[i]), scales[i]));
    }

    /// <summary>The largest weighted component, or NaN if there is one.</summary>
    public double Of(ReadOnlySpan<double> vector)
    {
        double largest = 0;
        for (int i = 0; i < weights.Length; i++)
            largest = Math.Max(largest, Math.Abs(vector[i] * weights[i]));
        return largest;
    }
}
