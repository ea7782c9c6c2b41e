using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The frame of a cycle on a curve.</summary>
/// <param name="problem">The problem.</param>
/// <param name="u">The cycle's unknowns.</param>
/// <param name="critical">Which multipliers are the critical ones here.</param>
/// <param name="sensitivity">How fast they change across the curve, or 0 if that is not known. It vanishes with the amplitude.</param>
internal sealed class CriticalFrame(Problem problem, double[] u, CriticalMultipliers critical, double sensitivity = 0) : OrbitFrame(problem, u)
{
    public CriticalMultipliers Critical => critical;

    public double Sensitivity => sensitivity;
}

/// <summary>
/// Cycles in two parameters, with one condition g = 0 on their multipliers. The cycles alone form a surface, so Newton's step
/// is their own correction plus a move within the surface's tangent plane. Only two derivatives of g are needed, and they are
/// taken by differences. No variational unknowns are added, so multipliers of any size are as good as periodic Schur makes them.
/// </summary>
internal sealed class CycleCurveSystem(Problem problem, BranchKind kind) : CycleSystem(problem)
{
    /// <summary>The index of <see cref="CriticalMultipliers.Rotation"/> among the tests.</summary>
    public const int RotationTest = 0;

    // A difference should change the critical multiplier by far more than its rounding.
    private const double ClearChange = 1e-8;

    // But by little enough to stay linear.
    private const double LinearChange = 1e-4;

    // Its step, relative to the amplitude, affects only the rate of convergence and the tangent.
    private const double LeastIncrement = 1e-8, UsualIncrement = 1e-6, GreatestIncrement = 1e-2;

    // A cycle whose last correction was this part of its amplitude has true multipliers, however insensitive the critical one is.
    private const double OnSurface = 1e-7;
    private const int MostCorrections = 4;

    private double[] toSurface = [], along = [], across = [];
    private SignedLog orientation;
    private double logUnit, value, slope, sensitivity;
    private CriticalFrame? factoredIn;

    public BranchKind Kind => kind;

    private CriticalMultipliers Critical => factoredIn!.Critical;

    private double Amplitude => factoredIn!.Amplitude;

    public override CriticalFrame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null)
    {
        CriticalMultipliers critical = (near as CriticalFrame)?.Critical ?? new(kind);
        return new(Problem, u, spectrum is FloquetSpectrum multipliers ? critical.Near(multipliers) : critical, near is null ? 0 : sensitivity)
        {
            Symmetry = (near as OrbitFrame)?.Symmetry,
        };
    }

    public override bool Linearize(ReadOnlySpan<double> u, Frame frame)
    {
        factoredIn = (CriticalFrame)frame;
        if (!base.Linearize(u, frame))
            return false;
        if (along.Length != u.Length)
            (toSurface, along, across) = (new double[u.Length], new double[u.Length], new double[u.Length]);
        orientation = TangentPlane(factoredIn, along, across);

        double[] centre = Project(u);
        if (Multipliers(centre) is not { } spectrum)
            return false;
        SignedLog here = Critical.Condition(spectrum);
        logUnit = Math.Max(here.Log, Critical.LogGain(spectrum));
        value = InUnits(here);

        // Only at the extremes of sensitivity does a difference feel the curvature, which a central one cancels.
        double expected = sensitivity > 0 ? sensitivity : Amplitude * Amplitude, usual = UsualIncrement * Amplitude;
        double suitable = Math.Clamp(usual, ClearChange / expected, LinearChange / expected);
        double step = Math.Clamp(suitable, LeastIncrement * Amplitude, GreatestIncrement * Amplitude);
        double Beside(double offset, double[] direction) => Condition(ExamineBeside(Vectors.Along(centre, offset, direction), factoredIn));
        double Derivative(double[] direction) =>
            step != usual ? (Beside(step, direction) - Beside(-step, direction)) / (2 * step) : (Beside(step, direction) - value) / step;
        double a = Derivative(along), b = Derivative(across);
        slope = double.Hypot(a, b);
        sensitivity = slope * Math.Exp(logUnit - Critical.LogGain(spectrum));

        // Turn the basis so that g changes only across the curve.
        for (int i = 0; i < u.Length; i++)
            (along[i], across[i]) = (((b * along[i]) - (a * across[i])) / slope, ((a * along[i]) + (b * across[i])) / slope);
        return slope > 0 && double.IsFinite(slope);
    }

    public override void Evaluate(ReadOnlySpan<double> u)
    {
        base.Evaluate(u);
        value = Condition(Multipliers(Project(u)));
    }

    public override void Correction(Span<double> z)
    {
        toSurface.CopyTo(z);
        Vectors.AddScaled(z, -value / slope, across);
    }

    /// <summary>The orientation turns with the gradient of g, which shows up a step that has jumped to a neighbouring curve.</summary>
    public override SignedLog Kernel(Span<double> v)
    {
        along.CopyTo(v);
        return orientation * new SignedLog(1, logUnit + Math.Log(slope));
    }

    /// <summary>No mode is counted, since one is always neutral. The only test is that of <see cref="CriticalMultipliers.Rotation"/>.</summary>
    public override FloquetSpectrum? Examine(double[] u, Frame frame) =>
        base.Examine(u, frame) is { } spectrum ? spectrum with { Modes = [], Tests = [((CriticalFrame)frame).Critical.Rotation(spectrum)] } : null;

    /// <summary>
    /// A multiplier is 1 at a branch point of cycles too. There the surface of cycles is itself singular, so its determinant
    /// is far greater on both sides: across the curve, or along it where it only crosses the branch points. A fold is a regular point of the surface.
    /// </summary>
    public bool IsBranchPoint(double[] u, CriticalFrame frame, bool alongCurve = false)
    {
        const double MultiplierChange = 0.05, LeastGrowth = 10;
        if (!Linearize(u, frame))
            return false;
        double LogDeterminant(double offset) =>
            base.Linearize(Vectors.Along(u, offset, alongCurve ? along : across), frame) ? base.Kernel(new double[u.Length]).Log : double.NaN;
        double step = Math.Min(alongCurve ? double.PositiveInfinity : MultiplierChange / sensitivity, GreatestIncrement * Amplitude);
        double least = LogDeterminant(0) + Math.Log(LeastGrowth);
        return LogDeterminant(step) > least && LogDeterminant(-step) > least;
    }

    /// <summary>The branch point beside a point of its offset curve, or that point itself if the step to it fails.</summary>
    public ContinuationPoint OntoBranchPoint(ContinuationPoint point)
    {
        if (!Linearize(point.U, point.Frame) || Multipliers(point.U) is not { } near)
            return point;
        double[] u = Vectors.Along(point.U, -InUnits(near.Tests[FloquetSpectrum.FoldTest]) / slope, across);
        return Vectors.AllFinite(u) && Examine(u, point.Frame) is { } spectrum
            ? point with { U = u, Spectrum = spectrum, Frame = FrameAt(u, point.Frame) }
            : point;
    }

    /// <summary>The cycle nearest to the orbit just evaluated, by the last Jacobian: only a true cycle has meaningful multipliers.</summary>
    private double[] Project(ReadOnlySpan<double> u)
    {
        double[] cycle = u.ToArray();
        double last = double.PositiveInfinity;
        for (int k = 0; k < MostCorrections && last > OnSurface * Amplitude; k++)
        {
            if (k > 0)
                base.Evaluate(cycle);
            base.Correction(toSurface);
            if (!(factoredIn!.Norm(toSurface) < last) && k > 0)
                break;
            last = factoredIn.Norm(toSurface);
            Vectors.AddScaled(cycle, 1, toSurface);
        }
        toSurface = Vectors.Difference(cycle, u);
        return cycle;
    }

    private FloquetSpectrum? Multipliers(double[] u) => Vectors.AllFinite(u) ? base.Examine(u, factoredIn!) : null;

    private double Condition(FloquetSpectrum? spectrum) => spectrum is null ? double.NaN : InUnits(Critical.Condition(spectrum));

    private double InUnits(SignedLog g) => g.Sign == 0 ? double.NaN : g.InUnitsOf(logUnit);
}
