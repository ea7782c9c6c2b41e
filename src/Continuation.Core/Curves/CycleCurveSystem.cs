using Continuation.Cycles;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// Cycles in two parameters, with one condition g = 0 on their multipliers. The cycles alone form a surface, so Newton's step
/// is their own correction plus a move within the surface's tangent plane. Only two derivatives of g are needed, and they are
/// taken by differences. No variational unknowns are added, so multipliers of any size are as good as periodic Schur makes them.
/// </summary>
internal sealed class CycleCurveSystem(Problem problem, BranchKind kind) : CycleSystem(problem)
{
    // A difference should change the critical multiplier by far more than its rounding, and by little enough to stay linear.
    // Its step, relative to the amplitude, affects only the rate of convergence and the tangent.
    private const double ClearChange = 1e-8, LinearChange = 1e-4, LeastIncrement = 1e-8, UsualIncrement = 1e-6, GreatestIncrement = 1e-2;

    // A cycle whose last correction was this part of its amplitude has true multipliers, however insensitive the critical one is.
    private const double OnSurface = 1e-7;
    private const int MostCorrections = 4;

    private double[] toSurface = [], along = [], across = [];
    private SignedLog orientation;
    private double logUnit, value, slope;

    public CriticalMultipliers Critical { get; } = new(kind);

    /// <summary>How fast the critical multiplier changes across the curve, at the point last linearised. It vanishes with the amplitude.</summary>
    public double Sensitivity { get; private set; }

    public override bool Linearize(ReadOnlySpan<double> u)
    {
        if (!base.Linearize(u))
            return false;
        if (along.Length != u.Length)
            (toSurface, along, across) = (new double[u.Length], new double[u.Length], new double[u.Length]);
        orientation = base.Kernel(along);
        Kernel(across, 1);
        Vectors.AddScaled(across, -Inner(across, along), along);
        Normalize(across);

        double[] centre = Project(u);
        if (Multipliers(centre) is not { } reading)
            return false;
        SignedLog here = Critical.Condition(reading);
        logUnit = Math.Max(here.Log, Critical.LogGain(reading));
        value = InUnits(here);

        // Only at the extremes of sensitivity does a difference feel the curvature, which a central one cancels.
        double expected = Sensitivity > 0 ? Sensitivity : Amplitude * Amplitude, usual = UsualIncrement * Amplitude;
        double step = Math.Clamp(Math.Clamp(usual, ClearChange / expected, LinearChange / expected), LeastIncrement * Amplitude, GreatestIncrement * Amplitude);
        double Derivative(double[] direction) => step != usual
            ? (Condition(Vectors.Along(centre, step, direction)) - Condition(Vectors.Along(centre, -step, direction))) / (2 * step)
            : (Condition(Vectors.Along(centre, step, direction)) - value) / step;
        double a = Derivative(along), b = Derivative(across);
        slope = double.Hypot(a, b);
        Sensitivity = slope * Math.Exp(logUnit - Critical.LogGain(reading));

        // Turn the basis so that g changes only across the curve.
        for (int i = 0; i < u.Length; i++)
            (along[i], across[i]) = (((b * along[i]) - (a * across[i])) / slope, ((a * along[i]) + (b * across[i])) / slope);
        return slope > 0 && double.IsFinite(slope);
    }

    public override void Evaluate(ReadOnlySpan<double> u)
    {
        base.Evaluate(u);
        value = Condition(Project(u));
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
    public override CycleReading? Examine(ReadOnlySpan<double> u) =>
        base.Examine(u) is { } reading ? reading with { Growth = [], Tests = [Critical.Rotation(reading)] } : null;

    /// <summary>
    /// A multiplier is 1 at a branch point of cycles too. There the surface of cycles is itself singular, so its determinant
    /// is far greater on both sides of the curve. A fold is a regular point of the surface. The system must have been linearised nearby.
    /// </summary>
    public bool IsBranchPoint(double[] u)
    {
        const double MultiplierChange = 0.05, LeastGrowth = 10;
        double LogDeterminant(double offset) => base.Linearize(Vectors.Along(u, offset, across)) ? base.Kernel(new double[u.Length]).Log : double.NaN;
        double step = Math.Min(MultiplierChange / Sensitivity, GreatestIncrement * Amplitude), least = LogDeterminant(0) + Math.Log(LeastGrowth);
        return LogDeterminant(step) > least && LogDeterminant(-step) > least;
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
            if (!(Norm(toSurface) < last) && k > 0)
                break;
            last = Norm(toSurface);
            Vectors.AddScaled(cycle, 1, toSurface);
        }
        toSurface = Vectors.Difference(cycle, u);
        return cycle;
    }

    private CycleReading? Multipliers(double[] u) => Vectors.AllFinite(u) ? base.Examine(u) : null;

    private double Condition(double[] u) => Multipliers(u) is { } reading ? InUnits(Critical.Condition(reading)) : double.NaN;

    private double InUnits(SignedLog g) => g.Sign == 0 ? double.NaN : g.InUnitsOf(logUnit);
}
