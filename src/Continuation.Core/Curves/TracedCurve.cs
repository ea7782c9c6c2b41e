using Continuation.Cycles.Ends;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>A kind of curve, ready to be followed from a seed.</summary>
/// <param name="Definition">The definition, without the rules about what has been met before.</param>
/// <param name="Start">A point at or beside the seed, or null if none converged.</param>
/// <param name="FirstStep">The length of the first step.</param>
/// <param name="IsAbsent">Whether there is no start because no such curve issues from the seed.</param>
internal sealed record CurveStart(BranchDefinition Definition, ContinuationPoint? Start, double FirstStep, bool IsAbsent = false);

/// <summary>One curve in a plane of two parameters, followed both ways from a seed.</summary>
/// <param name="Branch">The curve, or null if it could not be started.</param>
/// <param name="Passed">The seeds that lie on it.</param>
/// <param name="IsAbsent">Whether no such curve issues from the seed.</param>
internal sealed record TracedCurve(TracedBranch? Branch, HashSet<CurveSeed> Passed, bool IsAbsent = false)
{
    /// <summary>At least forty points across the plane, however straight the curve is.</summary>
    public const double PlaneStep = 0.025;

    /// <summary>The start of a curve of a smooth flow, which may end at the given points of codimension 2.</summary>
    public static CurveStart StartAt(Problem problem, CurveSeed seed, IReadOnlyList<Bifurcation> ends) => seed.Kind switch
    {
        BranchKind.FoldCurve => EquilibriumCurve.At(new FoldSystem(problem), seed),
        BranchKind.HopfCurve => EquilibriumCurve.At(new HopfSystem(problem), seed),
        BranchKind.BranchPointCurve => EquilibriumCurve.At(new BranchPointSystem(problem), seed),
        BranchKind.Isoperiod => OfSmoothOrbits(IsoperiodCurve.At(problem, seed)),
        BranchKind.BorderCurve => BorderCurve.At(problem, seed),
        BranchKind.HomoclinicCurve => OfSmoothOrbits(HomoclinicCurve.At(problem, seed, ends)),
        _ => OfSmoothOrbits(CycleCurve.At(problem, seed, ends)),
    };

    /// <summary>Follows the curve, and tells of each other seed as soon as it is passed.</summary>
    public static TracedCurve Follow(CurveStart first, CurveSeed seed, IEnumerable<CurveSeed> others, Action<CurveSeed> passes)
    {
        var (definition, start, firstStep, isAbsent) = first;
        Problem problem = definition.Problem;
        if (start is null || !problem.Contains(start.U))
            return new(null, [], isAbsent);

        var branch = new TracedBranch(seed.Kind) { Doublings = seed.Doublings, IsHeteroclinic = seed.IsHeteroclinic };
        var curve = new TracedCurve(branch, [seed]);
        if (seed.IsHeteroclinic)
            branch.Notes.Add(HomoclinicCurve.Heteroclinic.At(null));
        var finder = new PassageFinder(definition.Corrector, definition.Describe, new(problem, seed.Kind));
        var watch = new SeedWatch(finder, curve, [.. others.Where(other => other.Kind == seed.Kind && !other.IsCodimensionTwo)], passes);
        BranchDefinition watched = definition with
        {
            NewEndRules = (point, traced) => [watch, new Revisit(finder, traced), .. definition.NewEndRules(point, traced)],
        };
        watched.FollowBothWays(branch, start, firstStep);
        return curve;
    }

    private static CurveStart OfSmoothOrbits(CurveStart curve) => curve.Start is { } start && SmoothCycles.MeetsEvent(start)
        ? curve with { Start = null, IsAbsent = true }
        : curve with { Definition = SmoothCycles.UntilGrazing(curve.Definition) };

    /// <summary>Looks into every step for seeds, and ends nothing.</summary>
    private sealed class SeedWatch(PassageFinder finder, TracedCurve curve, CurveSeed[] seeds, Action<CurveSeed> passes) : EndRule
    {
        public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
        {
            bool Reaches(BranchPoint target) => finder.Reaches(step, from, to, target) is not null;
            foreach (CurveSeed seed in seeds.Where(seed => !curve.Passed.Contains(seed) && seed.Images.Any(Reaches)))
            {
                // A slice that misses a doubling takes the doubled cycles for a branch of their own, and counts too few.
                curve.Branch!.Doublings = Math.Max(curve.Branch.Doublings, seed.Doublings);
                curve.Passed.Add(seed);
                passes(seed);
            }
            return null;
        }
    }
}
