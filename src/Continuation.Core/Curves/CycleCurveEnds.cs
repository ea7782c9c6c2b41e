using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The ends of a curve of cycles at an orbit of infinite period.</summary>
internal sealed class CurveLimit(Problem problem) : OrbitLimit
{
    public static readonly Cause AtLoop = Cause.Remark("Beyond {place} the curve cannot be told from a curve of homoclinic orbits.");

    public static readonly Cause AtFold = Cause.Remark("Near {place} the period grows without bound, at a fold of equilibria.");

    // So near a saddle, relative to the amplitude, a cycle's parameters are those of the homoclinic orbit to about as many digits.
    private const double AtSaddle = 1e-6;

    // The same for a curve that can go no further.
    private const double NearSaddle = 0.02;

    private readonly VectorField field = problem.NewField();
    private readonly FoldArrival fold = new(problem, AtFold);

    public override Ending? Identify(ContinuationPoint point, PeriodHistory history, bool isStuck)
    {
        var frame = OrbitFrame.Of(point);
        if (frame.Slowest() is not (var interval, < UnboundedPeriod.Dwelling))
            return null;
        double[] slowest = frame.Orbit.MeshPoint(interval);
        field.SetFree(frame.Orbit.Parameters);
        if (new RootFinder(field, frame.Scales).Find(slowest) is not { } saddle || !(frame.Nearness(saddle, slowest) < (isStuck ? NearSaddle : AtSaddle)))
            return fold.At(frame, slowest, history.Frequency, isStuck);
        var loop = new BranchPoint([.. frame.Orbit.Parameters], [.. saddle], 0) { Cycle = frame.Describe(0) };
        double[] fromSaddle = frame.Orbit.StartingAt(interval);
        return AtLoop.Explains(EndReason.Homoclinic) with { Loop = new(new(SpecialKind.HC, loop, 0), fromSaddle[..^1], []) };
    }
}

/// <summary>Ends a torus curve where its critical multipliers turn real. Beyond, they are a neutral saddle's and make no bifurcation.</summary>
internal sealed class StrongResonance(CycleCurveSystem system) : EndRule
{
    public static readonly Cause TurnsReal = new(
        DiagnosticCode.PointNotLocated,
        Stakes.None,
        "At {place} the critical multipliers turn real, as at a 1:1 or 1:2 resonance, but a finer mesh does not confirm such a point.");

    public override Ending? Meet(Bifurcation mark) =>
        system.Kind == BranchKind.TorusCurve && mark.Kind is SpecialKind.R1 or SpecialKind.R2 ? Ending.At(EndReason.Joined, mark) : null;

    /// <summary>The end where the point itself has not been confirmed. That is tried first, so this comes just after.</summary>
    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
    {
        const double JustAfter = 1e-3;
        if (step.Brackets.FirstOrDefault(bracket => bracket.Owner is null && bracket.Flips(0)) is not { } resonance)
            return null;
        double[] u = resonance.Zero(Bracket.ByTest(0));
        ContinuationPoint last = system.Examine(u, step.Frame) is { } spectrum
            ? resonance.Before with { U = u, Spectrum = spectrum, Frame = system.FrameAt(u, step.Frame) }
            : resonance.Before;
        return (TurnsReal.Explains(EndReason.Joined) with { Last = CycleCurve.Describe(last, withOrbit: true) }, step.FractionAt(resonance) + JustAfter);
    }
}

/// <summary>A curve of branch points may run close beside one of folds. A step that lands on it shows as a collapse of the orientation.</summary>
internal sealed class SlipGuard(CycleCurveSystem system) : EndRule
{
    public static readonly Cause Merges = new(
        DiagnosticCode.Degenerate, Stakes.Nearby, "Beyond {place} the curve cannot be told from one of branch points of cycles.");

    // The fall in the orientation's logarithm that raises the question.
    private const double Collapse = 1.5;

    // Each halves the step.
    private const int MostSlips = 10;

    private int slips;
    private bool hasSlipped;

    public override bool Allows(ContinuationPoint from, ContinuationPoint to)
    {
        hasSlipped = to.Orientation.Log < from.Orientation.Log - Collapse && !PrecisionLimit.HasHugeMultiplier(FloquetSpectrum.Of(to).Multipliers)
            && system.IsBranchPoint(to.U, (CriticalFrame)from.Frame);
        slips = hasSlipped ? slips + 1 : 0;
        return slips is 0 or > MostSlips;
    }

    public override Ending? Check(Step step) => hasSlipped ? Merges.End() : null;

    public override Ending? Explain(ContinuationPoint last) => hasSlipped ? Merges.End() : null;
}

/// <summary>The ends of a curve of cycles where double precision no longer finds the critical multiplier.</summary>
internal sealed class PrecisionLimit(bool isDoubled) : EndRule
{
    public static readonly Cause Insensitive = new(
        DiagnosticCode.PrecisionLost,
        Stakes.Nearby,
        "Beyond {place} the critical multiplier changes too little across the curve for double precision to place it.");

    public static readonly Cause Swamped = new(
        DiagnosticCode.PrecisionLost, Stakes.Here, "Beyond {place} the multipliers exceed 1e10, and double precision no longer finds the critical one.");

    public static readonly Cause Coincides = new(
        DiagnosticCode.Degenerate,
        Stakes.Here,
        "Beyond {place} the curve cannot be told from those beside it: its multiplier moves visibly within the accuracy of a point.");

    public static readonly Cause DoubledCurveLeft = new(
        DiagnosticCode.BudgetSpent, Stakes.Here, "Stopped at {place}: curves of doubled cycles are followed until a multiplier exceeds 1e10.");

    // Rounding can stop a curve whose critical multiplier changes this slowly across it.
    private const double FaintSensitivity = 1e-3;

    // A critical multiplier this far from its place, in logarithms, after Newton's method has converged.
    private const double FarOff = 1e-3;

    // That of 1e10.
    private const double LogOfHuge = 23;

    public static bool HasHugeMultiplier(IEnumerable<Multiplier> multipliers) => multipliers.Any(multiplier => multiplier.LogModulus > LogOfHuge);

    public override Ending? Check(Step step) => isDoubled && HasHugeMultiplier(FloquetSpectrum.Of(step.To).Multipliers) ? DoubledCurveLeft.End() : null;

    public override Ending? Explain(ContinuationPoint last) =>
        ((CriticalFrame)last.Frame).Sensitivity < FaintSensitivity ? Insensitive.End()
        : HasHugeMultiplier(FloquetSpectrum.Of(last).Multipliers) ? Swamped.End()
        : FloquetSpectrum.Of(last).DistanceFrom(((CriticalFrame)last.Frame).Critical.Argument) > FarOff ? Coincides.End()
        : null;
}
