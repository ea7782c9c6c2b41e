namespace Continuation.Reporting.Summaries;

/// <summary>A heading and the lines under it.</summary>
internal sealed record Section(string Heading, IReadOnlyList<string> Lines);

/// <summary>Puts a diagram's facts and doubts into words, for the terminal and the page.</summary>
internal sealed class Findings(Diagram diagram)
{
    private const string VoidAdvice = "solutions there may double further, burst, be quasi-periodic or chaotic, or run off; simulate to see";

    private readonly string parameter = diagram.Ranges[0].Name;

    /// <summary>One line that says what was computed.</summary>
    public string Headline =>
        $"{diagram.Model.Name}, {string.Join(" and ", diagram.Ranges.Select(range => $"{range.Name} from {Digits.Show(range.Low, 15)} to {Digits.Show(range.High, 15)}"))}: "
        + $"{Counted(diagram.Branches.Length, diagram.Ranges.Length == 1 ? "branch" : "curve", diagram.Ranges.Length == 1 ? "branches" : "curves")}, "
        + Counted(diagram.SpecialPoints.Length, "special point", "special points");

    /// <summary>The sections that have something to say.</summary>
    public IEnumerable<Section> Sections()
    {
        var facts = new DiagramFacts(diagram);
        Section[] sections =
        [
            new("Notes", [.. diagram.SpecialPoints.Where(special => special.Note is not null).GroupBy(special => special.Note, special => special.Label).Select(same => $"{string.Join(", ", same)}: {same.Key}")]),
            new("Curves", [.. diagram.Branches.Where(_ => diagram.Ranges.Length == 2).Select(Describe)]),
            new("Stable", [.. facts.StableRanges.Select(Describe)]),
            new("Bistable", [.. facts.Windows.Select(Describe)]),
            new("Nothing stable found", [.. facts.Voids.Select(Describe), .. facts.Voids.Take(1).Select(_ => VoidAdvice)]),
            new("Neutral", [.. facts.NeutralBranches.Select(DescribeNeutral)]),
            new("Onset of firing", [.. facts.Onsets.Select(Describe)]),
            new("Period-doubling cascade", [.. facts.Cascades.Select(Describe)]),
            new("Node or focus", [.. diagram.FocusTransitions.OrderBy(transition => transition.Parameter).Select(Describe).Distinct()]),
            new("Incomplete", [.. Gaps()]),
            new("Warnings", [.. Warnings()]),
        ];
        return sections.Where(section => section.Lines.Count > 0);
    }

    /// <summary>What is missing or doubtful: the lines of the last two sections.</summary>
    public IEnumerable<string> Doubts() => Gaps().Concat(Warnings());

    private static string Counted(int count, string one, string many) => $"{count} {(count == 1 ? one : many)}";

    private static string Describe(Branch curve) => $"branch {curve.Id}: {Json.Vocabulary.Of(curve.Kind)}, "
        + (Route.IsLoop(curve) ? "a closed loop" : $"from {Describe(curve.Start)} to {Describe(curve.End)}");

    private static string Describe(BranchEnd end) => end.Label ?? end.Reason switch
    {
        EndReason.Range => "the boundary",
        EndReason.Closed => "where it repeats itself",
        EndReason.Hopf => "a Hopf point",
        EndReason.Joined => "another curve",
        EndReason.Homoclinic => "a homoclinic orbit",
        EndReason.Snic => "a SNIC",
        EndReason.Failed => "a failure",
        _ => "a limit",
    };

    private static string DescribeNeutral(int branch) =>
        $"branch {branch} has cycles that attract by less than {Digits.Show(DiagramFacts.LeastAttraction, 1)} a period, if at all; they are not counted as stable";

    private static string Describe(Cascade cascade) =>
        $"{string.Join(", ", cascade.Points.Select(point => point.Label))}: the gaps shrink by "
        + string.Join(", ", cascade.Ratios.Select(gap => gap.Error < Math.Abs(gap.Ratio) ? Digits.Within(gap.Ratio, gap.Error, 5) : "an unresolved ratio"));

    private string Describe(StableRange range)
    {
        string what = range.Branch switch
        {
            { Kind: BranchKind.Equilibrium } => "equilibrium",
            { Doublings: 0 } => "cycle",
            _ => $"period-{1 << range.Branch.Doublings} cycle",
        };
        return $"{Between(range.Low, range.High)}: {what}, branch {range.Branch.Id}"
            + (range.Negative is { } variable ? $", with {diagram.Model.Variables[variable]} < 0, which no solution from the initial values reaches" : "");
    }

    private string Describe((Station? Low, Station? High) gap) =>
        $"{parameter} from {(gap.Low is null ? Digits.Show(diagram.Ranges[0].Low, 10) : Edge(gap.Low))} to {(gap.High is null ? Digits.Show(diagram.Ranges[0].High, 10) : Edge(gap.High))}";

    private string Describe(BistableWindow window)
    {
        string equilibria = Counted(window.Equilibria, "equilibrium", "equilibria"), cycles = Counted(window.Cycles, "cycle", "cycles");
        return $"{Between(window.Low, window.High)}: {(window.Cycles == 0 ? equilibria : window.Equilibria == 0 ? cycles : $"{equilibria} and {cycles}")}"
            + (window.Negative > 0 ? $", {window.Negative} of them at negative values" : "");
    }

    private string Describe(Onset onset)
    {
        var (factor, unit) = Units.Frequency(diagram.Model);
        string frequency = $"{Digits.Show(factor * onset.Frequency, 4)} {unit}".TrimEnd();
        string how = onset.Type switch
        {
            "I" => "starts at zero frequency (type I)",
            "II" => $"starts at a non-zero frequency, {frequency} (type II)",
            _ => $"a cycle of non-zero frequency, {frequency}, turns stable; firing may go on beyond it in another form",
        };
        return $"{parameter} {(onset.FiresAbove ? "rising" : "falling")} through {Digits.Parameter(diagram, onset.Point)} ({onset.Point.Label}): {how}";
    }

    private string Describe(FocusTransition transition) =>
        $"{parameter} = {Digits.Show(transition.Parameter, 7)}: {(transition.Stable ? "stable" : "unstable")} "
        + $"{(transition.FocusAbove ? "node below, focus" : "focus below, node")} above, branch {transition.Branch}";

    private IEnumerable<string> Gaps()
    {
        if (diagram.Interrupted)
            yield return "the computation was interrupted: branches and points may be missing";
        var stops =
            from branch in diagram.Branches
            from end in new[] { branch.Start, branch.End }
            where end.Reason is EndReason.Limit or EndReason.Failed
            group branch.Id by $"{(end.Reason == EndReason.Failed ? "failed" : "stopped at a limit")}{(end.Message is null ? "" : ": ")}{end.Message}";
        foreach (var alike in stops)
            yield return $"{(alike.Distinct().Count() == 1 ? "branch" : "branches")} {string.Join(", ", alike.Distinct())} {alike.Key}";
    }

    private IEnumerable<string> Warnings() =>
        diagram.Warnings.Concat(diagram.Branches.SelectMany(branch => branch.Warnings.Select(warning => $"branch {branch.Id}: {warning}")));

    private string Between(Station low, Station high) => $"{parameter} from {Edge(low)} to {Edge(high)}";

    private string Edge(Station edge)
    {
        if (edge.Special is { } special)
            return $"{Digits.Parameter(diagram, special)} ({special.Label})";

        // Inside the range, an edge that is no special point is merely the last that was seen to be stable.
        ParameterRange range = diagram.Ranges[0];
        bool inside = Math.Min(edge.Parameter - range.Low, range.High - edge.Parameter) > DiagramFacts.SamePlace * range.Width;
        return Digits.Show(edge.Parameter, 10) + (inside ? " (edge not located)" : "");
    }
}
