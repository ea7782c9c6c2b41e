namespace Continuation.Reporting.Summaries;

/// <summary>A point of a branch, and the special point that it is, if any.</summary>
internal sealed record Station(BranchPoint Point, SpecialPoint? Special)
{
    public double Parameter => (Special?.Point ?? Point).Parameters[0];

    /// <summary>Whether the period is infinite here, whatever that of the stored loop.</summary>
    public bool IsHomoclinic => Special?.Kind is SpecialKind.HC or SpecialKind.SNIC;
}

/// <summary>A branch as it is drawn and summarised: with its special points looked up, and carried on to its homoclinic ends.</summary>
internal sealed class Route
{
    private Route(Branch branch, Dictionary<string, SpecialPoint> specials)
    {
        Branch = branch;
        List<Station> stations = [.. branch.Points.Select(point => new Station(point, Find(point.Label)))];
        if (stations.Count > 0 && branch.Kind == BranchKind.Cycle)
        {
            if (Beyond(branch.Start, stations[0]) is { } first)
                stations.Insert(0, first);
            if (Beyond(branch.End, stations[^1]) is { } last)
                stations.Add(last);
        }

        // A loop starts wherever it was found. Opened at a special point instead, it has no stretch cut in two.
        if (branch.End.Reason == EndReason.Closed && stations.FindIndex(station => station.Special is not null) is > 0 and int opening && opening < stations.Count - 1)
            stations = [.. stations[opening..^1], .. stations[..(opening + 1)]];
        Stations = stations;

        SpecialPoint? Find(string? label) => label is null ? null : specials.GetValueOrDefault(label);

        Station? Beyond(BranchEnd end, Station outermost) =>
            end.Label != outermost.Point.Label && Find(end.Label) is { Kind: SpecialKind.HC or SpecialKind.SNIC } special ? new(special.Point, special) : null;
    }

    public Branch Branch { get; }

    public IReadOnlyList<Station> Stations { get; }

    public static Route[] All(Diagram diagram)
    {
        var specials = new Dictionary<string, SpecialPoint>();
        foreach (SpecialPoint special in diagram.SpecialPoints)
            specials[special.Label] = special;
        return [.. diagram.Branches.Select(branch => new Route(branch, specials))];
    }

    /// <summary>Whether the step from this station to the next is stable. A special point says nothing of its two sides, so the other end decides.</summary>
    public bool StableAfter(int index)
    {
        Station from = Stations[index], to = Stations[index + 1];
        if (from.Special is null != to.Special is null)
            return (from.Special is null ? from : to).Point.Stable;
        return (from.IsHomoclinic || from.Point.Stable) && (to.IsHomoclinic || to.Point.Stable);
    }
}
