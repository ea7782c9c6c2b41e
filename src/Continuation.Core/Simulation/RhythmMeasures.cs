using System.Collections.Immutable;
using Continuation.Simulation;
using MathNet.Numerics.RootFinding;

namespace Continuation;

/// <summary>
/// The shape of a rhythm in one variable. Levels are parts of that variable's swing, from its least value to its
/// greatest.
/// </summary>
public sealed record RhythmMeasures
{
    // A spike rises and falls by this fraction of the swing.
    private const double Spike = 0.25;

    // A small oscillation does so by this fraction.
    private const double Ripple = 2e-4;

    // A cell is active above this level.
    private const double Active = 0.5;

    // An action potential lasts until it is 90% repolarised.
    private const double Repolarised = 0.1;

    // A plateau ends below this level.
    private const double Bottom = 0.25;

    // A pause is at least this many times the shortest interval between spikes.
    private const double Pause = 3;

    private RhythmMeasures()
    {
    }

    /// <summary>The peaks in one period that rise and fall by a quarter of the swing.</summary>
    public int Spikes { get; private init; }

    /// <summary>The mean number of spikes between two pauses. It is 1 if they come evenly.</summary>
    public int SpikesPerBurst { get; private init; }

    /// <summary>The other peaks in one period, as those of a mixed-mode oscillation or a plateau.</summary>
    public int SmallOscillations { get; private init; }

    /// <summary>
    /// The mean time from a burst's first rise through half the swing to its last fall through it. A lone spike is a
    /// burst.
    /// </summary>
    public double ActivePhase { get; private init; }

    /// <summary>The part of the period that the active phases take.</summary>
    public double DutyCycle { get; private init; }

    /// <summary>For each action potential in a period, its duration at 90% repolarisation. Two unlike ones are alternans.</summary>
    public ImmutableArray<double> ActionPotentialDurations { get; private init; } = [];

    /// <summary>For each of those, the time since the one before ended. The two together are a point of a restitution curve.</summary>
    public ImmutableArray<double> DiastolicIntervals { get; private init; } = [];

    /// <summary>
    /// The peaks, small ones too, between a rise from the bottom of the swing and the next fall. It is 1 without a
    /// plateau.
    /// </summary>
    internal int PerPlateau { get; private init; } = 1;

    /// <summary>The groups of spikes in one period. Spikes that come evenly are a group each.</summary>
    internal int Bursts { get; private init; }

    /// <summary>The start and the end of each active phase. An end may lie beyond the period.</summary>
    internal ImmutableArray<(double Start, double End)> ActivePhases { get; private init; } = [];

    /// <summary>Measures one period of an orbit.</summary>
    /// <param name="orbit">The orbit.</param>
    /// <param name="variable">The variable's place among its values.</param>
    /// <returns>Null if the variable is constant.</returns>
    public static RhythmMeasures? Of(Orbit orbit, int variable)
    {
        ArgumentNullException.ThrowIfNull(orbit);
        var values = orbit.Values[variable];
        double low = values.Min(), swing = values.Max() - low, period = orbit.Times[^1] - orbit.Times[0];
        if (!(swing > 0) || Episodes(orbit, variable, low + (Active * swing)) is not [_, ..] episodes)
            return null;

        int[] spikes = [.. Peaks.Indices(orbit, variable, Spike).Order()], peaks = [.. Peaks.Indices(orbit, variable, Ripple).Order()];
        double[] gaps = Gaps(episodes, period);
        double[] intervals = Gaps([.. spikes.Select(i => (orbit.Times[i], orbit.Times[i]))], period);
        int pauses = intervals.Count(interval => IsPause(interval, intervals));
        var phases = Joined(episodes, [.. gaps.Select(gap => IsPause(gap, gaps))], period);
        bool IsEverActive((double Start, double End) one) =>
            episodes.Exists(episode => (episode.Start - one.Start + period) % period < one.End - one.Start);
        var potentials = Episodes(orbit, variable, low + (Repolarised * swing)).FindAll(IsEverActive);
        int[] activePeaks = [.. peaks.Where(i => values[i] > low + (Active * swing))];
        return new()
        {
            Spikes = spikes.Length,
            SpikesPerBurst = MeanGroupSize(spikes.Length, pauses),
            Bursts = pauses,
            SmallOscillations = peaks.Length - spikes.Length,
            ActivePhases = [.. phases],
            ActivePhase = phases.Average(phase => phase.End - phase.Start),
            DutyCycle = phases.Sum(phase => phase.End - phase.Start) / period,
            ActionPotentialDurations = [.. potentials.Select(one => one.End - one.Start)],
            DiastolicIntervals = [.. Gaps(potentials, period)],
            PerPlateau = OnPlateau(orbit, variable, activePeaks, spikes.Length, low + (Bottom * swing)),
        };
    }

    /// <summary>The mean size of a group, rounded, and at least 1.</summary>
    internal static int MeanGroupSize(int total, int groups) => Math.Max(1, (int)Math.Round((double)total / Math.Max(1, groups)));

    /// <summary>Where all intervals are alike, each is a pause.</summary>
    private static bool IsPause(double interval, double[] all) => all.Max() <= Pause * all.Min() || interval > all.Max() / 2;

    /// <summary>The time before each episode.</summary>
    private static double[] Gaps(List<(double Start, double End)> episodes, double period) =>
        [.. episodes.Select((episode, k) => episode.Start - (k == 0 ? episodes[^1].End - period : episodes[k - 1].End))];

    private static List<(double Start, double End)> Joined(List<(double Start, double End)> episodes, bool[] followsPause, double period)
    {
        List<(double Start, double End)> phases = [];
        for (int first = Array.IndexOf(followsPause, true), k = first; k < first + episodes.Count; k++)
        {
            var (lap, at) = Math.DivRem(k, episodes.Count);
            if (followsPause[at])
                phases.Add(episodes[at]);
            else
                phases[^1] = (phases[^1].Start, episodes[at].End + (lap * period));
        }

        return phases;
    }

    /// <summary>The stretches above a level, in order of their starts.</summary>
    private static List<(double Start, double End)> Episodes(Orbit orbit, int variable, double level)
    {
        var (times, values) = (orbit.Times, orbit.Values[variable]);
        List<double> rises = [], falls = [];
        for (int k = 1; k < times.Length; k++)
        {
            // The last sample is the first again, but for the error of a simulated period.
            double next = values[k == times.Length - 1 ? 0 : k];
            if (values[k - 1] > level != next > level)
                (next > level ? rises : falls).Add(Crossing(orbit, variable, k, level, (level - values[k - 1]) / (next - values[k - 1])));
        }

        // An episode that is under way at the start ends in the next period.
        if (values[0] > level)
            falls = [.. falls.Skip(1), .. falls.Take(1).Select(time => time + times[^1] - times[0])];
        return [.. rises.Zip(falls)];
    }

    /// <summary>
    /// A stored orbit has few samples, so the level is sought on the polynomial through the nearest. At a jump the
    /// chord must do.
    /// </summary>
    private static double Crossing(Orbit orbit, int variable, int after, double level, double onChord)
    {
        const double MostUneven = 8;
        var (times, values) = (orbit.Times, orbit.Values[variable]);
        double from = times[after - 1], to = times[after];
        bool IsEven(int k) => k > 0 && k < times.Length && (times[k] - times[k - 1]) / (to - from) is > 1 / MostUneven and < MostUneven;
        int first = after - 1 - Enumerable.Range(1, 2).TakeWhile(k => IsEven(after - k)).Count();
        int last = after + Enumerable.Range(1, 2).TakeWhile(k => IsEven(after + k)).Count();
        IEnumerable<double> fractions = times[first..(last + 1)].Select(time => (time - from) / (to - from));
        var curve = MathNet.Numerics.Interpolate.Polynomial(fractions, values[first..(last + 1)]);
        if (to > from && Brent.TryFindRoot(fraction => curve.Interpolate(fraction) - level, 0, 1, 1e-10, 60, out double root))
            return double.Lerp(from, to, root);
        return double.Lerp(from, to, onChord);
    }

    /// <summary>Small peaks that lead up to a spike are those of a mixed-mode oscillation. On a plateau they follow the first.</summary>
    private static int OnPlateau(Orbit orbit, int variable, int[] peaks, int spikes, double floor)
    {
        var values = orbit.Values[variable];
        if (peaks.Length <= spikes)
            return 1;
        int count = values.Length - 1, highest = peaks.MaxBy(i => values[i]);
        IEnumerable<int> untilFall = Enumerable.Range(highest + 1, count).Select(i => i % count).TakeWhile(i => values[i] > floor);
        int rises = values.Zip(values.Skip(1)).Count(step => step.First <= floor && step.Second > floor);
        return untilFall.Any(peaks.Contains) ? MeanGroupSize(peaks.Length, rises) : 1;
    }
}
