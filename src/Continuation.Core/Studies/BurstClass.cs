using System.Collections.Immutable;
using static System.FormattableString;

namespace Continuation.Studies;

/// <summary>
/// Names a burst after Izhikevich (2000). In each of its two phases the solution follows one attractor of the fast subsystem, and
/// the bifurcation at which it leaves that attractor's stable stretch gives one half of the name.
/// </summary>
internal sealed class BurstClass(FastSubsystem subsystem, Settlement settled, Orbit solution, Diagram fast)
{
    // The solution is sampled at so many times within a phase.
    private const int Samples = 19;

    // It follows an attractor if the shown variable is within this part of its swing of it.
    private const double Close = 0.15;

    // It reaches a bifurcation if it stops short by no more than this part of the slow variable's swing.
    private const double Short = 0.2;

    // A fold and an end of the cycles within this part of the range leave no hysteresis that a burst could use, and act as a SNIC.
    private const double SamePlace = 1e-2;

    private readonly int shown = subsystem.Shown;

    private double Period => solution.Times[^1];

    public (string? Class, string Explanation) Find()
    {
        if (solution.Times.Length == 1 || RhythmMeasures.Of(solution, shown) is not { } rhythm)
            return (null, $"From its initial values the model {Settling.Describe(settled)}, so there is no burst to name.");
        if (rhythm is { SpikesPerBurst: 1, PerPlateau: 1, SmallOscillations: > 0 })
            return (null, "The solution is a mixed-mode oscillation, and no burst.");
        if (rhythm is { SpikesPerBurst: 1, PerPlateau: 1 })
            return (null, "The spikes come singly, so there is no burst to name.");

        // An irregular solution is cut at its ends, so the longest burst that follows a whole pause is taken.
        var phases = rhythm.ActivePhases;
        bool IsWhole(int k) => settled.Period is not null || (k > 0 && phases[k].End < Period) || phases.Length < 3;
        int index = Enumerable.Range(0, phases.Length).Where(IsWhole).DefaultIfEmpty().MaxBy(k => phases[k].End - phases[k].Start);
        var (start, end) = phases[index];
        double pause = index == 0 ? phases[^1].End - Period : phases[index - 1].End;
        if (Exit(pause, start, start, isActive: false) is not var (onset, whyOnset, _))
            return (null, "The burst cannot be named: between bursts the solution leaves no stable equilibrium of the fast subsystem at a bifurcation.");
        if (Exit(start, end, end + ((start - pause) / 5), isActive: true) is not var (offset, whyOffset, spikes))
            return (null, $"Rest ends at {whyOnset}. The burst cannot be named: its active phase leaves no attractor of the fast subsystem at a bifurcation.");

        // A solution that goes on to a plateau has jumped off a fold, even if a circle passes through that.
        if (onset == "circle" && !spikes)
            onset = "fold";
        return ($"{onset}/{offset}", $"Rest ends at {whyOnset}, and the active phase at {whyOffset}.");
    }

    /// <summary>Each run of stable ordinary points, with the point that bounds it on either side.</summary>
    private static IEnumerable<Stretch> StableStretches(Diagram diagram)
    {
        foreach (Branch branch in diagram.Branches)
        {
            ImmutableArray<BranchPoint> points = branch.Points;
            bool Attracts(int k) => k >= 0 && k < points.Length && points[k] is { Stable: true, Label: null };
            foreach (int first in Enumerable.Range(0, points.Length).Where(k => Attracts(k) && !Attracts(k - 1)))
            {
                int last = first;
                while (Attracts(last) && last < points.Length - 1)
                    last++;
                yield return new(branch.Kind == BranchKind.Cycle, points[Math.Max(0, first - 1)..(last + 1)]);
            }
        }
    }

    private static string? Word(SpecialPoint special, Diagram diagram, bool isOfCycles)
    {
        bool IsThere(SpecialPoint other) => Math.Abs(other.Parameters[0] - special.Parameters[0]) < SamePlace * diagram.Ranges[0].Width;
        return special.Kind switch
        {
            SpecialKind.SNIC => "circle",
            SpecialKind.SN => diagram.SpecialPoints.Any(other => other.Kind is SpecialKind.SNIC or SpecialKind.HC && IsThere(other)) ? "circle" : "fold",
            SpecialKind.HB => special.Criticality == Criticality.Subcritical && !isOfCycles ? "subHopf" : "Hopf",
            SpecialKind.HC or SpecialKind.SNC when diagram.SpecialPoints.Any(other => other.Kind == SpecialKind.SN && IsThere(other)) => "circle",
            SpecialKind.HC => "homoclinic",
            SpecialKind.SNC => "fold cycle",
            _ => null,
        };
    }

    private string Place(Diagram diagram, SpecialPoint special) => diagram == fast
        ? Invariant($"{special.Label} ({diagram.Ranges[0].Name} = {special.Parameters[0]:g5})")
        : Invariant($"the {special.Kind} where {diagram.Ranges[0].Name} = {special.Parameters[0]:g5}");

    private double[] At(double time)
    {
        time -= Period * Math.Floor(time / Period);
        int found = solution.Times.BinarySearch(time), k = Math.Min(found < 0 ? ~found : found, solution.Times.Length - 1);
        return solution.StateAt(k);
    }

    /// <summary>The word for the bifurcation that ends a phase, where it is, and whether it is one of cycles.</summary>
    private (string Word, string Place, bool OfCycles)? Exit(double from, double to, double after, bool isActive)
    {
        // Two slow variables are taken along the chord from the middle of the phase to a time after it, when the spikes no longer shake them.
        bool isOneSlow = subsystem.Slow.Length == 1;
        double[][] states = [.. Sample(from, to, Samples), At(to)];
        double[] middle = states[isOneSlow ? 0 : Samples / 2], last = At(isOneSlow ? to : after);
        int leader = subsystem.Slow.MaxBy(i => Math.Abs(last[i] - middle[i]) / solution.Swing(i));
        double travel = last[leader] - middle[leader];
        if (travel == 0)
            return null;
        Diagram diagram = isOneSlow ? fast : subsystem.Along(middle, last, leader);
        if (Followed(diagram, states, leader, from, to, isActive) is not var (ofCycles, points))
            return null;

        BranchPoint edge = new[] { points[0], points[^1] }.MaxBy(point => travel * point.Parameters[0])!;
        if (diagram.SpecialPoints.FirstOrDefault(special => special.Label == edge.Label) is not { } exit)
            return null;
        double farthest = travel > 0 ? solution.Values[leader].Max() : solution.Values[leader].Min();
        bool isReached = Math.Sign(travel) * (exit.Parameters[0] - farthest) < Short * solution.Swing(leader);
        if (!isReached || Word(exit, diagram, ofCycles) is not { } word)
            return null;
        bool actsAsSnic = word == "circle" && exit.Kind is SpecialKind.HC or SpecialKind.SNC;
        return (word, Place(diagram, exit) + (actsAsSnic ? ", so close to a fold that it acts as a SNIC" : ""), ofCycles);
    }

    /// <summary>The stable stretch that most of a phase's states lie on, if any do.</summary>
    private Stretch? Followed(Diagram diagram, double[][] states, int leader, double from, double to, bool isActive)
    {
        int drawn = diagram.Model.Variables.IndexOf(subsystem.Whole.Variables[shown]);
        if (drawn < 0)
            return null;
        double margin = Close * solution.Swing(shown);
        bool IsNear(double[] state, BranchPoint point) =>
            state[shown] > (point.Cycle?.Minimum ?? point.State)[drawn] - margin && state[shown] < (point.Cycle?.Maximum ?? point.State)[drawn] + margin;
        bool LiesOn(double[] state, Stretch stretch) => stretch.Points.Zip(stretch.Points.Skip(1))
            .Where(step => step.First.Parameters[0] < state[leader] != step.Second.Parameters[0] < state[leader])
            .Any(step => IsNear(state, step.First) || IsNear(state, step.Second));

        // A spiking solution passes the level of rest too, so in the active phase an equilibrium must be a depolarised one.
        double depolarised = solution.Values[shown].Min() + (solution.Swing(shown) / 3);

        // A plateau lies within the swing of a large cycle too, but does not reach its troughs.
        double trough = Sample(from, to, Samples * Samples).Min(state => state[shown]);
        bool SuitsPhase(Stretch stretch) => stretch.OfCycles
            ? isActive && stretch.Points[..^1].Any(point => trough < point.Cycle?.Minimum[drawn] + margin)
            : !isActive || stretch.Points[(stretch.Points.Length - 1) / 2].State[drawn] > depolarised;

        // Spikes are those of a cycle, if the solution follows one for a quarter of the phase.
        return StableStretches(diagram).Where(SuitsPhase)
            .Select(stretch => (Stretch: stretch, Count: states.Count(state => LiesOn(state, stretch))))
            .Where(candidate => candidate.Count > 0)
            .OrderByDescending(candidate => (candidate.Stretch.OfCycles && 4 * candidate.Count > Samples, candidate.Count))
            .FirstOrDefault().Stretch;
    }

    /// <summary>The states at so many even times inside an interval.</summary>
    private IEnumerable<double[]> Sample(double from, double to, int count) =>
        Enumerable.Range(1, count).Select(k => At(double.Lerp(from, to, k / (count + 1.0))));

    private sealed record Stretch(bool OfCycles, ImmutableArray<BranchPoint> Points);
}
