using System.Collections.Immutable;
using static System.FormattableString;

namespace Continuation.Studies;

/// <summary>
/// Names a burst after Izhikevich (2000). In each of its two phases the solution keeps to one attractor of the fast subsystem, and
/// the bifurcation at which it runs off that attractor's stable stretch gives one half of the name.
/// </summary>
internal sealed class BurstClass(FastSubsystem subsystem, Settlement settled, Orbit solution, Diagram fast)
{
    // The solution is tried at so many times within a phase.
    private const int Samples = 19;

    // It keeps to an attractor if the shown variable is within this part of its swing of it.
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
        if (rhythm is { SpikesPerBurst: 1, PerPlateau: 1 })
            return (null, rhythm.SmallOscillations > 0 ? "The solution is a mixed-mode oscillation, and no burst."
                : "The spikes come singly, so there is no burst to name.");

        // An irregular solution is cut at its ends, so its longest burst after a whole pause speaks for it.
        var phases = rhythm.ActivePhases;
        int index = Enumerable.Range(0, phases.Length).Where(k => settled.Period is not null || (k > 0 && phases[k].End < Period) || phases.Length < 3)
            .DefaultIfEmpty().MaxBy(k => phases[k].End - phases[k].Start);
        var (start, end) = phases[index];
        double pause = index == 0 ? phases[^1].End - Period : phases[index - 1].End;
        if (Exit(pause, start, start, isActive: false) is not var (onset, whyOnset, _))
            return (null, "The burst cannot be named: between bursts the solution leaves no stable equilibrium of the fast subsystem at a bifurcation.");

        // A solution that goes on to a plateau has jumped off a fold, even if a circle passes through that.
        return Exit(start, end, end + ((start - pause) / 5), isActive: true) is var (offset, whyOffset, spikes)
            ? ($"{(onset == "circle" && !spikes ? "fold" : onset)}/{offset}", $"Rest ends at {whyOnset}, and the active phase at {whyOffset}.")
            : (null, $"Rest ends at {whyOnset}. The burst cannot be named: its active phase leaves no attractor of the fast subsystem at a bifurcation.");
    }

    private static IEnumerable<(Branch Branch, int First, int Last)> StableStretches(Diagram diagram)
    {
        foreach (Branch branch in diagram.Branches)
        {
            bool Attracts(int k) => k >= 0 && k < branch.Points.Length && branch.Points[k] is { Stable: true, Label: null };
            foreach (int first in Enumerable.Range(0, branch.Points.Length).Where(k => Attracts(k) && !Attracts(k - 1)))
                yield return (branch, Math.Max(0, first - 1),
                    Math.Min(branch.Points.Length - 1, Enumerable.Range(first, int.MaxValue - first).First(k => !Attracts(k))));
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
        return [.. solution.Values.Select(values => values[k])];
    }

    private double Swing(int variable) => solution.Values[variable].Max() - solution.Values[variable].Min();

    /// <summary>The word for the bifurcation that ends a phase, where it is, and whether it is one of cycles.</summary>
    private (string Word, string Place, bool OfCycles)? Exit(double from, double to, double after, bool isActive)
    {
        // Two slow variables are taken along the chord from the middle of the phase to a time after it, when the spikes no longer shake them.
        double[][] states = [.. Enumerable.Range(1, Samples).Select(k => At(double.Lerp(from, to, k / (Samples + 1.0)))), At(to)];
        double[] middle = states[subsystem.Slow.Length == 1 ? 0 : Samples / 2], last = At(subsystem.Slow.Length == 1 ? to : after);
        int leader = subsystem.Slow.MaxBy(i => Math.Abs(last[i] - middle[i]) / Swing(i));
        double way = last[leader] - middle[leader];
        if (way == 0)
            return null;
        Diagram diagram = subsystem.Slow.Length == 1 ? fast : subsystem.Along(middle, last, leader, new(
            subsystem.Whole.Variables[leader], Math.Min(middle[leader] - way, last[leader] + way), Math.Max(middle[leader] - way, last[leader] + way)));
        int drawn = diagram.Model.Variables.IndexOf(subsystem.Whole.Variables[shown]);
        bool Keeps(double[] state, ImmutableArray<BranchPoint> points) => points.Zip(points.Skip(1)).Any(side =>
            side.First.Parameters[0] < state[leader] != side.Second.Parameters[0] < state[leader] && new[] { side.First, side.Second }.Any(point =>
                state[shown] > (point.Cycle?.Minimum ?? point.State)[drawn] - (Close * Swing(shown))
                && state[shown] < (point.Cycle?.Maximum ?? point.State)[drawn] + (Close * Swing(shown))));

        // A spiking solution passes the level of rest too, so in the active phase an equilibrium must be a depolarised one.
        double half = solution.Values[shown].Min() + (Swing(shown) / 3);

        // A plateau lies within the swing of a large cycle too, but does not reach its troughs.
        double trough = Enumerable.Range(1, Samples * Samples).Min(k => At(double.Lerp(from, to, k / ((Samples * Samples) + 1.0)))[shown]);
        var stretches = StableStretches(diagram).Where(stretch => drawn >= 0 && (stretch.Branch.Kind == BranchKind.Cycle
                ? isActive && stretch.Branch.Points[stretch.First..stretch.Last].Any(point => trough < point.Cycle?.Minimum[drawn] + (Close * Swing(shown)))
                : !isActive || stretch.Branch.Points[(stretch.First + stretch.Last) / 2].State[drawn] > half))
            .Select(stretch => (stretch.Branch, Points: stretch.Branch.Points[stretch.First..(stretch.Last + 1)]))
            .Select(stretch => (stretch.Branch, stretch.Points, Kept: states.Count(state => Keeps(state, stretch.Points))))
            .Where(stretch => stretch.Kept > 0).ToList();

        // Spikes are those of a cycle, if it has one for a good part of the phase.
        if (stretches.Count == 0)
            return null;
        var (branch, points, _) = stretches.MaxBy(stretch => (stretch.Branch.Kind == BranchKind.Cycle && 4 * stretch.Kept > Samples, stretch.Kept));
        BranchPoint edge = new[] { points[0], points[^1] }.MaxBy(point => way * point.Parameters[0])!;
        double farthest = way > 0 ? solution.Values[leader].Max() : solution.Values[leader].Min();
        return diagram.SpecialPoints.FirstOrDefault(special => special.Label == edge.Label) is { } special
            && Math.Sign(way) * (special.Parameters[0] - farthest) < Short * Swing(leader)
            && Word(special, diagram, branch.Kind == BranchKind.Cycle) is { } word
            ? (word, Place(diagram, special) + (word == "circle" && special.Kind is SpecialKind.HC or SpecialKind.SNC
            ? ", so close to a fold that it acts as a SNIC" : ""), branch.Kind == BranchKind.Cycle)
            : null;
    }
}
