using System.Collections.Immutable;
using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Numerics;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// The eigenvalues of the Jacobian at single points of an orbit. No scheme can step over a mode that is fast and does not decay:
/// Gauss maps it to the unit circle and Radau to zero. But a mode far faster than the orbit follows its frozen eigenvalue
/// adiabatically, so the logarithm of its multiplier is ∫ λ dt, to within a term of order one.
/// </summary>
internal sealed class FrozenModes(int n, ImmutableArray<(int Row, int Column)> pattern)
{
    // With |hλ| above this in every interval, a mode is adiabatic, and Radau leaves nothing of it.
    private const double Adiabatic = 200;

    // The integral is taken from one point of each interval.
    private const double QuadratureError = 0.02;

    private readonly EigenvalueSolver solver = new(n);
    private readonly double[] matrix = new double[n * n];

    /// <summary>Whether a mode decays about as fast as it turns.</summary>
    public static bool Decays(Complex z) => z.Real < -z.Magnitude / 2;

    public static double Error(Multiplier estimate) => 1 + (QuadratureError * Math.Abs(estimate.LogModulus));

    /// <summary>Sums the values of hλ of all intervals. Those below a modulus are resolved by any integration.</summary>
    public static Estimate Integrate(List<Complex[]> intervals, double resolved)
    {
        static bool IsUndamped(Complex z) => z.Magnitude > Adiabatic && !Decays(z);
        Complex[][] undamped = [.. intervals.Select(modes => Array.FindAll(modes, IsUndamped))];
        double slowAmplification = intervals.Sum(modes => modes.Where(z => !IsUndamped(z)).Select(z => z.Real).Append(0).Max());
        if (intervals.TrueForAll(modes => Array.TrueForAll(modes, z => z.Magnitude < resolved || Decays(z))))
            return new(null, slowAmplification) { AllDecay = true };
        if (undamped[0].Length == 0 || Array.Exists(undamped, modes => modes.Length != undamped[0].Length))
            return new(null, slowAmplification);
        IEnumerable<Complex> exponents = undamped[0].Select((_, k) => undamped.Aggregate(Complex.Zero, (sum, modes) => sum + modes[k]));
        static Multiplier Exponential(Complex exponent) => new(exponent.Real, Math.IEEERemainder(exponent.Imaginary, Math.Tau));
        return new([.. exponents.Select(Exponential)], slowAmplification);
    }

    /// <summary>The values of hλ near the middle of one of a group's intervals, by falling real part.</summary>
    public Complex[] At(ReadOnlySpan<Stages> jacobian, int lane, double duration, double[] scales)
    {
        for (int e = 0; e < pattern.Length; e++)
        {
            var (row, column) = pattern[e];
            if (column < n)
                matrix[(row * n) + column] = duration * jacobian[e].B[lane];
        }
        return solver.Solve(matrix, n, scales) ?? [];
    }

    /// <summary>What the frozen eigenvalues say of a whole orbit.</summary>
    /// <param name="Undamped">The multipliers of the adiabatic modes that do not decay, if there are some and as many all the way round.</param>
    /// <param name="SlowAmplification">The integral of the fastest growth among the other modes.</param>
    internal sealed record Estimate(Multiplier[]? Undamped, double SlowAmplification)
    {
        /// <summary>Whether every mode that is too fast to be resolved decays.</summary>
        public bool AllDecay { get; init; }
    }
}
