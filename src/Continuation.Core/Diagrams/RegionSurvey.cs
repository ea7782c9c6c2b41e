using System.Collections.Concurrent;
using Continuation.Numerics;
using Continuation.Regions;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Divides a plane by its curves and finds what is stable at several places in each part. Each round of work uses only
/// what the rounds before it found, so threads cannot change the result.
/// </summary>
internal sealed class RegionSurvey(TracedDiagram plane)
{
    public static readonly Cause TooMany = new(
        DiagnosticCode.BudgetSpent,
        Impact.Always,
        "Only the {detail} largest parts of the plane were examined for what is stable. The others, as at {place}, are left blank ({count} in all).");

    public static readonly Cause TooThin = new(
        DiagnosticCode.RegionUncertain,
        Impact.None,
        "A strip between two curves, at {place}, is too thin to be examined for what is stable ({count} in all). Narrow the ranges to see it.");

    private const int MostRounds = 3;

    // Places in a face besides its centre: so many, and more in proportion to its area and its length.
    private const int FewestPlaces = 2, PlacesInPlane = 10;

    // Only so many of the largest faces get all those, and the others one. A crowded plane is also one whose simulations are slow.
    private const int LeadingFaces = 14;

    // Each probe tries the solutions of so many of the nearest, in any face.
    private const int Neighbours = 3;

    // Nearer a curve than this part of the plane, solutions settle too slowly to be judged.
    private const double LeastClearance = 2e-5;

    // A thinner strip gets a note if its two sides together are this long, and it is wider than the curves' accuracy.
    private const double LongStrip = 0.1, DistinctCurves = 1e-6;

    private readonly Problem problem = plane.Problem;

    /// <summary>Iterating a map costs little.</summary>
    private int MostFaces => problem.IsMap ? 200 : 40;

    public TracedDiagram Run()
    {
        var publisher = new Publisher(problem, problem.Formulation!);
        List<Face> faces = Arrangement.Divide([.. plane.Branches.SelectMany(curve => CurveBorders.Of(curve, problem, publisher.IsPhysical))]);
        Face[] wide = [.. faces.Where(face => face.Clearance > LeastClearance)];
        RegionProbe[] probes = [.. wide.Take(MostFaces).SelectMany((face, rank) => face
            .Places(rank < LeadingFaces ? FewestPlaces + (int)((PlacesInPlane * face.Area) + face.Perimeter) : 1)
            .Select(spot => new RegionProbe(plane, publisher, face, spot)))];

        ForEach(probes, probe => probe.Search());
        for (int round = 0, known = -1; round < MostRounds; round++)
        {
            int found = probes.Sum(probe => probe.Solutions.Length);
            if (found == known)
                break;
            known = found;
            Dictionary<RegionProbe, BranchPoint[]> guesses = probes.ToDictionary(probe => probe, probe => GuessesFor(probe, probes));
            ForEach(probes, probe => probe.TryGuesses(guesses[probe]));
        }
        if (problem.Cancellation.IsCancellationRequested)
            return plane;

        var verdicts = new RegionVerdicts(problem, probes);
        IEnumerable<Face> thin = faces.Except(wide).Where(face => face.Clearance > DistinctCurves && face.Perimeter > LongStrip);
        IEnumerable<Note> blanks =
        [
            .. wide.Skip(MostFaces).Select(face => TooMany.At(Centre(face), MostFaces)),
            .. thin.Select(face => TooThin.At(Centre(face))),
        ];
        return plane with { Regions = [.. verdicts.Regions], Notes = [.. plane.Notes, .. verdicts.Notes, .. blanks] };
    }

    /// <summary>The solutions of the nearest probes, and of the nearest in the same face that disagree, of each kind that they have more of.</summary>
    private static BranchPoint[] GuessesFor(RegionProbe probe, RegionProbe[] probes)
    {
        RegionProbe[] others = [.. probes.Where(other => other != probe).OrderBy(other => other.Position.DistanceTo(probe.Position))];
        IEnumerable<BranchPoint> Of(RegionProbe other) => other.Solutions.Where(solution => solution.Cycle is null
            || other.Sample.StableCycles > probe.Sample.StableCycles
            || (other.Face == probe.Face && other.Sample.StableCycles == probe.Sample.StableCycles && !other.AgreesWith(probe)));
        return [.. others.Take(Neighbours).Union(others.Where(other => other.Face == probe.Face && !other.AgreesWith(probe)).Take(Neighbours)).SelectMany(Of)];
    }

    private BranchPoint Centre(Face face)
    {
        var (first, second) = face.Centre.Parameters(problem);
        return BranchPoint.Place(first, second);
    }

    private void ForEach(RegionProbe[] probes, Action<RegionProbe> work)
    {
        long cost = 0;
        Parallel.ForEach(
            Partitioner.Create(probes.TakeWhile(_ => !problem.Cancellation.IsCancellationRequested), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = plane.Options.ThreadCount },
            probe => Interlocked.Add(ref cost, WorkMeter.Uncharged(() => work(probe))));
        WorkMeter.Charge(cost);
    }
}
