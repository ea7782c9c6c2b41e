using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Identity;

/// <summary>
/// Proves that a step passes through a known point, by correcting onto the branch until the two agree. The point may be
/// one of the branch's own, another branch's or a seed.
/// </summary>
internal sealed class PassageFinder(Corrector corrector, Func<ContinuationPoint, bool, BranchPoint> describe, Signature signature)
{
    // A point of a step is no further from its two ends, together, than this many times their distance.
    private const double LongestWayRound = 1.5;

    private const int MostSecantSteps = 8;

    private readonly PeriodicCopies copies = new(signature.Problem);
    private readonly Dictionary<BranchPoint, double[]> signatures = new(ReferenceEqualityComparer.Instance);

    public Signature Signature => signature;

    /// <summary>The part of the step after which it reaches a point that it is expected to, or a shifted copy of it; and which it is.</summary>
    public (double Fraction, BranchPoint Reached)? Reaches(Step step, BranchPoint from, BranchPoint to, BranchPoint target)
    {
        double[] start = Remembered(from), end = Remembered(to);
        if (Find(step, start, end, Remembered(target), signature.Same) is var (fraction, probe) && IsInPhase(probe, target))
            return (fraction, target);
        return copies.Beside(target, from, to) is { } copy && Find(step, start, end, signature.Of(copy), signature.Same) is var (later, _)
            ? (later, copy)
            : null;
    }

    /// <summary>The same for a point among many, which needs closer agreement, and a cycle through the same state.</summary>
    public double? Proves(Step step, double[] from, double[] to, BranchPoint target) =>
        Find(step, from, to, signature.Of(target), signature.Proof(target)) is var (fraction, point) && point.Frame.Visits(target.State.AsSpan())
            ? fraction
            : null;

    /// <summary>Signatures are cached, since each step of a curve is searched for hundreds of seeds.</summary>
    private double[] Remembered(BranchPoint point) =>
        signatures.TryGetValue(point, out double[]? known) ? known : signatures[point] = signature.Of(point);

    /// <summary>Rotations that differ only in their phase against a clock, or against each other, have one signature.</summary>
    private bool IsInPhase(ContinuationPoint probe, BranchPoint target) => signature.Problem.Model.Reading?.Circles is not [_, _, ..]
        || target.Cycle is null || !target.Eigenvalues.IsEmpty || probe.Frame.Visits(target.State.AsSpan());

    /// <summary>The secant method along the step, on the signature's progress along the chord.</summary>
    private (double Fraction, ContinuationPoint Point)? Find(Step step, double[] from, double[] to, double[] target, double tolerance)
    {
        double length = Polygon.Distance(from, to);
        if (!(Polygon.Distance(from, target) + Polygon.Distance(target, to) < (LongestWayRound * length) + (2 * signature.Same)))
            return null;

        double[] side = Vectors.Difference(to, from);
        double Progress(double[] point) => Vectors.Dot(Vectors.Difference(point, from), side) / (length * length);
        var arc = new Arc(step.Frame, step.From, step.To);
        double goal = Progress(target), fraction = Math.Clamp(goal, 0, 1);
        var (earlier, earlierProgress) = fraction < 0.5 ? (1.0, 1.0) : (0.0, 0.0);
        for (int k = 0; k < MostSecantSteps && corrector.Correct(arc.At(fraction), step.Frame, arc.Chord, Corrector.StepTolerance) is { } probe; k++)
        {
            double[] reached = signature.Of(describe(probe, false));
            if (Polygon.Distance(reached, target) < tolerance)
                return (fraction, probe);
            double progress = Progress(reached), next = Math.Clamp(fraction + ((goal - progress) * (fraction - earlier) / (progress - earlierProgress)), 0, 1);
            if (!(Math.Abs(next - fraction) * length > tolerance / 10))
                break;
            (earlier, earlierProgress, fraction) = (fraction, progress, next);
        }
        return null;
    }
}
