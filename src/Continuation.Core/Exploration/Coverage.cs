using Continuation.Attractors;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>A run of a branch's points of which none is unstable. One whose stability is undecided has its own diagnostic.
/// A neutral equilibrium is left to simulation, which can tell whether it attracts.</summary>
/// <param name="Branch">The branch.</param>
/// <param name="First">The index of its first point.</param>
/// <param name="Last">The index of its last.</param>
/// <param name="Low">Its least parameter value.</param>
/// <param name="High">Its greatest.</param>
internal sealed record StableStretch(TracedBranch Branch, int First, int Last, double Low, double High)
{
    public IEnumerable<(BranchPoint From, BranchPoint To)> Sides =>
        Enumerable.Range(First, Last - First).Select(k => (Branch.Vertices[k].Point, Branch.Vertices[k + 1].Point));
}

/// <summary>
/// A part of a gap in which nothing is stable, in the coordinate of the view, with the width of the whole gap.
/// </summary>
internal readonly record struct GapPiece(double Low, double High, double GapWidth)
{
    public double Width => High - Low;

    public double Middle => (Low + High) / 2;
}

/// <summary>
/// What the branches traced so far say is stable in the physical domain, and where nothing is. The branches may grow
/// meanwhile.
/// </summary>
internal sealed class Coverage(Problem problem, Func<IEnumerable<TracedBranch>> branches, Func<BranchPoint, bool> isPhysical)
{
    private (int Version, List<StableStretch> Physical, List<StableStretch> All) cached = (-1, [], []);

    public IEnumerable<TracedBranch> Branches => branches();

    /// <summary>Changes whenever the branches do.</summary>
    public int Version => Branches.Sum(branch => branch.Vertices.Count + 1);

    public List<StableStretch> Stretches => Current.Physical;

    private (int Version, List<StableStretch> Physical, List<StableStretch> All) Current
    {
        get
        {
            List<StableStretch> Where(Func<BranchPoint, bool> counts) => [.. Branches.SelectMany(branch => StretchesOf(branch, counts))];
            if (Version != cached.Version)
                cached = (Version, Where(isPhysical), Where(_ => true));
            return cached;
        }
    }

    public static bool Spans((BranchPoint From, BranchPoint To) side, double value) =>
        side.From.Parameters[0] < value != side.To.Parameters[0] < value;

    public static double[] StateAt((BranchPoint From, BranchPoint To) side, double value)
    {
        var (from, to) = side;
        double fraction = (value - from.Parameters[0]) / (to.Parameters[0] - from.Parameters[0]);
        return Vectors.Along(from.State.AsSpan(), fraction, Vectors.Difference(to.State.AsSpan(), from.State.AsSpan()));
    }

    public bool IsInGap(double value) => !Stretches.Exists(stretch => stretch.Low < value && value <= stretch.High);

    /// <summary>The steps of all branches, stable or not, that pass a value.</summary>
    public IEnumerable<(BranchPoint From, BranchPoint To)> SidesAt(double value) =>
        Branches.SelectMany(branch => branch.Sides).Where(side => Spans(side, value));

    public IEnumerable<(BranchPoint From, BranchPoint To)> StableAt(double value) => Passing(Stretches, value);

    /// <summary>With those that are not physical, where a simulation may end all the same.</summary>
    public KnownSolutions KnownAt(double value)
    {
        var known = new KnownSolutions(problem);
        foreach (var side in Passing(Current.All, value))
        {
            if (side is ({ Cycle: { } from }, { Cycle: { } to }))
                known.Add(from, to);
            else if (side.From.Stable && side.To.Stable)
                known.Add(StateAt(side, value));
        }
        return known;
    }

    /// <summary>The stretches of the view in which nothing is stable, in its own coordinate.</summary>
    public List<(double Low, double High)> Gaps()
    {
        ParameterRange view = problem.View;
        List<(double, double)> gaps = [];
        double covered = 0;
        var spans = Stretches.Select(stretch => (view.Coordinate(stretch.Low), view.Coordinate(stretch.High)));
        foreach (var (low, high) in spans.Append((1, 1)).Order())
        {
            if (Math.Min(low, 1) > covered)
                gaps.Add((covered, Math.Min(low, 1)));
            covered = Math.Max(covered, high);
        }
        return gaps;
    }

    /// <summary>The width of the gap that holds a value, as a part of the view. Null if something is stable there.</summary>
    public double? GapWidthAt(double value)
    {
        double place = problem.View.Coordinate(value);
        return Gaps().Where(gap => gap.Low < place && place < gap.High).Select(gap => (double?)(gap.High - gap.Low))
            .FirstOrDefault();
    }

    /// <summary>The pieces into which some parameter values cut the gaps.</summary>
    public IEnumerable<GapPiece> GapsCutAt(IEnumerable<double> values)
    {
        double[] places = [.. values.Select(problem.View.Coordinate).Order()];
        return Gaps().SelectMany(gap =>
        {
            double[] cuts = [gap.Low, .. places.Where(place => place > gap.Low && place < gap.High), gap.High];
            return cuts.Zip(cuts.Skip(1), (low, high) => new GapPiece(low, high, gap.High - gap.Low));
        });
    }

    private static IEnumerable<(BranchPoint From, BranchPoint To)> Passing(List<StableStretch> stretches, double value) => stretches
        .Where(stretch => stretch.Low < value && value <= stretch.High).SelectMany(stretch => stretch.Sides)
        .Where(side => Spans(side, value));

    private static IEnumerable<StableStretch> StretchesOf(TracedBranch branch, Func<BranchPoint, bool> counts)
    {
        List<Vertex> vertices = branch.Vertices;

        // A homoclinic end has the count of its saddle, and stands for the cycles beside it.
        bool MayAttract(int k) => k < vertices.Count
            && (vertices[k].Point.UnstableDimension == 0 || vertices[k].Bifurcation?.Kind is SpecialKind.HC or SpecialKind.SNIC)
            && counts(vertices[k].Point)
            && vertices[k] is not { Bifurcation: null, Point: { Stability: Stability.Neutral, Cycle: null } };
        for (int first = 0, last; first < vertices.Count; first = last + 1)
        {
            last = first;
            while (MayAttract(last) && MayAttract(last + 1))
                last++;
            double[] values = [.. vertices[first..(last + 1)].Select(vertex => vertex.Point.Parameters[0])];
            if (last > first)
                yield return new(branch, first, last, values.Min(), values.Max());
        }
    }
}
