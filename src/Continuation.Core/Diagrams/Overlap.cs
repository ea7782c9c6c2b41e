using Continuation.Cycles;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Tells what a new cycle or branch of cycles shares with the known ones.</summary>
internal sealed class Overlap(Problem problem, IReadOnlyList<Trace> known)
{
    /// <summary>Every pair of neighbouring points on the known branches.</summary>
    public IEnumerable<(BranchPoint From, BranchPoint To)> Sides => known.SelectMany(trace => trace.Stops.Skip(1).Select((stop, k) => (trace.Stops[k].Point, stop.Point)));

    public IEnumerable<Landmark> Landmarks => known.SelectMany(trace => trace.Landmarks);

    public bool Contains(BranchPoint point)
    {
        double[] shape = CycleShape.Of(point, problem);
        return Sides.Any(side => CycleShape.Between(shape, CycleShape.Of(side.From, problem), CycleShape.Of(side.To, problem)));
    }

    /// <summary>Whether a known branch has this point. Branch points aside, no point lies on two branches.</summary>
    public bool Has(Landmark mark) => mark.Kind != SpecialKind.BPC
        && Landmarks.Any(other => other == mark || (other.Kind == mark.Kind && mark.Point.Cycle is not null && CycleShape.AreOne(mark.Special, other.Special, problem)));

    /// <summary>
    /// A branch can slip onto a known one where the two cross, since a mesh pulls a branch point apart. Cuts off what it then
    /// ran along, as its special points reveal. Returns false if nothing of its own is left.
    /// </summary>
    public bool Trim(Trace trace)
    {
        // Distinct branches may end at one homoclinic orbit.
        int shared = trace.Stops.FindIndex(1, stop => stop.Mark is { Kind: not (SpecialKind.HC or SpecialKind.SNIC) } mark && mark != trace.Start.Mark && Has(mark));
        if (shared < 0)
            return true;
        while (shared > 1 && Contains(trace.Stops[shared - 1].Point))
            shared--;
        trace.Stops.RemoveRange(shared, trace.Stops.Count - shared);
        trace.End = new(EndReason.Joined);
        return shared > 1;
    }
}
