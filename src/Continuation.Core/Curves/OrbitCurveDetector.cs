using Continuation.Cycles.Collocation;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// What the detectors on a curve of cycles or of loops share. Their tests are costly or fragile, so they are taken only at the ends of an
/// accepted step and never shorten one. A point counts if its test passes smoothly through zero, and does so again on a mesh twice as fine.
/// </summary>
internal abstract class OrbitCurveDetector(Corrector corrector) : Detector
{
    public static readonly Cause Unconfirmed = new(
        DiagnosticCode.PointNotLocated,
        Impact.None,
        "Near {place} the test for a point of codimension 2 passes through zero, but a finer mesh does not confirm it, "
        + "so none is listed.");

    // The length of a final bracket, as a part of the step.
    private const double ShortBracket = 1e-4;

    // Across such a bracket a test with a simple zero falls far below this part of its size a step away. At a pole or a jump it does not.
    private const double Vanished = 0.02;

    // Its slopes on the two meshes agree to this factor. Those of a mesh's own error do not.
    private const double SameSlope = 3;

    // How far from where it was the zero is looked for on the finer mesh, as parts of the step.
    private static readonly double[] Reaches = [2e-3, 0.05];

    protected CollocationSystem System => (CollocationSystem)corrector.System;

    public override bool Watches(Bracket bracket) => false;

    public override double Resolution(Bracket bracket, double stepLength) => ShortBracket * stepLength;

    /// <summary>Where the curve crosses another, as under a symmetry, tests turn for that reason.</summary>
    public override IEnumerable<Bracket> Search(Step step) =>
        !step.From.Orientation.Opposes(step.To.Orientation) && TestFor(step) is { } test && test(step.From).Opposes(test(step.To))
            ? Narrow(new(step.From, step.To, step.Frame), test, step).Select(bracket => bracket with { Owner = this })
            : [];

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        TestFunction test = TestFor(step)!;
        double[] u = bracket.Zero(test);
        if (KindAt(bracket.Before, step) is null || !System.Problem.Contains(u))
            yield break;
        if (OnFinerMesh(u, bracket, test, step) is not { } point)
        {
            yield return Unconfirmed.At(new([.. u[^2..]], [], 0));
        }
        else if (KindAt(point, step) is { } kind && System.Problem.Contains(point.U))
        {
            double error = System.Problem.Ranges[0].WidthAt(u[^2]) * (System.Problem.ParameterDistance(u, point.U) + Corrector.StepTolerance);
            yield return new Bifurcation(Describe(kind, point, error), point.U, point.Tangent);
        }
    }

    /// <summary>The test to try across a step, if there is one.</summary>
    protected abstract TestFunction? TestFor(Step step);

    /// <summary>The kind of point, if its defining conditions hold.</summary>
    protected abstract SpecialKind? KindAt(ContinuationPoint point, Step step);

    protected abstract SpecialPoint Describe(SpecialKind kind, ContinuationPoint point, double error);

    /// <summary>The zero near u on a mesh twice as fine, if the test has one there with about the same slope.</summary>
    private ContinuationPoint? OnFinerMesh(double[] u, Bracket bracket, TestFunction test, Step step)
    {
        var (mesh, heading) = ((OrbitFrame)bracket.Frame, bracket.Before.Tangent);
        if (System.FrameAt(u, mesh, bracket.Before.Spectrum) is not { } coarse)
            return null;
        if (System.Remesh(coarse, heading, PiecewiseOrbit.HalvedPositions(mesh.Layout.Intervals)) is not var (fine, direction))
            return null;

        Bracket? Around(OrbitFrame centre, double[] way, double reach) =>
            corrector.Beside(centre.U, centre, way, -reach * step.Length, lenient: true) is { } before
            && corrector.Beside(centre.U, centre, way, reach * step.Length, lenient: true) is { } after
                ? new(before, after, centre)
                : null;
        double Value(ContinuationPoint point) => test(point).InUnitsOf(test(step.From).Log);
        double Rise(Bracket? of) => of is null ? double.NaN : Value(of.After) - Value(of.Before);
        foreach (double reach in Reaches)
        {
            if (Around(fine, direction, reach) is not { } wide || !test(wide.Before).Opposes(test(wide.After)))
                continue;
            double slopeRatio = Rise(wide) / Rise(Around(coarse, heading, reach));
            if (Math.Abs(Math.Log(slopeRatio)) < Math.Log(SameSlope) && Narrow(wide, test, step).FirstOrDefault() is { } narrow)
                return ZeroOf(test, narrow);
        }
        return null;
    }

    /// <summary>By interpolation, since Newton's method may be singular just there.</summary>
    private ContinuationPoint? ZeroOf(TestFunction test, Bracket bracket)
    {
        var (before, after) = (bracket.Before, bracket.After);
        double fraction = SignedLog.ZeroBetween(test(before), test(after));
        double[] tangent = Vectors.Along(before.Tangent, fraction, Vectors.Difference(after.Tangent, before.Tangent));
        var zero = new Solution(bracket.Zero(test), tangent, before.Orientation, before.Error, 0);
        return corrector.Complete(zero, bracket.Frame) ?? corrector.Complete(zero, bracket.Frame, before.Spectrum);
    }

    private IEnumerable<Bracket> Narrow(Bracket wide, TestFunction test, Step step)
    {
        double small = Math.Max(test(step.From).Log, test(step.To).Log) + Math.Log(Vanished);
        var scanner = new BracketScanner(corrector, (piece, _) => Resolution(piece, step.Length), test);
        List<Bracket>? found = scanner.Scan(wide.Before, wide.After, wide.Frame);
        return found?.Where(bracket => test(bracket.Before).Log < small && test(bracket.After).Log < small) ?? [];
    }
}
