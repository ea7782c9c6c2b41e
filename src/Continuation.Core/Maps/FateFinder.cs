using System.Collections.Immutable;
using Continuation.Cycles.Floquet;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;

namespace Continuation.Maps;

/// <summary>
/// Iterates a map until it is plain where the iterates lead. A rough repeat counts as periodic once Newton's method finds a stable
/// solution at it. Anything else is judged by its leading Lyapunov exponent, over a longer run if a short one leaves that in doubt.
/// </summary>
internal sealed class FateFinder
{
    // Most periodic points are reached in the first stage of the transient, and cost no more.
    private static readonly int[] TransientStages = [300, 1200];

    // Each is measured in two halves, and the second only if the first decides nothing.
    private static readonly int[] RunLengths = [2000, 10_000];

    private const int LongestPeriod = 128;

    // Iterates that repeat to this part of their size are worth Newton's method, for so many of the shortest such periods.
    private const double RoughRepeat = 1e-3;
    private const int MostGuesses = 2;

    // A stable solution that is further from the iterates, in scaled variables, may be some other one.
    private const double Near = 0.05;

    // On an invariant curve a vector's length only swings, by less than e to this power. Under chaos it grows without bound.
    private const double Swing = 10;

    // So many times their typical size, the iterates have run off. Those that are still growing by this factor a half run need only be remote.
    private const double Vast = 1e30, SteadyGrowth = 1.2;

    // Iterates have settled if each variable's extent in the two halves of a run agrees to this part.
    private const double SameExtent = 0.1;

    // An extent below this part of the variable's size is rounding.
    private const double Still = 1e-9;

    // Of all variables together so many values are kept, within these bounds for each: enough to fill a column of a picture.
    private const int KeptValues = 400, FewestDots = 20, MostDots = 160;

    private readonly MapProblem posed;
    private readonly MapBranches branches;
    private readonly VectorField field;
    private readonly MapIterator iterator;
    private readonly IterateHistory history;

    public FateFinder(MapProblem posed, MapBranches branches)
    {
        (this.posed, this.branches, field) = (posed, branches, posed.NewField());
        (iterator, history) = (new(field, Scales, 1), new(posed.Dimension, LongestPeriod));
    }

    private double[] Scales => posed.Problem.Scales;

    public Fate Find(double[] start, double parameter)
    {
        field.SetFree([parameter]);
        iterator.Start(0, start);
        history.Clear();
        foreach (int steps in TransientStages)
        {
            for (int step = 0; step < steps; step++)
            {
                if (!iterator.Step())
                    return Lost(parameter);
                history.Add(iterator.State);
            }

            if (Periodic(parameter) is { } periodic)
                return periodic;
        }

        Fate? fate = null;
        for (int run = 0; run < RunLengths.Length && fate?.Attractor.Kind is null or AttractorKind.Undecided; run++)
            fate = Measure(parameter, RunLengths[run], isLast: run == RunLengths.Length - 1);
        return fate!;
    }

    private Fate Measure(double parameter, int length, bool isLast)
    {
        int dots = Math.Clamp(KeptValues / posed.Dimension, FewestDots, MostDots);
        var random = new SeededRandom(1);
        Tally[] halves = [new(posed.Dimension), new(posed.Dimension)];
        List<double[]> kept = [];
        double firstGrowth = 0;
        Array.Clear(iterator.Growth);
        for (int step = 0; step < length; step++)
        {
            if (step == length / 2)
                firstGrowth = iterator.Growth[0];
            if (!iterator.StepWithVectors())
                return Lost(parameter);
            history.Add(iterator.State);
            halves[2 * step / length].Add(iterator.State);

            // Iterates at even intervals could all fall in one band of the attractor.
            if (Math.Abs(random.NextSigned()) * length < dots)
                kept.Add([.. iterator.State]);
        }

        if (Periodic(parameter) is { } periodic)
            return periodic;
        if (RunsOff(halves))
            return Lost(parameter);
        double growth = iterator.Growth[0];
        AttractorKind kind = history.Periods(Scales, Still).Any() ? AttractorKind.Undecided
            : Math.Min(firstGrowth, growth - firstGrowth) > Swing ? AttractorKind.Chaotic
            : !isLast || !HasSettled(halves) ? AttractorKind.Undecided
            : Math.Abs(growth) < Swing ? AttractorKind.Quasiperiodic
            : Math.Max(firstGrowth, growth - firstGrowth) < -Swing ? AttractorKind.Periodic
            : AttractorKind.Undecided;
        halves[0].Add(halves[1]);
        return new(Describe(kind, parameter, halves[0], kept, growth / length), [.. iterator.State]);
    }

    private bool RunsOff(Tally[] halves)
    {
        double Size(Tally half) => Math.Max(Vectors.ScaledSize(half.Minimum.AsSpan(), Scales), Vectors.ScaledSize(half.Maximum.AsSpan(), Scales));
        double now = Vectors.ScaledSize(iterator.State, Scales);
        return now > Vast || (posed.Problem.IsRemote(iterator.State) && now > SteadyGrowth * Size(halves[0]) && SteadyGrowth * now > Size(halves[1]));
    }

    private bool HasSettled(Tally[] halves) => Enumerable.Range(0, posed.Dimension).All(i =>
    {
        var (first, second) = (halves[0].Range(i), halves[1].Range(i));
        return Math.Abs(first.Low - second.Low) + Math.Abs(first.High - second.High) <= (SameExtent * second.Width) + (Still * Scales[i]);
    });

    private Fate? Periodic(double parameter)
    {
        foreach (int period in history.Periods(Scales, RoughRepeat).Where(branches.CanSolve).Take(MostGuesses))
        {
            double[] guess = [.. history.Latest(period), parameter];
            PeriodicFamily family = branches.Family(period);
            if (family.AtSameParameter(guess) is not { } found || found.Frame.Distance(found.U, guess) > Near)
                continue;
            double[] least = posed.Folded(found.U, family.LeastPeriod(found));
            if (branches.FamilyOf(least).AtSameParameter(least) is not { Spectrum: { IsClear: true, Unstable: 0 } } solution)
                continue;
            List<double[]> points = [.. solution.U[..^1].Chunk(posed.Dimension)];
            var extent = new Tally(posed.Dimension);
            points.ForEach(point => extent.Add(point));
            double exponent = FloquetSpectrum.Of(solution).Multipliers[0].LogModulus / points.Count;
            return new(Describe(AttractorKind.Periodic, parameter, extent, points, exponent), [.. iterator.State], solution);
        }

        return null;
    }

    /// <summary>The iterates have run off, or have left the domain of the map's formulas.</summary>
    private Fate Lost(double parameter)
    {
        var image = new double[posed.Dimension];
        field.Evaluate(iterator.State, image);
        bool runsOff = posed.Problem.IsRemote(iterator.State) || Array.Exists(image, double.IsInfinity);
        return new(new(runsOff ? AttractorKind.Unbounded : AttractorKind.Undecided, [parameter], [.. iterator.State], [.. iterator.State]),
            [.. iterator.State]);
    }

    private Attractor Describe(AttractorKind kind, double parameter, Tally extent, List<double[]> states, double exponent) =>
        new(kind, [parameter], extent.Minimum, extent.Maximum)
        {
            Peaks = [.. Enumerable.Range(0, posed.Dimension).Select(i => states.Select(state => state[i]).ToImmutableArray())],
            Lyapunov = double.IsFinite(exponent) ? [exponent] : [],
        };
}
