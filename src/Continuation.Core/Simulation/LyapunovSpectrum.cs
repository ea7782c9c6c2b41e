using System.Collections.Immutable;

namespace Continuation;

/// <summary>The mean rates at which solutions near a simulated one part from it, in the model's unit of time.</summary>
public sealed class LyapunovSpectrum
{
    internal LyapunovSpectrum(double start, double end, ImmutableArray<double> exponents, ImmutableArray<double> errors, double meanTrace) =>
        (Start, End, Exponents, Errors, MeanTrace) = (start, end, exponents, errors, meanTrace);

    /// <summary>The time at which the averaging began.</summary>
    public double Start { get; }

    /// <summary>The time at which it ended.</summary>
    public double End { get; }

    /// <summary>One exponent for each variable, in falling order.</summary>
    public ImmutableArray<double> Exponents { get; }

    /// <summary>
    /// The uncertainty of each: twice its standard error over equal parts of the run, plus an estimate of the steps'
    /// error.
    /// </summary>
    public ImmutableArray<double> Errors { get; }

    /// <summary>The time average of the Jacobian's trace, or for a map of ln |det|. The exact exponents add up to it.</summary>
    public double MeanTrace { get; }

    internal LyapunovSpectrum Retimed(Func<double, double> time) =>
        new(time(Start), time(End), Exponents, Errors, MeanTrace);
}
