using Continuation.Reporting.Figures;
using Continuation.Reporting.Overview;

namespace Continuation.Reporting.Summaries;

/// <summary>A heading and the lines under it.</summary>
internal sealed record Section(string Heading, IReadOnlyList<string> Lines);

/// <summary>Puts a diagram's facts and doubts into words, for the terminal and the page.</summary>
internal sealed class Findings
{
    private const string NeutralAdvice = "these neither attract nor repel to working accuracy, as at a centre; they are not counted as stable";
    private const string UndecidedAdvice = "the error bounds cannot tell whether these attract; they are not counted as stable";

    private readonly Diagram diagram;
    private readonly DomainSplit split;
    private readonly DiagramFacts facts;
    private readonly Rhythms rhythms;
    private readonly Terms terms;
    private readonly string parameter;
    private readonly bool countsPeaks;

    public Findings(Diagram whole)
    {
        split = new(whole);
        (diagram, facts, parameter) = (split.Inside, new(split.Inside), whole.Ranges[0].Name);
        (Prominence, rhythms, terms) = (new(diagram, facts), new(diagram.Model, facts.StableRanges), Terms.Of(diagram.Model));
        Verdict = Doubts.Verdict(whole);
        countsPeaks = facts.StableRanges.SelectMany(rhythms.Of).Any(one => one.IsBurst || one is { Kind: BehaviourKind.Tonic, Count: > 1 });
    }

    public Prominence Prominence { get; }

    /// <summary>One line that says what was computed.</summary>
    public string Headline
    {
        get
        {
            var ranges = diagram.Ranges.Select(range => $"{range.Name} from {Digits.Show(range.Low, 15)} to {Digits.Show(range.High, 15)}");
            int count = diagram.Branches.DistinctBy(piece => piece.Id).Count();
            string branches = diagram.Ranges.Length == 1 ? Words.Counted(count, "branch", "branches") : Words.Counted(count, "curve");
            return $"{diagram.Model.Name}, {string.Join(" and ", ranges)}: {branches}, {Words.Counted(diagram.SpecialPoints.Length, "special point")}";
        }
    }

    public string Verdict { get; }

    /// <summary>The regimes in order, or the regions of a plane from the largest.</summary>
    public Section Overview => diagram.Ranges.Length == 1
        ? new(RegimeWords.Heading, [.. new RegimeWords(diagram, Prominence.Regimes).Lines])
        : new("Regions", [.. RegionWords.Lines(diagram)]);

    public Section About => new("Model", [.. diagram.Remarks, .. Citation()]);

    public Section Curves => new("Curves", [.. diagram.Branches.Where(_ => diagram.Ranges.Length == 2).Select(Describe)]);

    /// <summary>Where cycles border on a regime of rest alone, and not where one follows another.</summary>
    public Section MainOnsets => Onsets(onset => Prominence.Regimes.Any(regime =>
        regime.Options is [_, ..] && regime.Options.All(option => option.First.Kind == BehaviourKind.Rest)
        && Math.Abs(Scale.Share(diagram.Ranges[0], (onset.FiresAbove ? regime.High : regime.Low).Value, onset.Point.Parameters[0])) < Regimes.Microscopic));

    public Section Unphysical => new("Not physical", LeftOut.Lines(split));

    public Section Incomplete => Doubted("Incomplete", affectsStable: true);

    public Section Warnings => Doubted("Warnings", affectsStable: false);

    /// <summary>The sections that have something to say.</summary>
    public IEnumerable<Section> Sections() => Overview is { Lines.Count: > 0 } overview ? Details().Prepend(overview) : Details();

    /// <summary>The same without the overview.</summary>
    public IEnumerable<Section> Details()
    {
        Section[] sections =
        [
            Abbreviations.Of(diagram, diagram.SpecialPoints),
            About,
            Curves,
            new("Stable", [.. facts.StableRanges.Select(Describe)]),
            new("Bistable", [.. facts.Windows.Select(Describe)]),
            new("Neutral", Doubtful(Stability.Neutral, NeutralAdvice)),
            new("Undecided", Doubtful(Stability.Undecided, UndecidedAdvice)),
            new("Found by simulation", [.. SimulatedStretches.Lines(diagram)]),
            new("Nothing stable found", Gaps()),
            Onsets(_ => true),
            new("Period-doubling cascade", [.. facts.Cascades.Select(Describe)]),
            new("Node or focus", [.. diagram.FocusTransitions.OrderBy(transition => transition.Parameter).Select(Describe).Distinct()]),
            Unphysical,
            Notes(diagram.SpecialPoints),
            Incomplete,
            Warnings,
        ];
        return sections.Where(section => section.Lines.Count > 0);
    }

    public Section Notes(IEnumerable<SpecialPoint> points) => new("Notes",
    [
        .. diagram.SpecialPoints.Intersect(points).Where(special => special.Note is not null).GroupBy(special => special.Note)
            .Select(same => $"{string.Join(", ", Words.Labels(same))}: {same.Key}"),
    ]);

    public string Describe(Cascade cascade)
    {
        static string Shown((double Ratio, double Error) gap) =>
            gap.Error < Math.Abs(gap.Ratio) ? Digits.Within(gap.Ratio, gap.Error, 5) : "an unresolved ratio";
        SpecialPoint last = cascade.Points[^1];
        string limit = last.Accumulation is { } value
            ? $", and it accumulates at {parameter} = {Digits.Within(value, Math.Abs(value - last.Parameters[0]) / 100)}"
            : "";
        return $"{string.Join(", ", Words.Labels(cascade.Points))}: the gaps shrink by {string.Join(", ", cascade.Ratios.Select(Shown))}{limit}";
    }

    private Section Doubted(string heading, bool affectsStable) =>
        new(heading, [.. Doubts.Of(diagram).Where(doubt => doubt.AffectsStable == affectsStable).Select(doubt => doubt.Text)]);

    // A built-in model's source is in the manual.
    private string[] Citation() => diagram.Model is { Source: { } source } model && !Model.BuiltInNames.Contains(model.Name)
        ? [.. model.Description is { } description ? [description] : Array.Empty<string>(), $"Source: {source}"]
        : [];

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

    private string Describe(BranchRange range)
    {
        Behaviour[] pieces = range.Stability == Stability.Stable ? [.. rhythms.Of(range)] : [];
        string what = range.Branch switch
        {
            _ when diagram.Model.IsMap => MapWords.Solution(MapWords.PeriodOf(range.Branch)),
            { Kind: BranchKind.Equilibrium } => "equilibrium",
            _ when pieces.Any(piece => piece.IsBurst) => "cycle",
            { Doublings: 0 } => range.Inside is [{ Cycle.Rotations: not 0 }, ..] ? "rotation" : "cycle",
            _ => $"period-{1 << range.Branch.Doublings} cycle",
        };
        return $"{Between(range.Low, range.High)}: {what}{Pattern(pieces)}, branch {range.Branch.Id}";
    }

    /// <summary>What follows the word "cycle", such as " with 3 spikes per burst"; empty if there is nothing to tell.</summary>
    private string Pattern(Behaviour[] pieces)
    {
        if (pieces is [{ Kind: BehaviourKind.Locked }, ..])
            return $" locked {string.Join(", then ", pieces.Select(piece => piece.Variant))}";
        if (!countsPeaks || pieces is not [{ IsBurst: true } or { Kind: BehaviourKind.Tonic }, ..])
            return "";
        Behaviour first = pieces[0];
        var changes = pieces.Zip(pieces.Skip(1)).Where(step => step.First.Count != step.Second.Count)
            .Select(step => $", {step.Second.Count} from about {Digits.Show(step.Second.Low.Value, 4)}");
        string peak = pieces.Any(piece => piece.Kind == BehaviourKind.PlateauBursts) ? "peak" : terms.Peak;
        return $" with {Words.Counted(first.Count, peak)} per {(pieces.Any(piece => piece.IsBurst) ? "burst" : "period")}{string.Concat(changes)}";
    }

    private string Describe((RangeEdge? Low, RangeEdge? High) gap) =>
        $"{parameter} from {(gap.Low is null ? Digits.Show(diagram.Ranges[0].Low, 10) : Edge(gap.Low))} "
        + $"to {(gap.High is null ? Digits.Show(diagram.Ranges[0].High, 10) : Edge(gap.High))}";

    private string Describe(BistableWindow window)
    {
        bool isMap = diagram.Model.IsMap;
        string equilibria = isMap ? Words.Counted(window.Equilibria, "fixed point") : Words.Counted(window.Equilibria, "equilibrium", "equilibria");
        string cycles = Words.Counted(window.Cycles, isMap ? "periodic orbit" : "cycle");
        return $"{Between(window.Low, window.High)}: {(window.Cycles == 0 ? equilibria : window.Equilibria == 0 ? cycles : $"{equilibria} and {cycles}")}";
    }

    private string Describe(Onset onset)
    {
        var (factor, unit) = Units.Frequency(diagram.Model);
        string Shown(double rate) => $"{Digits.Show(factor * rate, 4)} {unit}".TrimEnd();
        string pattern = onset.Spikes == 1 ? "" : $" in a pattern of {onset.Spikes} spikes that repeats at {Shown(onset.Frequency)}";
        string period = $"a period of {Digits.Show(1 / onset.Frequency, 4)} {diagram.Model.TimeUnit}".TrimEnd();
        string how = (onset.Type, terms.IsNeural) switch
        {
            (Excitability.TypeOne, true) => "starts at zero frequency (type I)",
            (Excitability.TypeTwo, true) => $"starts at a non-zero frequency, {Shown(onset.FiringRate)}{pattern} (type II)",
            (_, true) => $"a cycle that fires at {Shown(onset.FiringRate)}{pattern} turns stable; firing may go on beyond it in another form",
            (Excitability.TypeOne, _) => "starts with an infinite period",
            (Excitability.TypeTwo, _) => $"starts {(onset.Point.Kind == SpecialKind.HB ? "from zero amplitude" : "abruptly")}, with {period}",
            _ => $"a cycle with {period} turns stable; the oscillation may go on beyond it in another form",
        };
        return $"{parameter} {(onset.FiresAbove ? "rising" : "falling")} through {Digits.Parameter(diagram, onset.Point)} ({onset.Point.Label}): {how}";
    }

    private string Describe(FocusTransition transition) =>
        $"{parameter} = {Digits.Show(transition.Parameter, 7)}: {(transition.Stable ? "stable" : "unstable")} "
        + $"{(transition.FocusAbove ? "node below, focus" : "focus below, node")} above, branch {transition.Branch}";

    private string[] Doubtful(Stability stability, string advice) =>
        facts.DoubtfulRanges.Where(range => range.Stability == stability).Select(Describe).Distinct().ToArray() is [_, ..] lines ? [.. lines, advice] : [];

    // A forced model never rests, so a locked cycle's edge is no onset.
    private Section Onsets(Func<Onset, bool> isWanted) =>
        new($"Onset of {terms.Rhythm}", diagram.IsForced ? [] : [.. facts.Onsets.Where(isWanted).Select(Describe)]);

    // A gap in which simulation found an attractor is left to the section on simulations.
    private string[] Gaps()
    {
        (double Low, double High) Ends((RangeEdge? Low, RangeEdge? High) gap) =>
            (gap.Low?.Parameter ?? diagram.Ranges[0].Low, gap.High?.Parameter ?? diagram.Ranges[0].High);
        double[] known = [.. diagram.Attractors.Where(attractor => attractor.Kind != AttractorKind.Undecided).Select(attractor => attractor.Parameters[0])];
        var open = facts.Voids.Where(gap => !known.Any(value => value >= Ends(gap).Low && value <= Ends(gap).High)).ToArray();
        return open.Length == 0 ? [] : [.. open.Select(Describe), .. GapRemarks([.. open.SelectMany(gap => new[] { gap.Low, gap.High })])];
    }

    // Fewer than three variables allow neither chaos nor a torus, and one allows no cycle. With more, the way that stability is lost gives a hint.
    private string GapAdvice(RangeEdge?[] edges)
    {
        bool LostAt(SpecialKind kind) => edges.Any(edge => edge?.Special?.Kind == kind);
        string outcomes = (diagram.Model.Variables.Length + (diagram.IsForced ? 1 : 0)) switch
        {
            _ when diagram.Model.IsMap => "have a longer period, be quasi-periodic or chaotic, or run off",
            1 => "run off, or rest at an equilibrium that was not found",
            2 => "run off, or approach a cycle, loop or equilibrium that was not found",
            _ when LostAt(SpecialKind.PD) && !LostAt(SpecialKind.NS) => "double further, be chaotic or settle on another cycle",
            _ when LostAt(SpecialKind.NS) && !LostAt(SpecialKind.PD) => "be quasi-periodic or chaotic, or settle on another cycle",
            _ => "settle on another cycle, be quasi-periodic or chaotic, or run off",
        };
        return $"solutions there may {outcomes}";
    }

    private IEnumerable<string> GapRemarks(RangeEdge?[] edges)
    {
        yield return GapAdvice(edges);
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
