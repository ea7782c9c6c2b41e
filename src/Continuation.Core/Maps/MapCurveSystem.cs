using Continuation.Curves;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>What is watched along a curve of periodic points: the multipliers that are not critical.</summary>
internal sealed record CriticalSpectrum(FloquetSpectrum All, CriticalMultipliers Critical, Multiplier[] Others)
    : Spectrum(MultiplierBounds.SpectrumOf(Others, _ => All.Error).Modes, [])
{
    public static CriticalSpectrum Of(ContinuationPoint point) => (CriticalSpectrum)point.Spectrum;

    /// <summary>All multipliers of a point of a branch or a curve.</summary>
    public static FloquetSpectrum AllOf(ContinuationPoint point) => point.Spectrum as FloquetSpectrum ?? Of(point).All;
}

/// <summary>
/// The periodic points of a map in two parameters, with one condition g = 0 on their multipliers or on a threshold. The points form
/// a surface. A correction first goes onto that, and then along it; so g is differenced in only two directions, whatever the period.
/// </summary>
/// <param name="points">The equations of the surface.</param>
/// <param name="first">The condition at the start.</param>
internal sealed class MapCurveSystem(PeriodicPointSystem points, CriticalMultipliers first) : DefiningSystem
{
    private readonly double[][] plane = [[], []];
    private readonly double[] slopes = new double[2];
    private CriticalPointFrame frame = null!;
    private double[] toSurface = [];
    private double condition;

    public PeriodicPointSystem Points => points;

    /// <summary>The period along a curve of constant period.</summary>
    public double Period { get; init; }

    /// <summary>How fast the condition changed across the curve, where it was last linearised.</summary>
    public double Steepness => Vectors.Length(slopes);

    public BranchKind Kind => first.Kind;

    public override Frame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null) =>
        new CriticalPointFrame(points.Posed, u, spectrum as CriticalSpectrum, (near as CriticalPointFrame)?.Critical ?? first);

    public override bool Linearize(ReadOnlySpan<double> u, Frame frame)
    {
        (this.frame, RoundingLevel) = ((CriticalPointFrame)frame, Math.Max(UsualRounding, 10 * points.Accuracy));
        var residual = new double[u.Length];
        if (!points.Fill(u, residual, linearizes: true) || !Vectors.AllFinite(residual) || !points.Matrix.Factor(this.frame.Scales))
            return false;
        for (int k = 0; k < 2; k++)
        {
            points.Matrix.Kernel(plane[k] = new double[u.Length], k);
            frame.Normalize(Across(plane[k], k));
        }

        double[] onSurface = Project(u, residual);
        double step = Math.Sqrt(points.Accuracy);
        for (int k = 0; k < 2; k++)
            slopes[k] = (Condition(Vectors.Along(onSurface, step, plane[k]), this.frame.Critical) - condition) / step;
        return Vectors.Length(slopes) is > 0 and < double.PositiveInfinity;
    }

    public override void Evaluate(ReadOnlySpan<double> u)
    {
        var residual = new double[u.Length];
        if (points.Fill(u, residual, linearizes: false))
            Project(u, residual);
        else
            condition = double.NaN;
    }

    public override void Correction(Span<double> z)
    {
        toSurface.CopyTo(z);
        for (int k = 0; k < 2; k++)
            Vectors.AddScaled(z, -condition * slopes[k] / Vectors.Dot(slopes, slopes), plane[k]);
    }

    /// <summary>No branch points are sought on these curves, so the orientation is left undefined.</summary>
    public override SignedLog Kernel(Span<double> v)
    {
        Vectors.Along(Vectors.Times(slopes[1], plane[0]), -slopes[0], plane[1]).CopyTo(v);
        frame.Normalize(v);
        return default;
    }

    public override CriticalSpectrum? Examine(double[] u, Frame frame)
    {
        if (points.Examine(u, frame) is not { } all)
            return null;
        CriticalMultipliers critical = ((CriticalPointFrame)frame).Critical.Near(all);
        return new(all, critical, critical.Kind == BranchKind.Isoperiod ? [] : critical.Others(all));
    }

    public override void RandomizeResidual(SeededRandom random) => condition = random.NextSigned();

    /// <summary>A curve of branch points is followed beside them, and each of its points is then carried across.</summary>
    public BranchPoint Describe(ContinuationPoint point, int moreCritical = 0)
    {
        var (u, (all, critical, _)) = (point.U, CriticalSpectrum.Of(point));
        if (critical.Kind == BranchKind.CycleBranchPointCurve && Linearize(u, point.Frame))
        {
            var across = new double[u.Length];
            condition = all.Tests[FloquetSpectrum.FoldTest].InUnitsOf(frame.LogUnit);
            Correction(across);
            u = Vectors.Along(u, 1, across);
            all = points.Examine(u, frame) ?? all;
        }

        return points.Describe(u, all, critical.Count + moreCritical);
    }

    private double Condition(double[] u, CriticalMultipliers critical)
    {
        if (critical.Kind == BranchKind.GrazingCurve)
            return points.Gap(u);
        if (critical.Kind == BranchKind.Isoperiod)
            return Math.Log(points.Posed.DurationOf(u) / Period);
        if (points.Examine(u, frame) is not { } spectrum)
            return double.NaN;
        SignedLog value = critical.Condition(spectrum);
        return double.IsNaN(value.Log) ? double.NaN : value.InUnitsOf(frame.LogUnit);
    }

    /// <summary>Takes the shortest Newton step onto the surface, and evaluates the condition there.</summary>
    private double[] Project(ReadOnlySpan<double> u, double[] residual)
    {
        points.Matrix.Solve(toSurface = Vectors.Times(-1, residual));
        double[] onSurface = Vectors.Along(u, 1, Across(toSurface, 2));
        condition = Condition(onSurface, frame.Critical);
        return onSurface;
    }

    /// <summary>Puts a solution of the scaled equations into the model's units, less its parts along so many directions of the surface.</summary>
    private double[] Across(double[] vector, int directions)
    {
        for (int i = 0; i < vector.Length; i++)
            vector[i] *= frame.Scales[i];
        foreach (double[] direction in plane[..directions])
            Vectors.AddScaled(vector, -frame.Inner(vector, direction), direction);
        return vector;
    }

    private sealed class CriticalPointFrame(MapProblem posed, double[] u, CriticalSpectrum? spectrum, CriticalMultipliers near) : PeriodicFrame(posed, u)
    {
        public CriticalMultipliers Critical { get; } = spectrum?.Critical ?? near;

        /// <summary>Large multipliers would make the condition overflow.</summary>
        public double LogUnit { get; } = spectrum?.Others.Sum(other => Math.Max(0, other.LogModulus)) ?? 0;
    }
}
