using Newtonsoft.Json.Serialization;

namespace Continuation.Reporting.Json;

/// <summary>The words that files use for kinds and reasons. Scripts rely on them, so they must never change.</summary>
internal static class Vocabulary
{
    public const string Format = "continuation-diagram";
    public const int Version = 1;

    public static string Of(BranchKind kind) => kind switch
    {
        BranchKind.Equilibrium => "equilibrium",
        BranchKind.Cycle => "cycle",
        BranchKind.FoldCurve => "SN",
        BranchKind.HopfCurve => "HB",
        BranchKind.CycleFoldCurve => "SNC",
        BranchKind.PeriodDoublingCurve => "PD",
        BranchKind.TorusCurve => "NS",
        BranchKind.HomoclinicCurve => "HC",
        BranchKind.BranchPointCurve => "BP",
        BranchKind.CycleBranchPointCurve => "BPC",
        BranchKind.GrazingCurve => "GR",
        BranchKind.BorderCurve => "BC",
        BranchKind.Isoperiod => "isoperiod",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    public static string Of(EndReason reason) => reason switch
    {
        EndReason.Range => "range",
        EndReason.Closed => "closed",
        EndReason.Hopf => "hopf",
        EndReason.Joined => "joined",
        EndReason.Homoclinic => "homoclinic",
        EndReason.Snic => "snic",
        EndReason.Limit => "limit",
        EndReason.Failed => "failed",
        EndReason.Unbounded => "unbounded",
        EndReason.Domain => "domain",
        EndReason.Degenerate => "degenerate",
        _ => throw new ArgumentOutOfRangeException(nameof(reason)),
    };

    public static string Of(Stability stability) => stability switch
    {
        Stability.Stable => "stable",
        Stability.Unstable => "unstable",
        Stability.Neutral => "neutral",
        Stability.Undecided => "undecided",
        _ => throw new ArgumentOutOfRangeException(nameof(stability)),
    };

    public static string Of(AttractorKind kind) => kind switch
    {
        AttractorKind.Periodic => "periodic",
        AttractorKind.Quasiperiodic => "quasiperiodic",
        AttractorKind.Chaotic => "chaotic",
        AttractorKind.Unbounded => "unbounded",
        AttractorKind.Undecided => "undecided",
        AttractorKind.Continuum => "continuum",
        AttractorKind.Equilibrium => "equilibrium",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    public static string Of(DiagramEffort effort) => effort switch
    {
        DiagramEffort.Quick => "quick",
        DiagramEffort.Normal => "normal",
        DiagramEffort.Thorough => "thorough",
        _ => throw new ArgumentOutOfRangeException(nameof(effort)),
    };

    public static string Of(Criticality criticality) => criticality == Criticality.Supercritical ? "supercritical" : "subcritical";

    public static string Of(SpecialKind kind) => kind.ToString();

    public static string Of(DiagnosticCode code) => new KebabCaseNamingStrategy().GetPropertyName(code.ToString(), hasSpecifiedName: false);

    /// <summary>Later releases add codes, so one that is unknown is no fault.</summary>
    public static DiagnosticCode CodeNamed(string word) => Enum.GetValues<DiagnosticCode>().FirstOrDefault(code => Of(code) == word, DiagnosticCode.Other);
}
