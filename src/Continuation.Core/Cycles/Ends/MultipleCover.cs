using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>
/// Ends a branch or a curve whose cycle is becoming several turns of a shorter one, before it passes that point and runs back along itself.
/// Turns can also come close and part again, so the shorter cycle is solved for, and must be at the bifurcation that gives birth to this one.
/// </summary>
/// <param name="start">The first cycle.</param>
/// <param name="canArrive">False where the turns can only come ever closer, as on a curve of doublings of a doubled cycle.</param>
internal sealed class MultipleCover(ContinuationPoint start, bool canArrive = true) : EndRule
{
    public static readonly Cause HalvesMeet = Cause.Remark("Near {place} the cycle's two halves become one orbit, on a curve of period doublings.");

    public static readonly Cause TongueTip = Cause.Remark(
        "Near {place} the cycle becomes {detail} turns of a shorter one: the tip of a resonance tongue, on a torus curve.");

    // The halves are about to meet when they differ by this part of the most they ever did. Any nearer, the mesh could lead the branch astray.
    private const double Approaching = 0.05;

    // At this part they have met, whatever the shorter cycle's multipliers say.
    private const double Meeting = 1e-3;

    // A resonance tongue narrows so fast that rounding stops its curve while the turns still differ by this part of the amplitude.
    private const double NearTip = 0.2;

    // A step may take this part off a shrinking difference, so it never reaches zero.
    private const double Approach = 0.75;

    // In a plane, the shorter cycle must have a multiplier whose logarithm is within this of a root of unity's.
    private const double NearRoot = 0.3;

    // A multiplier whose logarithm is within this of zero may be the one that is 1 where the halves meet.
    private const double NearOne = 2;

    private const int MostTurns = 16;

    private double last = OrbitFrame.Of(start).Asymmetry, greatest = OrbitFrame.Of(start).Asymmetry;
    private double longestStep = double.PositiveInfinity;

    public override double LongestStep(ContinuationPoint from) => longestStep;

    /// <summary>Where the halves meet, the branch crosses the shorter one run through twice. That is its end, and no branch point.</summary>
    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
    {
        foreach (Bracket bracket in step.Brackets.Where(bracket => canArrive && bracket.FlipsDeterminant))
        {
            var frame = OrbitFrame.Of(bracket.Before);
            if (frame.Asymmetry <= Approaching * greatest && End(frame, isCertain: true) is { } ending)
                return (ending, step.FractionAt(bracket));
        }
        return null;
    }

    public override Ending? Check(Step step)
    {
        if (!canArrive)
            return null;
        var frame = OrbitFrame.Of(step.To);
        longestStep = frame.Asymmetry < last ? Approach * step.Length * frame.Asymmetry / (last - frame.Asymmetry) : double.PositiveInfinity;
        (last, greatest) = (frame.Asymmetry, Math.Max(greatest, frame.Asymmetry));
        bool haveMet = last <= Meeting * greatest;

        bool isNear = frame.Problem.Ranges.Length > 1 || AreSquares(FloquetSpectrum.Of(step.To));
        return haveMet || (isNear && last <= Approaching * greatest) ? End(frame, isCertain: haveMet) : null;
    }

    public override Ending? Explain(ContinuationPoint last) => End(OrbitFrame.Of(last), isCertain: false);

    /// <summary>
    /// Where the halves meet, the multipliers are the squares of the shorter cycle's: one is 1, and none is below -1. Until they
    /// look so, bifurcations lie on the way.
    /// </summary>
    private static bool AreSquares(FloquetSpectrum spectrum) => Math.Abs(spectrum.NearestToOne) < NearOne
        && !spectrum.Multipliers.Any(multiplier => multiplier is { LogModulus: > 0, Argument: Math.PI });

    private static Ending? End(OrbitFrame frame, bool isCertain)
    {
        bool isCurve = frame.Problem.Ranges.Length > 1;
        int turns = isCurve ? Turns(frame) : 0;
        if (turns > 2 && SolveShorter(frame, turns) is var (_, resonant) && HasRootOfUnity(resonant, turns))
            return TongueTip.Explains(EndReason.Joined, turns);
        var half = frame.Asymmetry < NearTip ? SolveShorter(frame, 2) : null;
        if (!isCertain && !(half is var (corrector, cycle) && (isCurve ? HasRootOfUnity(cycle, 2) : IsBesideDoubling(corrector, cycle))))
            return null;
        if (isCurve)
            return HalvesMeet.Explains(EndReason.Joined);
        var shorter = new OrbitFrame(frame.Problem, half?.Cycle.U ?? frame.FirstPart(2));
        return new(EndReason.Joined) { ShorterCycle = shorter.InModelVariables().U };
    }

    /// <summary>
    /// How many times the orbit nearly runs through a shorter one, or 0. States are compared at equal times, which tells k turns from k + 1.
    /// </summary>
    private static int Turns(OrbitFrame frame)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        PiecewiseOrbit.Interpolant course = orbit.AsInterpolant();
        var later = new double[orbit.Dimension];
        double Gap(int interval, int parts)
        {
            course(orbit.Times[interval] + (orbit.Period / parts), later);
            return frame.RelativeDistance(later, orbit.MeshPoint(interval));
        }

        return Enumerable.Range(2, MostTurns - 1).LastOrDefault(parts => Enumerable.Range(0, orbit.Intervals).Average(j => Gap(j, parts)) < NearTip);
    }

    /// <summary>The cycle nearest to one turn of the orbit, with only the first parameter free.</summary>
    private static (Corrector Corrector, ContinuationPoint Cycle)? SolveShorter(OrbitFrame frame, int turns)
    {
        bool isCurve = frame.Problem.Ranges.Length > 1;
        var system = new CycleSystem(isCurve ? frame.Problem.Slice(0, frame.U[^1]) : frame.Problem);
        var corrector = new Corrector(system);
        double[] guess = isCurve ? frame.FirstPart(turns)[..^1] : frame.FirstPart(turns);
        ContinuationPoint? cycle = corrector.Correct(guess, system.FrameAt(guess), null, Corrector.StepTolerance, lenient: true);
        return cycle is null ? null : (corrector, cycle);
    }

    private static bool HasRootOfUnity(ContinuationPoint cycle, int turns) =>
        Enumerable.Range(1, turns / 2).Any(k => FloquetSpectrum.Of(cycle).DistanceFrom(Math.Tau * k / turns) < NearRoot);

    private static bool IsBesideDoubling(Corrector corrector, ContinuationPoint cycle)
    {
        TestFunction flip = Bracket.ByTest(FloquetSpectrum.FlipTest);
        double reach = Approaching * OrbitFrame.Of(cycle).Amplitude;
        return ((double[])[reach / 10, -reach / 10, reach, -reach]).Any(offset =>
            corrector.Beside(cycle.U, cycle.Frame, cycle.Tangent, offset, lenient: true) is { } other && flip(other).Opposes(flip(cycle)));
    }
}
