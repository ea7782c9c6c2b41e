using System.Collections.Immutable;
using Continuation.Regions;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Turns what was found at the places of a plane into regions, and says where the places contradict each other or the curves.</summary>
internal sealed class RegionVerdicts
{
    public static readonly Cause Disagree = new(
        DiagnosticCode.RegionUncertain,
        Impact.Always,
        "What is stable at {place} differs from what is at {detail}, though no curve divides them. "
        + "A curve is missing there; a diagram in one parameter between the two will show which.")
    { IsListedEachTime = true };

    public static readonly Cause Windows = new(
        DiagnosticCode.RegionUncertain,
        Impact.None,
        "Irregular motion and stable cycles alternate in the region of {place}. The edges of its periodic windows are not followed.")
    { IsListedEachTime = true };

    public static readonly Cause Unsettled = new(
        DiagnosticCode.RegionUncertain,
        Impact.Always,
        "Nothing stable was found at {place}, and simulations there do not show what they settle into ({count} in all).");

    public static readonly Cause Unchanged = new(
        DiagnosticCode.RegionUncertain,
        Impact.Always,
        "A curve beside {place} should change what is stable, but the same was found on both sides ({count} in all). "
        + "A solution with a small basin was missed, or another curve runs close by.");

    public static readonly Cause Misplaced = new(
        DiagnosticCode.RegionUncertain,
        Impact.Always,
        "The region of {place} is bounded in part by a curve of unstable cycles ({count} in all). "
        + "Its true edge there is a curve nearby that was not followed.");

    // A boundary shorter than this part of the plane may be an artefact where curves meet.
    private const double TrueBoundary = 3 * Bridges.Reach;

    // A face with less clearance than this is where a missed solution would be. A wide one more likely hides a thin strip along its edge.
    private const double Thin = 0.02;

    // The outline follows the frame, which lies a little inside the ranges. Nearer than this, it is put on their ends.
    private const double OnFrame = 2e-7;

    private readonly Problem problem;
    private readonly List<Face> faces;
    private readonly ILookup<Face, RegionProbe> probes;
    private readonly HashSet<Face> uncertain = [];

    public RegionVerdicts(Problem problem, RegionProbe[] all)
    {
        (this.problem, faces, probes) = (problem, [.. all.Select(probe => probe.Face).Distinct()], all.ToLookup(probe => probe.Face));
        foreach (Face face in faces)
        {
            if (Doubt(face) is not { } note)
                continue;
            uncertain.Add(face);
            Notes.Add(note);
        }

        var groups = new Partition(faces.Count);
        foreach (var (k, face) in faces.Index())
        {
            foreach (Face other in faces.Take(k).Intersect(face.Edges.Select(edge => edge.Beyond).OfType<Face>()))
                Compare(face, other);
        }
        foreach (var (k, face) in faces.Index())
        {
            foreach (Face other in Continuations(face).Where(other => AreAlike(face, other) && Lead(face).Sample.Motion == Lead(other).Sample.Motion))
                groups.Join(k, faces.IndexOf(other));
        }
        Regions = [.. faces.Index().GroupBy(face => groups.Find(face.Index), face => face.Item)
            .Select(group => ToRegion([.. group])).OrderByDescending(region => region.Share).Select((region, k) => region with { Id = k + 1 })];
    }

    public List<Region> Regions { get; }

    public List<Note> Notes { get; } = [];

    private static bool IsIrregular(RegionProbe probe) => probe.Sample.Motion is AttractorKind.Chaotic or AttractorKind.Quasiperiodic;

    private static bool IsUndecided(RegionProbe probe) => probe.Sample.Motion == AttractorKind.Undecided;

    /// <summary>The probe that represents a face: the one at its centre, unless that is undecided.</summary>
    private RegionProbe Lead(Face face) => probes[face].OrderBy(IsUndecided).First();

    private Note? Doubt(Face face)
    {
        RegionProbe lead = Lead(face);
        if (IsUndecided(lead))
            return Unsettled.At(lead.Place);
        RegionProbe[] differing = [.. probes[face].Where(probe => !probe.AgreesWith(lead))];
        if (differing.Length == 0)
            return null;

        // Chaos and tori have periodic windows without number. Locked responses are what a forced plane is read for, so their edges count.
        if (!problem.IsForced && probes[face].Any(IsIrregular) && differing.All(probe => probe.Sample.StableEquilibria == lead.Sample.StableEquilibria))
            return Windows.At(lead.Place);
        var (one, other) = differing.SelectMany(odd => probes[face].Except(differing).Select(probe => (probe, odd)))
            .MinBy(pair => (IsUndecided(pair.odd), pair.probe.Position.DistanceTo(pair.odd.Position)));
        return IsUndecided(other) ? Unsettled.At(other.Place) : Disagree.At(one.Place, problem.Where(other.Place.Parameters.AsSpan()));
    }

    private bool AreAlike(Face a, Face b) => !uncertain.Contains(a) && !uncertain.Contains(b) && Lead(a).AgreesWith(Lead(b));

    /// <summary>Checks that two neighbours differ just if the curve between them changes what is stable.</summary>
    private void Compare(Face face, Face other)
    {
        double Shared(Change change) => face.Edges.Where(edge => edge.Beyond == other && edge.Change == change).Sum(edge => edge.Length);
        Face thinner = face.Clearance < other.Clearance ? face : other;

        // In a map's chaos or quasi-periodic motion, a curve may bound a window whose other edge is a crisis, or too near to see.
        if (problem.IsMap && probes[face].Concat(probes[other]).Any(IsIrregular))
            return;
        if (AreAlike(face, other) && Lead(face).AllStable == Lead(other).AllStable
            && Shared(Change.OfCount) > Math.Min(TrueBoundary, face.Perimeter / 4))
        {
            Notes.Add(Unchanged.At(Lead(thinner).Place));
            if (thinner.Clearance < Thin)
                uncertain.Add(thinner);
        }
        else if (!uncertain.Contains(face) && !uncertain.Contains(other) && !AreAlike(face, other) && Shared(Change.None) > TrueBoundary)
        {
            Notes.Add(Misplaced.At(Lead(thinner).Place));
        }
    }

    /// <summary>The examined faces that can be reached, directly or through slivers, without crossing a curve that surely changes what is stable.</summary>
    private IEnumerable<Face> Continuations(Face face)
    {
        List<Face> reached = [face];
        for (int k = 0; k < reached.Count; k++)
        {
            IEnumerable<Edge> open = reached[k].Edges.Where(edge => !edge.Change.IsCertain);
            if (k == 0 || !probes.Contains(reached[k]))
                reached.AddRange([.. open.Select(edge => edge.Beyond).OfType<Face>().Except(reached)]);
        }

        // Two faces may meet along such a curve too, and only touch where it ends.
        double Dividing(Face other) => face.Edges.Concat(other.Edges)
            .Where(edge => edge.Change.IsCertain && (edge.Beyond == other || edge.Beyond == face)).Sum(edge => edge.Length);
        return reached.Skip(1).Where(other => probes.Contains(other) && Dividing(other) < TrueBoundary);
    }

    private Region ToRegion(Face[] parts)
    {
        RegionProbe lead = Lead(parts.MaxBy(face => face.Clearance)!);
        static double Snapped(double place) => place < OnFrame ? 0 : place > 1 - OnFrame ? 1 : place;
        ImmutableArray<(double, double)> InParameters(PlanePoint[] ring) => [.. ring.Select(spot => new PlanePoint(Snapped(spot.X), Snapped(spot.Y)).Parameters(problem))];
        return new([.. parts.SelectMany(face => probes[face]).OrderBy(probe => probe != lead).Select(probe => probe.Sample)])
        {
            Solutions = [.. lead.Published],
            Certain = !uncertain.Contains(parts[0]),
            Share = parts.Sum(face => face.Area),
            Outline = [.. parts.SelectMany(face => face.Rings).Select(InParameters)],
        };
    }
}
