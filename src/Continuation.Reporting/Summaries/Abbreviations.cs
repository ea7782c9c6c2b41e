using Continuation.Reporting.Json;

namespace Continuation.Reporting.Summaries;

/// <summary>Spells out the kinds of special point and curve.</summary>
internal static class Abbreviations
{
    /// <summary>A line for each that some points or the curves of a diagram use. With less room, their bare names share one line.</summary>
    public static Section Of(Diagram diagram, IEnumerable<SpecialPoint> points, int room = int.MaxValue)
    {
        var ofCurves = Enum.GetValues<SpecialKind>().Where(kind => diagram.Branches.Any(branch => Vocabulary.Of(branch.Kind) == Vocabulary.Of(kind)));
        string[] lines =
            [.. points.Select(special => special.Kind).Union(ofCurves).Order().Select(kind => $"{Vocabulary.Of(kind)}: {Meaning(kind, diagram.Model.IsMap)}")];
        return new("Abbreviations", lines.Length <= room ? lines : [string.Join("; ", lines.Select(line => line.Split(',')[0]))]);
    }

    public static string Meaning(SpecialKind kind, bool ofMap) => kind switch
    {
        SpecialKind.HB => "Hopf bifurcation, where a cycle is born from an equilibrium",
        SpecialKind.SN => $"fold (saddle-node), where two {(ofMap ? "fixed or periodic points" : "equilibria")} meet and vanish",
        SpecialKind.BP => $"branch point, where two branches of {(ofMap ? "fixed or periodic points" : "equilibria")} cross",
        SpecialKind.SNC => "fold (saddle-node) of cycles, where two cycles meet and vanish",
        SpecialKind.PD => $"period doubling, where {(ofMap ? "an orbit" : "a cycle")} of twice the period is born",
        SpecialKind.NS => $"Neimark-Sacker bifurcation, where {(ofMap ? "an invariant circle" : "a torus")} is born",
        SpecialKind.BPC => "branch point of cycles, where two branches of cycles cross",
        SpecialKind.HC => "homoclinic or heteroclinic orbit, where a cycle runs into a saddle",
        SpecialKind.SNIC => "saddle-node on an invariant circle, where a cycle ends at a fold",
        SpecialKind.BT => "Bogdanov-Takens point, where a Hopf curve ends on a fold curve",
        SpecialKind.CP => "cusp, where two fold curves meet",
        SpecialKind.GH => "generalised Hopf (Bautin) point, between supercritical and subcritical",
        SpecialKind.ZH => "zero-Hopf point, a fold and a Hopf bifurcation at once",
        SpecialKind.HH => "double Hopf point, two Hopf bifurcations at once",
        SpecialKind.CPC => "cusp of cycles, where two curves of folds of cycles meet",
        SpecialKind.GPD => "generalised period doubling, between supercritical and subcritical",
        SpecialKind.CH => "Chenciner point, between supercritical and subcritical Neimark-Sacker bifurcations",
        SpecialKind.R1 => "1:1 resonance, a double multiplier 1",
        SpecialKind.R2 => "1:2 resonance, a double multiplier -1",
        SpecialKind.R3 => "1:3 resonance, multipliers a third of a turn round the unit circle",
        SpecialKind.R4 => "1:4 resonance, multipliers a quarter of a turn round the unit circle",
        SpecialKind.LPPD => "fold-flip point, a fold and a period doubling at once",
        SpecialKind.LPNS => "fold-torus point, a fold and a Neimark-Sacker bifurcation at once",
        SpecialKind.PDNS => "flip-torus point, a period doubling and a Neimark-Sacker bifurcation at once",
        SpecialKind.SNL => "saddle-node loop, where a homoclinic curve ends on a fold curve",
        SpecialKind.NSS => "neutral saddle, where a homoclinic orbit's saddle quantity changes sign",
        SpecialKind.SSF => "saddle to saddle-focus, where a homoclinic orbit starts to spiral",
        SpecialKind.GR => "grazing, where a cycle gains or loses an event",
        SpecialKind.BC => $"border collision, where {(ofMap ? "a fixed or periodic point" : "a solution")} meets a kink, a jump or a threshold",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
