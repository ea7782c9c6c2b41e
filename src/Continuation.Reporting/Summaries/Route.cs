namespace Continuation.Reporting.Summaries;

/// <summary>A point of a branch, and the special point that it is, if any.</summary>
internal sealed record RouteVertex(BranchPoint Point, SpecialPoint? Special)
{
    public double Parameter => (Special?.Point ?? Point).Parameters[0];

    /// <summary>Whether the period is infinite here, whatever that of the stored loop.</summary>
    public bool IsHomoclinic => Special?.Kind is SpecialKind.HC or SpecialKind.SNIC;
}

/// <summary>A branch as it is drawn and summarised: with its special points looked up, and carried on to its homoclinic ends.</summary>
internal sealed class Route
{
    // The ends of a branch that repeats itself differ by about its whole extent in the angle, and those of a loop by nothing.
    private const double ShiftOfExtent = 0.25;

    // A smaller difference is the error of a variable that is constant along the branch.
    private const double LeastShift = 1e-6;

    private Route(Branch branch, IReadOnlyList<RouteVertex> vertices) => (Branch, Vertices) = (branch, vertices);

    private Route(Branch branch, Dictionary<string, SpecialPoint> specials)
    {
        Branch = branch;
        List<RouteVertex> vertices = [.. branch.Points.Select(point => new RouteVertex(point, Find(point.Label)))];
        if (vertices.Count > 0 && branch.Kind == BranchKind.Cycle)
        {
            if (Beyond(branch.Start, vertices[0]) is { } first)
                vertices.Insert(0, first);
            if (Beyond(branch.End, vertices[^1]) is { } last)
                vertices.Add(last);
        }

        // A loop starts wherever it was found. Opened at a special point instead, it has no stretch cut in two.
        if (IsLoop(branch) && vertices.FindIndex(vertex => vertex.Special is not null) is > 0 and int opening && opening < vertices.Count - 1)
            vertices = [.. vertices[opening..^1], .. vertices[..(opening + 1)]];
        Vertices = vertices;

        SpecialPoint? Find(string? label) => label is null ? null : specials.GetValueOrDefault(label);

        RouteVertex? Beyond(BranchEnd end, RouteVertex outermost) =>
            end.Label != outermost.Point.Label && Find(end.Label) is { Kind: SpecialKind.HC or SpecialKind.SNIC } special ? new(special.Point, special) : null;
    }

    public Branch Branch { get; }

    /// <summary>If the branch is a map's, all the periods that the diagram's branches have; else null.</summary>
    public IReadOnlyList<int>? MapPeriods { get; private init; }

    /// <summary>Whether a diagnostic of the branch affects stable solutions, or the diagram was interrupted.</summary>
    public bool IsInDoubt { get; private init; }

    public IReadOnlyList<RouteVertex> Vertices { get; }

    public static Route[] All(Diagram diagram)
    {
        var specials = new Dictionary<string, SpecialPoint>();
        foreach (SpecialPoint special in diagram.SpecialPoints)
            specials[special.Label] = special;
        int[]? periods = diagram.Model.IsMap ? [.. diagram.Branches.Select(MapWords.PeriodOf).Distinct().Order()] : null;
        bool IsDoubted(Branch branch) =>
            diagram.Interrupted || diagram.Diagnostics.Any(doubt => doubt.AffectsStable && doubt.Branch == branch.Id);
        return [.. diagram.Branches.Select(branch => new Route(branch, specials) { MapPeriods = periods, IsInDoubt = IsDoubted(branch) })];
    }

    /// <summary>Whether the branch's ends are one point. A branch in an angle closes too, but on a copy of itself a period away.</summary>
    public static bool IsLoop(Branch branch) =>
        branch is { End.Reason: EndReason.Closed, Points: [var first, ..] } && !Enumerable.Range(0, first.State.Length).Any(i => IsShifted(branch, i));

    /// <summary>
    /// The route with each solution once. One that repeats itself runs past a whole period, from its first special point to the copy at its end.
    /// </summary>
    public Route WithoutRepeats()
    {
        if (Branch.Start.Reason != EndReason.Closed || Branch.End.Reason != EndReason.Closed || IsLoop(Branch))
            return this;
        RouteVertex[] period = [.. Vertices.SkipWhile(vertex => vertex.Special is null)];
        return period is [var first, .., var copy] ? new(Branch, [.. period[..^1], copy with { Special = first.Special }]) : this;
    }

    /// <summary>The stability of the step from this vertex to the next. A special point says nothing of its two sides, so the other end decides.</summary>
    public Stability StabilityAfter(int index)
    {
        RouteVertex from = Vertices[index], to = Vertices[index + 1];
        if (from.Special is null != to.Special is null)
            return (from.Special is null ? from : to).Point.Stability;
        return (Judged(from), Judged(to)) switch
        {
            (Stability.Undecided, _) or (_, Stability.Undecided) => Stability.Undecided,
            (Stability.Unstable, _) or (_, Stability.Unstable) => Stability.Unstable,
            (Stability.Stable, Stability.Stable) => Stability.Stable,
            _ => Stability.Neutral,
        };

        // A homoclinic point has the stability of its saddle, which is not that of the cycles.
        static Stability Judged(RouteVertex vertex) => vertex.IsHomoclinic ? Stability.Stable : vertex.Point.Stability;
    }

    private static bool IsShifted(Branch branch, int variable)
    {
        double[] values = [.. branch.Points.Select(point => (point.Cycle?.Maximum ?? point.State)[variable])];
        return Math.Abs(values[^1] - values[0]) > Math.Max(ShiftOfExtent * (values.Max() - values.Min()), LeastShift * (1 + Math.Abs(values[0])));
    }
}
