using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Detectors;

/// <summary>
/// What the detectors on a branch of cycles share. They go by the multipliers alone: on a canard or near a homoclinic orbit the tangent's
/// parameter component is noise. Brackets on the branch's own mesh only separate and name; finer meshes locate and confirm.
/// </summary>
internal abstract class CycleDetector(Problem problem, CycleRefiner refiner) : Detector
{
    public static readonly Cause Inseparable = Cause.Remark(
        "A fold and a period doubling lie too close together to separate: one multiplier changes sign between huge values.");

    public static readonly Cause TooSteep = Cause.Remark("A multiplier passes the unit circle here too fast to be caught on it.");

    public static readonly Cause NotRefined = new(DiagnosticCode.Inexact, Impact.None, "The point at {place} is not confirmed on a finer mesh.");

    public static readonly Cause PoorMultipliers = new(
        DiagnosticCode.Inexact, Impact.None, "Unsure: at {place} the multipliers are inaccurate even on the finest mesh.");

    public static readonly Cause StillMoving = new(DiagnosticCode.Inexact, Impact.None, "The value {place} still moved on the finest mesh.");

    public static readonly Cause Artefact = new(
        DiagnosticCode.PointNotLocated, Impact.None, "Near {place} a multiplier seemed to cross the unit circle, but a finer mesh does not confirm it.");

    /// <summary>A multiplier whose logarithm is within this of the critical one has been caught on the unit circle.</summary>
    protected const double OnCircle = 0.5;

    /// <summary>At a branch point a multiplier's logarithm is within this of zero; with a greater defect it is not known to be.</summary>
    protected const double NearOne = 0.1;

    /// <summary>The bracket for changes that must be told apart, as a part of the step.</summary>
    protected const double CompoundBracket = 1e-5;

    // The bracket for a single change.
    private const double SimpleBracket = 2e-3;

    // A point with a greater error, relative to the range, carries a note.
    private const double Doubtful = 1e-6;

    // A point whose period still moves by this part on the finest mesh belongs to the mesh.
    private const double MeshDependent = 1e-4;

    // Two fine locations of one point agree to this.
    private const double SamePoint = 1e-6;

    // Samples of the point's orbit in each interval of the branch's own mesh.
    private const int Samples = 4;

    private BranchPoint? last;

    /// <summary>Whether Newton's method is singular at the point.</summary>
    protected virtual bool IsSingular => false;

    public override double Resolution(Bracket bracket, double stepLength) => stepLength * (bracket.IsSimple ? SimpleBracket : CompoundBracket);

    public sealed override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        // Only where a huge multiplier changes sign, which flips two tests, can it pass the circle too fast to be caught on it.
        bool isSteep = step.Brackets.Any(other => other.Flips(FloquetSpectrum.FoldTest))
            && step.Brackets.Any(other => other.Flips(FloquetSpectrum.FlipTest));
        TestFunction test = Test(bracket, step);
        CycleRefiner.Zero? zero = refiner.Locate(bracket, test, step.Length, IsSingular);
        bool isCritical = zero is not null && IsCritical(zero.Spectrum)
            && (zero.Error is not null || (step.From.Spectrum.IsClear && step.To.Spectrum.IsClear));

        // Where the parameter has stopped, as on a canard, only the period shows that each mesh puts the change of sign elsewhere.
        if (zero is not { Spectrum.MeshDefect: <= FloquetSpectrum.UselessDefect }
            || !(isCritical || (isSteep && !IsSingular && zero.PeriodMoved < MeshDependent)))
        {
            return bracket.CountChange == 0 ? [] : [Artefact.At(CycleSystem.Describe(bracket.Before, withOrbit: false))];
        }

        SpecialKind kind = Kind(zero, bracket);
        int samples = Math.Max(1, Samples * ((OrbitFrame)bracket.Frame).Layout.Intervals / zero.Frame.Layout.Intervals);
        BranchPoint point = CycleSystem.ToPoint(zero.Frame, zero.Spectrum, samples, Math.Max(1, Math.Abs(bracket.CountChange)));
        point = point with { UnstableDimension = bracket.CrossingMode };

        // A finer mesh may lose the bounds of a large model's other modes. They are clear at the stable end of the step.
        static bool IsStable(ContinuationPoint end) => end.Spectrum is { IsClear: true, Unstable: 0 };
        if (point.Stability == Stability.Undecided && step.Brackets.Count == 1 && (IsStable(step.From) || IsStable(step.To)))
            point = point with { Stability = Stability.Stable };

        // Noise on the branch's own mesh can lead two brackets to one point on the finer one.
        bool isRepeat = last is not null && Signature.BetweenCycles(point, last, problem.Plain ?? problem) < SamePoint;
        last = point;
        if (isRepeat || !problem.Contains(zero.Frame.U))
            return [];
        double error = zero.Error ?? Math.Abs(bracket.After.U[^1] - bracket.Before.U[^1]) + (Doubtful * problem.Ranges[0].Width);
        var special = new SpecialPoint(kind, point, error)
        {
            Period = point.Cycle!.Period,
            Criticality = isCritical && !problem.LocatesRoughly && kind is SpecialKind.PD or SpecialKind.NS
                ? refiner.CriticalityAt(zero, new(problem, bracket.Zero(test)), kind)
                : null,
        };
        var (place, tangent) = InModelVariables(bracket.Zero(test), bracket.Before.Tangent);
        bool isSymmetric = zero.Frame.Symmetry is not null;
        return [new Bifurcation(special, place, tangent) { Remarks = [.. Remarks(bracket, zero, isCritical)], IsSymmetric = isSymmetric }];
    }

    protected abstract TestFunction Test(Bracket bracket, Step step);

    /// <summary>The defining condition: whether a multiplier is where this kind of point has it.</summary>
    protected abstract bool IsCritical(FloquetSpectrum spectrum);

    protected abstract SpecialKind Kind(CycleRefiner.Zero zero, Bracket bracket);

    /// <summary>A cycle and its tangent with no variable in logarithms.</summary>
    private (double[] U, double[] Tangent) InModelVariables(double[] u, double[] tangent)
    {
        const double Increment = 1e-6;
        if (problem.Plain is null)
            return (u, tangent);
        double[] Convert(double[] orbit) => new OrbitFrame(problem, orbit).InModelVariables().U;
        double[] plain = Convert(u), ahead = Convert(Vectors.Along(u, Increment, tangent));
        return (plain, Vectors.Times(1 / Increment, Vectors.Difference(ahead, plain)));
    }

    private IEnumerable<Cause> Remarks(Bracket bracket, CycleRefiner.Zero zero, bool isCritical)
    {
        if (bracket.Flips(FloquetSpectrum.FoldTest) && bracket.Flips(FloquetSpectrum.FlipTest))
            yield return Inseparable;
        else if (!isCritical)
            yield return TooSteep;

        if (zero.Error is null)
            yield return NotRefined;
        else if (zero.Spectrum.MeshDefect > NearOne)
            yield return PoorMultipliers;
        else if (zero.Error > Doubtful * problem.Ranges[0].Width)
            yield return StillMoving;
    }
}
