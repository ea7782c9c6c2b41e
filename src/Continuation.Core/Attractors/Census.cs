using Continuation.Numerics;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>
/// Tells what the solution from a start tends to. Its answer depends on its arguments alone.
/// <list type="number">
/// <item>A rough run ends at a known solution, or where Newton's method confirms a stable equilibrium or cycle.</item>
/// <item>Anything else is provisional, and is examined by an accurate run, which may end in the same ways.</item>
/// <item>If that stays still without such an equilibrium, it is on a continuum unless a solution from nearby ends at the
/// same state.</item>
/// <item>If it keeps moving, its leading Lyapunov exponent names it. Two stretches must agree, since a transient can pass
/// for anything.</item>
/// </list>
/// </summary>
/// <param name="dynamics">The flow or the map.</param>
/// <param name="allowance">The work after which a run is left undecided.</param>
internal sealed class Census(Dynamics dynamics, long allowance)
{
    private const int RoughStretches = 4;

    // Each measured stretch after the second is twice as long as the last.
    private const int UsualLengthenings = 3;

    // A slow rhythm gets more of them, until a stretch holds so many of its turns.
    private const int MostLengthenings = 6;
    private const int AmpleTurns = 64;

    // Over fewer turns, a cycle's slow decay passes for none.
    private const int TorusTurns = 12;

    // Nearby solutions part and meet within each turn. Growth counts only beyond this logarithm, in each stretch.
    private const double ClearGrowth = 5;

    // From one stretch to the next, the level of growth on a torus falls by less than this.
    private const double NoDecay = 0.6;

    // It may rise by the logarithm of the time, where a conservative system shears.
    private const double NoGrowth = 1.5;

    // The extents of two stretches of a steady motion agree to this part.
    private const double SameExtent = 0.015;

    // A distance or a size that changes by this factor from stretch to stretch has a trend.
    private const double Trend = 1.03;

    // An accurate run starts this far from where the rough one ended, which may be in an invariant subspace.
    private const double Nudge = 1e-6;

    // A state of rest is left by this part of the way to zero, and of the way back to the start, to see whether solutions
    // return to it.
    private const double Setback = 0.05;

    // They do if they end within this part of each variable's value.
    private const double SameRest = 2e-5;

    private Problem Problem => dynamics.Problem;

    /// <summary>Step 1, the rough run.</summary>
    public LimitSet RunRoughly(double parameter, double[] start, KnownSolutions known, Precision? precision = null)
    {
        long limit = WorkMeter.Reading + allowance;
        dynamics.Start(parameter, start, known, precision ?? Precision.Rough);
        List<Stretch> stretches = [];

        // Each earlier run that has failed to settle in the same place makes it less likely that this one will.
        int Due() => RoughStretches - (stretches is [.., var last] ? known.UnsettledLike(last.Extent) : 0);
        while (stretches.Count < Due() && stretches is not [.., { End: not null }])
            stretches.Add(dynamics.Advance(dynamics.ShortStretch, measures: false, limit));
        return (stretches[^1].End ?? Approached(stretches, known) ?? Undecided(stretches[^1])) with { Start = start };
    }

    /// <summary>
    /// Steps 2 to 4, for what a rough run has left provisional. An expected kind, such as chaos beyond a cascade or a torus
    /// between two others, is accepted on its first verdict.
    /// </summary>
    public LimitSet RunAccurately(double parameter, LimitSet rough, KnownSolutions known, AttractorKind? expected = null)
    {
        // Where on a continuum a solution ends, and whether it runs off, may turn on the errors of the whole way.
        bool goesOn = rough is { Kind: AttractorKind.Undecided, HasFailed: false };
        dynamics.Start(parameter, goesOn ? new RandomStates(Problem.Scales).Near(rough.State, Nudge) : rough.Start, known, Precision.Accurate);
        LimitSet found = Measure(known, expected) with { Start = rough.Start };

        // Integration errors that grow in a slow passage look like chaos.
        if (dynamics.HasSlowPassage && found is { Point: null, IsKnown: false })
            return found with { Kind = found.IsIrregular ? AttractorKind.Undecided : found.Kind, HasSlowPassage = true };

        // Where a cascade accumulates, the exponent is as near to zero as a torus's, and chaos nearly repeats itself.
        if (expected == AttractorKind.Chaotic
            && found is { Kind: AttractorKind.Quasiperiodic or AttractorKind.Periodic, Point: null, IsKnown: false })
            return found with { Kind = AttractorKind.Undecided, CloseReturn = null };
        return found.Kind == AttractorKind.Continuum && IsIsolated(parameter, found)
            ? found with { Kind = AttractorKind.Equilibrium }
            : found;
    }

    private LimitSet Measure(KnownSolutions known, AttractorKind? expected)
    {
        long limit = WorkMeter.Reading + allowance;
        int steps = 5 * dynamics.ShortStretch / 2;
        List<Stretch> stretches = [dynamics.Advance(steps, measures: false, limit)];
        AttractorKind previous = AttractorKind.Undecided;
        for (int round = -1; stretches[^1].End is null; round++)
        {
            stretches.Add(dynamics.Advance(steps << Math.Max(0, round), measures: true, limit));
            if ((stretches[^1].End ?? Approached(stretches, known)) is { } end)
                return end;
            if (WorkMeter.Reading > limit || Problem.Cancellation.IsCancellationRequested)
            {
                // The stretch that was cut short confirms nothing.
                bool hasVerdict = round >= 1 && previous != AttractorKind.Quasiperiodic;
                return hasVerdict ? Judge(stretches[^3], stretches[^2], isLast: true) : Undecided(stretches[^1]);
            }
            if (round < 0)
                continue;

            bool isLast = round == MostLengthenings
                || (round >= UsualLengthenings && stretches[^1].Turns is < 2 or >= AmpleTurns);
            LimitSet verdict = Judge(stretches[^2], stretches[^1], isLast);
            bool isSettled = verdict.Kind switch
            {
                // Beside a stable solution, chaos is often a long transient.
                AttractorKind.Chaotic => known.IsEmpty || expected == verdict.Kind || isLast,

                // A slow beat can hide a weak decay once.
                AttractorKind.Quasiperiodic => previous == verdict.Kind || expected == verdict.Kind,
                var kind => kind != AttractorKind.Undecided,
            };
            if (isSettled || isLast)
                return isSettled ? verdict : verdict with { Kind = AttractorKind.Undecided, CloseReturn = null };
            previous = verdict.Kind;
        }
        return stretches[^1].End!;
    }

    private LimitSet Judge(Stretch earlier, Stretch later, bool isLast)
    {
        double[] scales = Problem.Scales;
        var (before, after) = (earlier.Growth!, later.Growth!);
        double exponent = (before.Total + after.Total) / (earlier.Duration + later.Duration);
        LimitSet motion = Undecided(later) with { Lyapunov = double.IsFinite(exponent) ? [exponent] : [] };

        if (Problem.IsFarOut(dynamics.State) && later.Extent.Size(scales) > Trend * Trend * earlier.Extent.Size(scales))
            return isLast ? Escape(earlier, later) : motion;
        if (Math.Min(before.Trend, after.Trend) > ClearGrowth && after.Level - before.Level > ClearGrowth)
            return motion with { Kind = AttractorKind.Chaotic };

        double[] swings = [.. scales.Select((scale, i) => later.Extent.Swing(i) + (Dynamics.LeastSwing * scale))];
        if (!(earlier.Extent.DistanceTo(later.Extent, swings) < SameExtent))
            return motion;
        if (Math.Max(before.Trend, after.Trend) < -ClearGrowth)
        {
            bool repeats = dynamics.SteadyPeriod is not null || (isLast && dynamics.HasRepeated);
            return repeats && later.Extent.Width(scales) > Dynamics.LeastSwing
                ? motion with { Kind = AttractorKind.Periodic, Period = dynamics.SteadyPeriod }
                : motion;
        }
        bool isNeutral = later.Turns >= TorusTurns && after.Level - before.Level is > -NoDecay and < NoGrowth;
        return isNeutral ? dynamics.Neutral(motion, later.Duration) : motion;
    }

    private LimitSet Escape(Stretch earlier, Stretch later) => LimitSet.At(AttractorKind.Unbounded, dynamics.State) with
    {
        Earlier = Farthest(earlier.Extent),
        Oscillates = Oscillates(earlier, later),
    };

    /// <summary>Whether some variable goes on swinging as it did, while others grow.</summary>
    private bool Oscillates(Stretch earlier, Stretch later)
    {
        bool KeepsSwinging(int i) => later.Peaks!.Count(i) > 1
            && later.Extent.Swing(i) > Dynamics.LeastSwing * Problem.Scales[i]
            && later.Extent.Swing(i) / earlier.Extent.Swing(i) is > 0.5 and < 1.5;
        return !Problem.IsMap && Enumerable.Range(0, Problem.Dimension).Any(KeepsSwinging);
    }

    private static double[] Farthest(Extent extent) => [.. extent.Minimum.Zip(extent.Maximum, Math.MaxMagnitude)];

    /// <summary>
    /// A known solution whose distance shrinks geometrically. On the way to any other attractor that distance would level
    /// off.
    /// </summary>
    private LimitSet? Approached(List<Stretch> stretches, KnownSolutions known)
    {
        if (stretches is not [_, .., var first, var second, var third])
            return null;
        foreach (Extent target in known.Extents)
        {
            double Distance(Stretch stretch) => stretch.Extent.DistanceTo(target, Problem.Scales);
            double before = Distance(second) / Distance(first), after = Distance(third) / Distance(second);
            if (Math.Max(before, after) < 1 / Trend && Math.Log(after) < 0.9 * Math.Log(before))
                return Undecided(third) with { IsKnown = true };
        }
        return null;
    }

    private bool IsIsolated(double parameter, LimitSet rest)
    {
        var random = new SeededRandom(1);
        double Moved(double value, double start) =>
            double.Lerp(value * (1 - (Setback * (1 + (random.NextSigned() / 2)))), start, Setback);
        LimitSet again = RunRoughly(parameter, [.. rest.State.Zip(rest.Start, Moved)], new(Problem));
        double[] sizes = [.. Problem.Scales.Select((scale, i) => Math.Max(Math.Abs(rest.State[i]), Setback * scale))];
        return again.Kind is AttractorKind.Continuum or AttractorKind.Equilibrium
            && Vectors.ScaledDistance(again.State, rest.State, sizes) < SameRest;
    }

    private LimitSet Undecided(Stretch stretch) => new(AttractorKind.Undecided, dynamics.State.ToArray(), stretch.Extent) { Peaks = stretch.Peaks };
}
