using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Sweeps;

/// <summary>Reduces a row's diagram to its lines of the results.</summary>
internal static class RowFindings
{
    public static ResultLine[] Of(ParameterSet set, Diagram whole)
    {
        Diagram diagram = new DomainSplit(whole).Inside;
        var facts = new DiagramFacts(diagram);
        bool failed = whole.Branches.IsEmpty || diagram.Branches.Any(branch => branch.Failed);
        var row = new ResultLine(set, failed ? RowStatus.Failed : RowStatus.Ok)
        {
            Excitability = Classify(diagram, facts, failed),
            Message = string.Join(" | ", Doubts.Of(diagram).Select(doubt => doubt.Text)),
            Complete = diagram.Complete && !failed,
            Codes = [.. diagram.Diagnostics.OrderByDescending(diagnostic => diagnostic.AffectsStable).Select(diagnostic => diagnostic.Code).Distinct()],
        };
        double factor = Units.Frequency(diagram.Model).Factor;
        return diagram.SpecialPoints.IsEmpty ? [row] : [.. diagram.SpecialPoints.Select(Line)];

        ResultLine Line(SpecialPoint special)
        {
            Onset? onset = facts.Onsets.FirstOrDefault(onset => onset.Point.Label == special.Label);
            return row with
            {
                Point = special.Label,
                Kind = Vocabulary.Of(special.Kind),
                Parameter = special.Parameters[0],
                Error = special.Error,
                Period = special.Period,
                FirstLyapunov = special.FirstLyapunov,
                Firing = onset is null ? null : onset.FiresAbove ? "above" : "below",
                OnsetType = onset?.Type is Excitability.Unknown ? null : onset?.Type,
                OnsetFrequency = factor * onset?.Frequency,
                OnsetFiringRate = factor * onset?.FiringRate,
                Note = special.Note,
            };
        }
    }

    // Hodgkin's criterion, whether the cell can fire arbitrarily slowly, does not depend on which way the parameter excites.
    // Only a whole diagram can show that it cannot, or that it does not fire at all; a gap in a doubled branch hides no onset.
    private static Excitability Classify(Diagram diagram, DiagramFacts facts, bool failed)
    {
        if (facts.Onsets.Any(onset => onset.Type == Excitability.TypeOne))
            return Excitability.TypeOne;
        HashSet<int?> doubled = [.. diagram.Branches.Where(branch => branch.Doublings > 0).Select(branch => (int?)branch.Id)];
        bool cutShort = diagram.Diagnostics.Any(diagnostic => diagnostic.AffectsStable && !doubled.Contains(diagnostic.Branch));
        return failed || cutShort || !diagram.Options.Cycles || diagram.Model.IsMap ? Excitability.Unknown
            : facts.Onsets.Any(onset => onset.Type == Excitability.TypeTwo) ? Excitability.TypeTwo
            : facts.DoubtfulRanges.Concat(facts.StableRanges).Any(range => range.Branch.Kind == BranchKind.Cycle) ? Excitability.Unknown
            : Excitability.None;
    }
}
