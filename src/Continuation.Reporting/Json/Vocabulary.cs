namespace Continuation.Reporting.Json;

/// <summary>The words that files use for kinds and reasons. Scripts rely on them, so they do not follow the names in the code.</summary>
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

    public static string Of(SpecialKind kind) => kind.ToString();
}
