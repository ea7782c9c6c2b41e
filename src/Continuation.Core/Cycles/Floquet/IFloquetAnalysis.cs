using Continuation.Cycles.Collocation;

namespace Continuation.Cycles.Floquet;

/// <summary>Computes the multipliers of a collocation solution.</summary>
internal interface IFloquetAnalysis
{
    /// <summary>Null if the variational equation is not finite.</summary>
    FloquetSpectrum? Examine(ReadOnlySpan<double> u, OrbitFrame frame, double[] scales);

    /// <summary>The same for a small perturbation of the orbit last examined, as in a difference quotient.</summary>
    FloquetSpectrum? ExamineBeside(ReadOnlySpan<double> u, OrbitFrame frame) => Examine(u, frame, frame.Scales);
}
