using System.Collections.Immutable;
using System.Numerics;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Floquet;

/// <summary>The stability of a cycle.</summary>
/// <param name="Multipliers">The non-trivial multipliers, by falling modulus.</param>
/// <param name="Bounds">Their logarithms, with error bounds.</param>
/// <param name="MeshDefect">How far the trivial multiplier's logarithm is from zero. A finer mesh lessens it.</param>
/// <param name="Error">The error to report: also from Liouville's formula and from rounding, relative where the logarithms exceed 1.</param>
internal sealed record FloquetSpectrum(ImmutableArray<Multiplier> Multipliers, Mode[] Bounds, double MeshDefect, double Error)
    : Spectrum(Bounds, [Characteristic(Multipliers, 1), Characteristic(Multipliers, -1)])
{
    /// <summary>The indices of det(M - I) and det(M + I) among the tests.</summary>
    public const int FoldTest = 0, FlipTest = 1;

    /// <summary>With the trivial multiplier's logarithm off by this much, the others near the unit circle say nothing.</summary>
    public const double UselessDefect = 0.5;

    public static readonly Cause RoundingDecides = new(
        DiagnosticCode.StabilityUndecided,
        Impact.IfNotUnstable,
        "Near {place} rounding decides the multipliers, so stability is undecided and no bifurcations are sought.");

    // A bound is so many times the measured defect.
    private const double Safety = 3;

    // The corrector's tolerance.
    private const double LeastError = 1e-8;

    // A logarithm that is bounded by this counts as zero. A larger one's sign is followed even on a poor mesh, since a finer one checks it.
    private const double Negligible = 1e-4;

    // Rounding moves the logarithm of a true multiplier by about 1e-12, and that of noise by about 1.
    private const double MostNoise = 0.02;

    // Beyond e to this power, adding 1 changes nothing.
    private const double LogOfHuge = 40;

    /// <summary>An estimate of the relative error of the period, at the cycle's parameter value.</summary>
    public double PeriodError { get; init; }

    /// <summary>The same across the branch, which a steep branch does not enlarge.</summary>
    public double BranchError { get; init; }

    /// <summary>Whether rounding decides a multiplier that matters.</summary>
    public bool IsNoisy { get; private init; }

    /// <summary>The logarithm of the positive multiplier nearest to 1, or infinity if there is none.</summary>
    public double NearestToOne => Multipliers.Where(multiplier => Math.Abs(multiplier.Argument) < 1)
        .Select(multiplier => multiplier.LogModulus).Append(double.PositiveInfinity).MinBy(Math.Abs);

    public override Cause? WhyUndecided => IsNoisy ? RoundingDecides : null;

    // A real multiplier that crosses the circle changes the sign of a test.
    private Complex[] ComplexExponents =>
        [.. Multipliers.Where(m => m.Argument is > 0 and < Math.PI).Select(m => new Complex(m.LogModulus, m.Argument))];

    public static FloquetSpectrum Of(ContinuationPoint point) => (FloquetSpectrum)point.Spectrum;

    public static Mode Bound(double log, double defect) => new(log, Math.Max(LeastError, Safety * defect), Negligible);

    /// <summary>In the plane the one multiplier is Liouville's. It needs a finer mesh only if its own sign is in doubt.</summary>
    public static FloquetSpectrum Planar(double divergence, double defect) =>
        new([new(divergence, 0)], [Bound(divergence, defect)], 0, defect / Math.Max(1, Math.Abs(divergence)));

    public static void Sort(Multiplier[] multipliers) =>
        Array.Sort(multipliers, static (a, b) =>
            a.LogModulus != b.LogModulus ? b.LogModulus.CompareTo(a.LogModulus) : b.Argument.CompareTo(a.Argument));

    /// <summary>The distance, in logarithms, from a point of the unit circle to the nearest multiplier.</summary>
    public double DistanceFrom(double argument) => Multipliers.Min(m => double.Hypot(m.LogModulus, Math.Abs(m.Argument) - argument));

    public override double Noise(int mode) => double.IsFinite(Modes[mode].Error) ? Math.Min(Modes[mode].Error, Negligible) : double.PositiveInfinity;

    /// <summary>
    /// A weakly damped complex pair turns with no change of modulus, meets on the real axis, and one of the two may leave
    /// the circle and come back: a resonance tongue, which is about as wide as the damping. So a pair that heads for 1 or -1
    /// covers only part of its distance.
    /// </summary>
    public override double SafeSteps(Spectrum earlier)
    {
        const double WeakDamping = 0.3;
        const double Approach = 0.7;

        // Without damping, resonances are passed at this distance.
        const double Nearest = 1e-3;
        double steps = double.PositiveInfinity;
        Complex[] before = ((FloquetSpectrum)earlier).ComplexExponents;
        foreach (Complex pair in ComplexExponents.Where(exponent => before.Length > 0 && exponent.Real is < 0 and > -WeakDamping))
        {
            double turn = pair.Imaginary - before.MinBy(other => (other - pair).Magnitude).Imaginary;
            double distance = double.Hypot(pair.Real, turn > 0 ? Math.PI - pair.Imaginary : pair.Imaginary);
            steps = Math.Min(steps, Approach * Math.Max(Nearest, distance) / Math.Abs(turn));
        }
        return steps;
    }

    public override bool LosesMode(Spectrum later) => LosesMode(ComplexExponents, ((FloquetSpectrum)later).ComplexExponents);

    /// <summary>
    /// Takes in a second computation that differs only in its rounding. An orbit that damps a mode below the rounding of the others,
    /// and then amplifies what is left, has a multiplier of noise on every mesh.
    /// </summary>
    public FloquetSpectrum ComparedWith(FloquetSpectrum? other)
    {
        double[] noise = [.. Multipliers.Select((multiplier, k) => other?.Discrepancy(multiplier, k) ?? double.PositiveInfinity)];
        Mode[] bounds = [.. Bounds.Select((mode, k) => noise[k] > MostNoise ? mode with { Error = double.PositiveInfinity } : mode)];
        return this with { Bounds = bounds, Modes = bounds, Error = Math.Max(Error, noise.Max()), IsNoisy = noise.Max() > MostNoise };
    }

    /// <summary>For multipliers that could not be resolved. Only adiabatic estimates stand, and what Liouville's formula proves.</summary>
    public FloquetSpectrum WithoutBounds(double divergence, int estimated)
    {
        Mode[] bounds = [.. Bounds.Select((mode, k) => k < estimated && mode.Growth > 0 ? mode : mode with { Error = double.PositiveInfinity })];
        if (divergence > 1 && !bounds[0].IsClear)
            bounds[0] = Bound(Math.Max(bounds[0].Growth, divergence / bounds.Length), 0);
        return this with { Bounds = bounds, Modes = bounds, Error = Math.Max(Error, 1) };
    }

    /// <summary>det(M - at I), with a sign that does not depend on how many small multipliers are left out: it is that of -at where all are small.</summary>
    public static SignedLog Characteristic(ImmutableArray<Multiplier> multipliers, double at)
    {
        SignedLog product = new(-Math.Sign(at), 0);
        foreach (var (log, argument) in multipliers)
        {
            double modulus = Math.Exp(Math.Min(log, LogOfHuge));
            double factor = argument is 0 or Math.PI
                ? Math.Sign(at) * (at - (argument == 0 ? modulus : -modulus))
                : double.Hypot((modulus * Math.Cos(argument)) - at, modulus * Math.Sin(argument));
            product *= SignedLog.Of(factor) * new SignedLog(1, Math.Max(0, log - LogOfHuge));
        }
        return product;
    }

    /// <summary>How far another computation's multiplier of some rank is from this one's, in logarithms. Zero if both are small.</summary>
    private double Discrepancy(Multiplier other, int rank)
    {
        if (rank >= Multipliers.Length || !(Math.Max(other.LogModulus, Multipliers[rank].LogModulus) > -1))
            return 0;

        // Multipliers of nearly equal modulus may come in either order.
        double log = Multipliers[rank].LogModulus;
        double angle = Multipliers.Where(m => Math.Abs(m.LogModulus - log) < MostNoise).Min(m => Math.Abs(other.Argument - m.Argument));
        return double.Hypot(other.LogModulus - log, angle);
    }
}
