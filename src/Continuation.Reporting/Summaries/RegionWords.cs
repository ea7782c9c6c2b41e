using Continuation.Reporting.Overview;

namespace Continuation.Reporting.Summaries;

/// <summary>Puts the regions of a plane into words: a short name for pictures, and a line for the summary.</summary>
internal static class RegionWords
{
    // Regions that cover less of the plane share one line, if there are more than a few.
    private const double Tiny = 1e-4;
    private const int FewTiny = 2;

    public static IEnumerable<string> Lines(Diagram diagram)
    {
        Region[] tiny = [.. diagram.Regions.Where(region => region.Share < Tiny)];
        if (tiny.Length <= FewTiny)
            return diagram.Regions.Select(region => Describe(diagram, region));
        IEnumerable<string> kinds = tiny.GroupBy(region => Name(diagram, region)).Select(alike => $"{alike.Key} ({alike.Count()})");
        return diagram.Regions.Except(tiny).Select(region => Describe(diagram, region))
            .Append($"regions {tiny[0].Id} to {tiny[^1].Id}, each under 0.01% of the plane and listed in diagram.json: {string.Join(", ", kinds)}");
    }

    public static string Describe(Diagram diagram, Region region)
    {
        string place = string.Join(", ", diagram.Ranges.Select((range, k) => $"{range.Name} = {Inside(range, region, k)}"));
        string share = region.Share < Tiny ? "under 0.01" : Digits.Within(100 * region.Share, 0, region.Share < 0.995 ? 2 : 3);
        IEnumerable<string> tally = region.Samples.CountBy(sample => Name(diagram, sample, []))
            .Select(alike => $"{alike.Key} at {Words.Counted(alike.Value, "point")}");
        string found = region.Certain ? "" : $" ({string.Join(", ", tally)})";
        string[] solutions = [.. region.Solutions.Select(solution => Describe(diagram.Model, solution)).Distinct()];
        return $"region {region.Id}: {Name(diagram, region)}{found}, {share}% of the plane, as at {place}"
            + (solutions.Length == 0 ? "" : $": {string.Join("; ", solutions)}")
            + (region.Certain && region.Samples.All(IsIrregular) ? "; periodic windows may lie between the points that were examined" : "");
    }

    /// <summary>Irregular motion has no curve round it, so beside something stable it may fill only a part of a region.</summary>
    public static string Name(Diagram diagram, Region region)
    {
        if (!region.Certain)
            return HasWindows(region) ? "irregular or periodic" : "uncertain";
        RegionSample own = region.Samples[0];
        string[] motions = [.. region.Samples.Select(sample => Name(sample.Motion)).OfType<string>().Distinct().Order(StringComparer.Ordinal)];
        if (region.Samples.All(sample => Name(sample.Motion) == Name(own.Motion)))
            return Name(diagram, own, region.Solutions);
        return own.StableEquilibria + own.StableCycles == 0
            ? string.Join(" or ", motions)
            : $"{Name(diagram, new(own.Parameters, own.StableEquilibria, own.StableCycles, null), region.Solutions)}, in part {string.Join(" or ", motions)}";
    }

    /// <summary>What is stable at one point. Its cycles, if given, tell locking ratios and rotations.</summary>
    public static string Name(Diagram diagram, RegionSample sample, IEnumerable<BranchPoint> solutions)
    {
        Cycle[] cycles = [.. solutions.Select(solution => solution.Cycle).OfType<Cycle>()];
        var (one, several) = diagram.Model.IsMap ? ("fixed point", "fixed points") : ("rest", "rest states");
        string? rest = sample.StableEquilibria switch { 0 => null, 1 => one, int count => $"{count} {several}" };
        string? firing = sample.StableCycles switch
        {
            null or 0 => null,
            int count when diagram.Model.IsMap => cycles.Length == count
                ? $"period {Alternatives(cycles.Select(cycle => $"{cycle.Period}"))}"
                : count == 1 ? "periodic orbit" : $"{count} periodic orbits",
            1 when cycles is [{ Spikes: 0, ForcingPeriods: 0 }] => "subthreshold oscillation",
            int count when diagram.IsForced => cycles.Length == count
                ? $"locked {Alternatives(cycles.Select(cycle => Rhythms.Ratio(cycle, CountsTurns(diagram))))}"
                : count == 1 ? "locked" : $"{count} locked responses",
            1 => cycles is [{ Rotations: not 0 }] ? "rotation" : Terms.Of(diagram.Model).Rhythm,
            int count => Terms.Of(diagram.Model).IsNeural ? $"{count} firing patterns" : $"{count} oscillations",
        };
        string name = string.Join(" or ", new[] { rest, firing, Name(sample.Motion) }.OfType<string>());
        return name.Length > 0 ? name : sample.StableCycles is null ? $"no {one}" : "nothing physical";
    }

    /// <summary>Whether a region's samples differ only as the periodic windows of irregular motion make them.</summary>
    public static bool HasWindows(Region region) =>
        !region.Certain && region.Samples.All(sample => sample.StableEquilibria == 0)
        && region.Samples.Any(IsIrregular) && region.Samples.Any(sample => sample.StableCycles > 0);

    /// <summary>Where an angle goes round somewhere in the plane, locking ratios count its turns, which may be none.</summary>
    public static bool CountsTurns(Diagram diagram) =>
        diagram.Regions.SelectMany(region => region.Solutions).Any(solution => solution.Cycle is { Rotations: not 0 });

    public static bool IsIrregular(RegionSample sample) => sample.Motion is AttractorKind.Chaotic or AttractorKind.Quasiperiodic;

    private static string? Name(AttractorKind? motion) => motion switch
    {
        AttractorKind.Chaotic => "chaos",
        AttractorKind.Quasiperiodic => "quasi-periodic",
        AttractorKind.Continuum => "rest on a continuum",
        AttractorKind.Equilibrium => "rest at a singular state",
        AttractorKind.Unbounded => "unbounded",
        AttractorKind.Undecided => "undecided",
        _ => null,
    };

    /// <summary>As in "2 (×3) or 4".</summary>
    private static string Alternatives(IEnumerable<string> names) =>
        string.Join(" or ", names.CountBy(name => name).Select(alike => alike.Value == 1 ? alike.Key : $"{alike.Key} (×{alike.Value})"));

    private static string Describe(Model model, BranchPoint solution)
    {
        int shown = model.Principal.Index;
        if (solution.Cycle is not { } cycle)
            return $"{model.Variables[shown]} = {Digits.Show(solution.State[shown], 4)}";
        string period = $"period {Digits.Show(cycle.Period, 4)} {model.TimeUnit}".TrimEnd();
        return $"{period}{(cycle.Spikes > 1 ? $" with {cycle.Spikes} peaks" : "")}, "
            + $"{model.Variables[shown]} from {Digits.Show(cycle.Minimum[shown], 3)} to {Digits.Show(cycle.Maximum[shown], 3)}";
    }

    /// <summary>A value with so many digits that it still lies in the region, whose width is at least its area.</summary>
    private static string Inside(ParameterRange range, Region region, int index) =>
        Digits.Within(region.Parameters[index], Math.Max(1e-7, 1e-3 * region.Share) * range.WidthAt(region.Parameters[index]));
}
