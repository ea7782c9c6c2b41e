using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Summaries;

/// <summary>A heading and the lines under it.</summary>
internal sealed record Section(string Heading, IReadOnlyList<string> Lines);

/// <summary>Puts a diagram's facts and doubts into words, for the terminal and the page.</summary>
internal sealed class Findings
{
    private const int LeastFolded = 3, MostOnsets = 6;
    private const string NeutralAdvice = "these neither attract nor repel to working accuracy, as at a centre; they are not counted as stable";
    private const string UndecidedAdvice =
        "the error bounds cannot tell whether these attract; they are not counted as stable";

    private readonly Diagram diagram;
    private readonly DomainSplit split;
    private readonly DiagramFacts facts;
    private readonly Rhythms rhythms;
    private readonly string parameter;

    public Findings(Diagram whole)
    {
        split = new(whole);
        (diagram, facts, parameter) = (split.Inside, new(split.Inside), whole.Ranges[0].Name);
        (Prominence, rhythms) = (new(diagram, facts), new(facts.StableRanges));
    }

    public Prominence Prominence { get; }

    /// <summary>One line that says what was computed.</summary>
    public string Headline =>
        $"{diagram.Model.Name}, "
        + $"{string.Join(" and ", diagram.Ranges.Select(range => $"{range.Name} from {Digits.Show(range.Low, 15)} to {Digits.Show(range.High, 15)}"))}: "
        + $"{Counted(BranchCount, diagram.Ranges.Length == 1 ? "branch" : "curve", diagram.Ranges.Length == 1 ? "branches" : "curves")}, "
        + Counted(diagram.SpecialPoints.Length, "special point", "special points");

    private int BranchCount => diagram.Branches.DistinctBy(piece => piece.Id).Count();

    /// <summary>The sections that have something to say.</summary>
    public IEnumerable<Section> Sections()
    {
        var notes = diagram.SpecialPoints.Where(special => special.Note is not null).GroupBy(special => special.Note);
        Section[] sections =
        [
            new("Abbreviations", [.. Abbreviations.Lines(diagram)]),
            new("Model", [.. Citation(), .. diagram.Remarks]),
            new("Curves", [.. diagram.Branches.Where(_ => diagram.Ranges.Length == 2).Select(Describe)]),
            new("Regions", [.. RegionWords.Lines(diagram)]),
            new("Stable", Folded(facts.StableRanges, Prominence.IsMinor, range => (range.Low.Parameter, range.High.Parameter), Describe)),
            new("Bistable", Folded(facts.Windows, window => (window.Low.Parameter, window.High.Parameter), Describe)),
            new("Neutral", Doubtful(Stability.Neutral, NeutralAdvice)),
            new("Undecided", Doubtful(Stability.Undecided, UndecidedAdvice)),
            new("Found by simulation", [.. SimulatedStretches.Lines(diagram)]),
            new("Nothing stable found", Voids()),
            new("Onset of firing", Onsets()),
            new("Period-doubling cascade", [.. facts.Cascades.Select(Describe)]),
            new("Node or focus", [.. diagram.FocusTransitions.OrderBy(transition => transition.Parameter).Select(Describe).Distinct()]),
            new("Not physical", LeftOut.Lines(split)),
            new("Notes", [.. notes.Select(same => $"{FoldedPoints.Labels(same)}: {same.Key}")]),
            new("Incomplete", [.. Doubts.Of(diagram).Where(doubt => doubt.AffectsStable).Select(doubt => doubt.Text)]),
            new("Warnings", [.. Doubts.Of(diagram).Where(doubt => !doubt.AffectsStable).Select(doubt => doubt.Text)]),
        ];
        return sections.Where(section => section.Lines.Count > 0);
    }

    // A built-in model's source is in the manual.
    private string[] Citation() => diagram.Model is { Source: { } source } model && !Model.BuiltInNames.Contains(model.Name)
        ? [.. model.Description is { } description ? [description] : Array.Empty<string>(), $"Source: {source}"]
        : [];

    private static string Counted(int count, string one, string many) => $"{count} {(count == 1 ? one : many)}";

    private static string Describe(Branch curve) => $"branch {curve.Id}: {Json.Vocabulary.Of(curve.Kind)}, "
        + (Route.IsLoop(curve) ? "a closed loop" : $"from {Describe(curve.Start)} to {Describe(curve.End)}");

    private static string Describe(BranchEnd end) => end.Label ?? end.Reason switch
    {
        _ when DomainSplit.IsCut(end) => "the edge of the physical domain",
        EndReason.Range => "the boundary",
        EndReason.Closed => "where it repeats itself",
        EndReason.Hopf => "a Hopf point",
        EndReason.Joined => "another curve",
        EndReason.Homoclinic => "a homoclinic orbit",
        EndReason.Snic => "a SNIC",
        EndReason.Failed => "a failure",
        EndReason.Unbounded => "where the solutions grow without bound",
        EndReason.Domain => "the edge of the equations' domain",
        EndReason.Degenerate => "a degenerate point",
        _ => "the end of its budget",
    };

    private static string Describe(Cascade cascade) =>
        $"{string.Join(", ", cascade.Points.Select(point => point.Label))}: the gaps shrink by "
        + string.Join(", ", cascade.Ratios.Select(gap => gap.Error < Math.Abs(gap.Ratio) ? Digits.Within(gap.Ratio, gap.Error, 5) : "an unresolved ratio"));

    private string Describe(BranchRange range)
    {
        string what = range.Branch switch
        {
            _ when diagram.Model.IsMap => MapWords.Solution(MapWords.PeriodOf(range.Branch)),
            { Kind: BranchKind.Equilibrium } => "equilibrium",
            { Doublings: 0 } => range.Inside is [{ Cycle.Rotations: not 0 }, ..] ? "rotation" : "cycle",
            _ => $"period-{1 << range.Branch.Doublings} cycle",
        };
        return $"{Between(range.Low, range.High)}: {what}{rhythms.Of(range)}, branch {range.Branch.Id}";
    }

    private string Describe((RangeEdge? Low, RangeEdge? High) gap) =>
        $"{parameter} from {(gap.Low is null ? Digits.Show(diagram.Ranges[0].Low, 10) : Edge(gap.Low))} "
        + $"to {(gap.High is null ? Digits.Show(diagram.Ranges[0].High, 10) : Edge(gap.High))}";

    private string Describe(BistableWindow window)
    {
        string equilibria = Counted(window.Equilibria, "equilibrium", "equilibria"), cycles = Counted(window.Cycles, "cycle", "cycles");
        if (diagram.Model.IsMap)
            (equilibria, cycles) = (Counted(window.Equilibria, "fixed point", "fixed points"), Counted(window.Cycles, "periodic orbit", "periodic orbits"));
        return $"{Between(window.Low, window.High)}: {(window.Cycles == 0 ? equilibria : window.Equilibria == 0 ? cycles : $"{equilibria} and {cycles}")}";
    }

    private string Describe(Onset onset)
    {
        var (factor, unit) = Units.Frequency(diagram.Model);
        string Shown(double rate) => $"{Digits.Show(factor * rate, 4)} {unit}".TrimEnd();
        string pattern = onset.Spikes == 1 ? "" : $" in a pattern of {onset.Spikes} spikes that repeats at {Shown(onset.Frequency)}";
        string how = onset.Type switch
        {
            Excitability.TypeOne => "starts at zero frequency (type I)",
            Excitability.TypeTwo => $"starts at a non-zero frequency, {Shown(onset.FiringRate)}{pattern} (type II)",
            _ => $"a cycle that fires at {Shown(onset.FiringRate)}{pattern} turns stable; firing may go on beyond it in another form",
        };
        return $"{parameter} {(onset.FiresAbove ? "rising" : "falling")} through {Digits.Parameter(diagram, onset.Point)} ({onset.Point.Label}): {how}";
    }

    private string Describe(FocusTransition transition) =>
        $"{parameter} = {Digits.Show(transition.Parameter, 7)}: {(transition.Stable ? "stable" : "unstable")} "
        + $"{(transition.FocusAbove ? "node below, focus" : "focus below, node")} above, branch {transition.Branch}";

    private string[] Doubtful(Stability stability, string advice) =>
        facts.DoubtfulRanges.Where(range => range.Stability == stability).Select(Describe).Distinct().ToArray() is [_, ..] lines ? [.. lines, advice] : [];

    private string[] Folded<T>(IReadOnlyList<T> windows, Func<T, (double Low, double High)> ends, Func<T, string> describe) =>
        Folded(windows, window => Prominence.IsMicroscopic(ends(window).Low, ends(window).High), ends, describe);

    // A line for each window, but one for all the minor ones if they are many.
    private string[] Folded<T>(IReadOnlyList<T> windows, Func<T, bool> isMinor, Func<T, (double Low, double High)> ends, Func<T, string> describe)
    {
        (double Low, double High)[] minor = [.. windows.Where(isMinor).Select(ends)];
        if (minor.Length < LeastFolded)
            return [.. windows.Select(describe)];
        string low = Digits.Show(minor.Min(window => window.Low), 7), high = Digits.Show(minor.Max(window => window.High), 7);
        return
        [
            .. windows.Where(window => !isMinor(window)).Select(describe),
            $"{parameter} {(low == high ? $"= {low}" : $"between {low} and {high}")}: {minor.Length} microscopic windows, "
                + $"the widest {Digits.Show(minor.Max(window => window.High - window.Low), 2)} across",
        ];
    }

    // Between a burster's first and last onset, firing mostly just changes its pattern.
    private string[] Onsets()
    {
        // A forced model never rests, so a locked cycle's edge is no onset.
        if (diagram.Model.UsesTime)
            return [];
        if (facts.Onsets.Length <= MostOnsets)
            return [.. facts.Onsets.Select(Describe)];
        Onset[] leading = [.. facts.Onsets.Where(onset => Prominence.Leads(onset.Point))];
        Onset[] shown = leading.Length > MostOnsets ? [leading[0], leading[^1]] : leading;
        string others = Counted(facts.Onsets.Length - shown.Length, "further edge", "further edges");
        return [.. shown.Select(Describe), $"the stable cycles have {others}: see Stable"];
    }

    // Where simulation has told what there is instead, its own section speaks.
    private string[] Voids()
    {
        (double Low, double High) Ends((RangeEdge? Low, RangeEdge? High) gap) =>
            (gap.Low?.Parameter ?? diagram.Ranges[0].Low, gap.High?.Parameter ?? diagram.Ranges[0].High);
        double[] known = [.. diagram.Attractors.Where(attractor => attractor.Kind != AttractorKind.Undecided).Select(attractor => attractor.Parameters[0])];
        var open = facts.Voids.Where(gap => !known.Any(value => value >= Ends(gap).Low && value <= Ends(gap).High)).ToArray();
        return open.Length == 0 ? [] : [.. Folded(open, Ends, Describe), .. VoidRemarks([.. open.SelectMany(gap => new[] { gap.Low, gap.High })])];
    }

    // Fewer than three variables allow neither chaos nor a torus, and one allows no cycle. With more, the way that stability is lost gives a hint.
    private string VoidAdvice(RangeEdge?[] edges)
    {
        bool LostAt(SpecialKind kind) => edges.Any(edge => edge?.Special?.Kind == kind);
        string fate = (diagram.Model.Variables.Length + (diagram.Model.UsesTime ? 1 : 0)) switch
        {
            _ when diagram.Model.IsMap => "have a longer period, be quasi-periodic or chaotic, or run off",
            1 => "run off, or rest at an equilibrium that was not found",
            2 => "run off, or approach a cycle, loop or equilibrium that was not found",
            _ when LostAt(SpecialKind.PD) && !LostAt(SpecialKind.NS) => "double further, be chaotic or settle on another cycle",
            _ when LostAt(SpecialKind.NS) && !LostAt(SpecialKind.PD) => "be quasi-periodic or chaotic, or settle on another cycle",
            _ => "settle on another cycle, be quasi-periodic or chaotic, or run off",
        };
        return $"solutions there may {fate}";
    }

    private IEnumerable<string> VoidRemarks(RangeEdge?[] edges)
    {
        yield return VoidAdvice(edges);
        foreach (Stability stability in facts.DoubtfulRanges.Select(range => range.Stability).Distinct().Order())
            yield return $"the {Json.Vocabulary.Of(stability)} stretches above are not counted here, nor as stable";
        if (!diagram.Complete)
            yield return "the diagram is incomplete, so a stable branch may also have been missed";
    }

    private string Between(RangeEdge low, RangeEdge high) => Scale.Share(diagram.Ranges[0], low.Parameter, high.Parameter) > DiagramFacts.SamePlace
        ? $"{parameter} from {Edge(low)} to {Edge(high)}"
        : $"{parameter} = {(low.Special is not null ? Edge(low) : high.Special is not null ? Edge(high) : Digits.Show(low.Parameter, 10))}";

    private string Edge(RangeEdge edge)
    {
        if (edge.Special is { } special)
            return $"{Digits.Parameter(diagram, special)} ({special.Label})";

        // Inside the range, an edge that is no special point is merely the last point that was seen to have this stability.
        ParameterRange range = diagram.Ranges[0];
        bool inside = Math.Min(Scale.Share(range, range.Low, edge.Parameter), Scale.Share(range, edge.Parameter, range.High)) > DiagramFacts.SamePlace;
        return Digits.Show(edge.Parameter, 10) + (!inside ? "" : split.IsLastInside(edge.Point) ? " (last physical point)" : " (edge not located)");
    }
}
