using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Page;

/// <summary>
/// A point's eigenvalues, as real and imaginary parts, or its multipliers, as logarithms of the moduli and arguments. Either way the first
/// number is the rate of growth. It is exactly zero for the modes that make a bifurcation, whose computed one is rounding noise of either sign.
/// </summary>
internal sealed record PageSpectrum(bool OfMultipliers, (double Growth, double Turn)[] Modes, bool IsPartial)
{
    // A mode that grows by less than this in a radian of its turning is neutral, as at a centre, to the digits that are shown.
    private const double NeutralGrowth = 1e-12;

    /// <summary>The spectrum of a point, which may be special or lie on a curve of bifurcations.</summary>
    public static PageSpectrum Of(Model model, RouteVertex vertex, BranchKind? along)
    {
        BranchPoint point = vertex.Point;
        bool ofCycle = point.Cycle is { Multipliers.IsEmpty: false }, ofMultipliers = ofCycle || model.IsMap;
        (double Growth, double Turn)[] modes = ofMultipliers
            ? [.. (ofCycle ? point.Cycle!.Multipliers : MapWords.InPolarForm(point.Eigenvalues)).Select(value => (value.LogModulus, value.Argument))]
            : [.. point.Eigenvalues.Select(value => (value.Real, value.Imaginary))];

        SpecialKind? kind = vertex.Special?.Kind ?? KindAlong(along);
        int critical = ofMultipliers ? CriticalMultipliers(kind) : CriticalEigenvalues(kind);
        foreach (int k in Enumerable.Range(0, modes.Length).OrderBy(k => Math.Abs(modes[k].Growth)).Where(k => double.IsFinite(modes[k].Growth)).Take(critical))
            modes[k] = (0, kind == SpecialKind.BT && !ofMultipliers ? 0 : modes[k].Turn);
        modes = [.. modes.Select(mode => Math.Abs(mode.Growth) < NeutralGrowth * Math.Abs(mode.Turn) ? (0, mode.Turn) : mode)];

        int whole = model.Variables.Length - model.TotalNames.Length - (ofCycle && !model.IsMap ? 1 : 0);
        return new(ofMultipliers, modes, modes.Length < whole);
    }

    private static SpecialKind? KindAlong(BranchKind? curve) => curve switch
    {
        BranchKind.FoldCurve => SpecialKind.SN,
        BranchKind.HopfCurve => SpecialKind.HB,
        BranchKind.BranchPointCurve => SpecialKind.BP,
        BranchKind.CycleFoldCurve => SpecialKind.SNC,
        BranchKind.PeriodDoublingCurve => SpecialKind.PD,
        BranchKind.TorusCurve => SpecialKind.NS,
        BranchKind.CycleBranchPointCurve => SpecialKind.BPC,
        _ => null,
    };

    private static int CriticalEigenvalues(SpecialKind? kind) => kind switch
    {
        SpecialKind.SN or SpecialKind.BP or SpecialKind.CP or SpecialKind.SNIC or SpecialKind.SNL => 1,
        SpecialKind.HB or SpecialKind.GH or SpecialKind.BT => 2,
        SpecialKind.ZH => 3,
        SpecialKind.HH => 4,
        _ => 0,
    };

    // A cycle that has shrunk to a Hopf point has a second multiplier of 1.
    private static int CriticalMultipliers(SpecialKind? kind) => kind switch
    {
        SpecialKind.SN or SpecialKind.BP or SpecialKind.HB or SpecialKind.GH => 1,
        SpecialKind.SNC or SpecialKind.BPC or SpecialKind.PD or SpecialKind.CPC or SpecialKind.GPD => 1,
        SpecialKind.NS or SpecialKind.CH or SpecialKind.LPPD or SpecialKind.R1 or SpecialKind.R2 or SpecialKind.R3 or SpecialKind.R4 => 2,
        SpecialKind.LPNS or SpecialKind.PDNS => 3,
        _ => 0,
    };
}
