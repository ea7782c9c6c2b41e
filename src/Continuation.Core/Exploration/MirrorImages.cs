using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// In a plane, the curves of orbits that a symmetry maps onto each other coincide. One of them is followed, and the others are
/// made from it. Outputs have no known images, so a model with any has all its curves followed.
/// </summary>
internal sealed class MirrorImages(Problem problem)
{
    // An image that is nearer to its original, in signatures, may be that itself.
    private const double Distinct = 0.02;

    private readonly Symmetry[] symmetries = problem is { Model.Outputs.IsEmpty: true, IsMap: false, IsHybrid: false } ? Symmetry.Of(problem) : [];

    /// <summary>A point and, if it has an orbit, its images.</summary>
    public BranchPoint[] With(BranchPoint point) =>
        [point, .. symmetries.Where(symmetry => point.Cycle is not null && symmetry.HoldsOn(point, problem)).Select(symmetry => symmetry.Image(point))];

    /// <summary>For a slice of the plane, which only has to find one seed of each set.</summary>
    public EndRule[] EndAtImagesIn(Atlas atlas, Problem slice) => symmetries.Length == 0 ? [] : [new MeetsImage(symmetries, atlas, slice)];

    /// <summary>The images of a curve that are not among the known ones.</summary>
    public IEnumerable<TracedBranch> NewOf(TracedBranch curve, IReadOnlyList<TracedBranch> known)
    {
        var signature = new Signature(problem, curve.Kind);
        double[][] Corners(TracedBranch branch) => [.. branch.Points.Select(signature.Of)];
        List<double[][]> polygons = [.. known.Where(other => other.Kind == curve.Kind).Select(Corners)];
        BranchPoint[] orbits = [.. curve.Points.Where(point => point.Cycle?.Orbit is not null)];
        foreach (Symmetry symmetry in symmetries.Where(symmetry => orbits.All(point => symmetry.HoldsOn(point, problem))))
        {
            TracedBranch image = Image(curve, symmetry, known.SelectMany(other => other.Bifurcations));
            double[][] corners = Corners(image);
            if (polygons.Exists(polygon => 2 * corners.Count(corner => Polygon.Holds(polygon, corner, signature.Same)) > corners.Length))
                continue;
            polygons.Add(corners);
            yield return image;
        }
    }

    /// <summary>The image of a special point may be a known one, on a curve of equilibria.</summary>
    private TracedBranch Image(TracedBranch curve, Symmetry symmetry, IEnumerable<Bifurcation> known)
    {
        Dictionary<Bifurcation, Bifurcation> images = [];
        Bifurcation? ImageOf(Bifurcation? bifurcation)
        {
            if (bifurcation is null)
                return null;
            if (images.TryGetValue(bifurcation, out Bifurcation? earlier))
                return earlier;
            var image = new Bifurcation(bifurcation.Special with { Point = symmetry.Image(bifurcation.Point) }, [], []) { Remarks = bifurcation.Remarks };
            return images[bifurcation] = known.FirstOrDefault(other => Signature.AreSame(image, other, problem)) ?? image;
        }
        Note Moved(Note note) => note.Point is null ? note : note with { Point = symmetry.Image(note.Point) };
        Ending End(Ending end) => new(end.Reason, end.Note is null ? null : Moved(end.Note), ImageOf(end.Bifurcation));
        var copy = new TracedBranch(curve.Kind)
        {
            Doublings = curve.Doublings,
            IsHeteroclinic = curve.IsHeteroclinic,
            Start = End(curve.Start),
            End = End(curve.End),
        };
        copy.Vertices.AddRange(curve.Vertices.Select(vertex => new Vertex(symmetry.Image(vertex.Point), ImageOf(vertex.Bifurcation))));
        copy.Notes.AddRange(curve.Notes.Select(Moved));
        return copy;
    }

    /// <summary>Ends a branch of cycles whose image has run along a known one for a whole step, while it has not itself.</summary>
    private sealed class MeetsImage(Symmetry[] symmetries, Atlas atlas, Problem slice) : EndRule
    {
        public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
        {
            bool IsHeld(Symmetry symmetry)
            {
                BranchPoint image = symmetry.Image(to);
                bool HoldsOnlyImage(TracedBranch known) =>
                    atlas.SeemsToHold(known, image) && atlas.SeemsToHold(known, symmetry.Image(from)) && !atlas.SeemsToHold(known, to);
                return Signature.BetweenCycles(image, to, slice) > Distinct && atlas.Branches.Any(HoldsOnlyImage) && symmetry.HoldsOn(to, slice);
            }

            return symmetries.Any(IsHeld) ? (new(EndReason.Joined), 0) : null;
        }
    }
}
