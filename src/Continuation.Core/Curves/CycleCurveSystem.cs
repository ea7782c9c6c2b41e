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
    // The step of the differences, relative to the amplitude. It affects only the rate of convergence and the tangent.
    private const double Increment = 1e-6;

    private double[] toSurface = [], along = [], across = [];
    private double logUnit, value, slope;

    public CriticalMultipliers Critical { get; } = new(kind);

    public override bool Linearize(ReadOnlySpan<double> u)
    {
        if (!base.Linearize(u))
            return false;
        if (along.Length != u.Length)
            (toSurface, along, across) = (new double[u.Length], new double[u.Length], new double[u.Length]);
        Kernel(along, 0);
        Kernel(across, 1);
        Vectors.AddScaled(across, -Inner(across, along), along);
        Normalize(across);

        // Multipliers mean most on a true cycle, so g is taken where the cycle's own correction leads.
        base.Correction(toSurface);
        double[] centre = Vectors.Along(u, 1, toSurface);
        double step = Increment * Amplitude;
        SignedLog here = Condition(centre), first = Condition(Vectors.Along(centre, step, along)), second = Condition(Vectors.Along(centre, step, across));
        logUnit = Math.Max(here.Log, Math.Max(first.Log, second.Log));
        value = InUnits(here);
        double a = (InUnits(first) - value) / step, b = (InUnits(second) - value) / step;
        slope = double.Hypot(a, b);

        // Turn the basis so that g changes only across the curve.
        for (int i = 0; i < u.Length; i++)
            (along[i], across[i]) = (((b * along[i]) - (a * across[i])) / slope, ((a * along[i]) + (b * across[i])) / slope);
        return slope > 0;
    }

    public override void Evaluate(ReadOnlySpan<double> u)
    {
        base.Evaluate(u);
        base.Correction(toSurface);
        value = InUnits(Condition(Vectors.Along(u, 1, toSurface)));
    }

    public override void Correction(Span<double> z)
    {
        toSurface.CopyTo(z);
        Vectors.AddScaled(z, -value / slope, across);
    }

    /// <summary>The orientation is left undefined: curves of cycles are not switched at their branch points.</summary>
    public override SignedLog Kernel(Span<double> v)
    {
        along.CopyTo(v);
        return default;
    }

    /// <summary>No mode is counted, since one is always neutral. The only test is that of <see cref="CriticalMultipliers.Rotation"/>.</summary>
    public override CycleReading? Examine(ReadOnlySpan<double> u) =>
        base.Examine(u) is { } reading ? reading with { Growth = [], Tests = [Critical.Rotation(reading)] } : null;

    private SignedLog Condition(double[] u) => Vectors.AllFinite(u) && base.Examine(u) is { } reading ? Critical.Condition(reading) : default;

    private double InUnits(SignedLog g) => g.Sign == 0 ? double.NaN : g.InUnitsOf(logUnit);
}
