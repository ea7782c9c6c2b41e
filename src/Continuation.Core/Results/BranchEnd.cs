namespace Continuation;

/// <summary>Why a branch stops.</summary>
public enum EndReason
{
    /// <summary>It left the range of a parameter.</summary>
    Range,

    /// <summary>It is a closed loop.</summary>
    Closed,

    /// <summary>The cycles shrink to a Hopf point.</summary>
    Hopf,

    /// <summary>It meets another branch.</summary>
    Joined,

    /// <summary>The cycles grow into a homoclinic orbit of a saddle.</summary>
    Homoclinic,

    /// <summary>The cycles end at a saddle-node on an invariant circle.</summary>
    Snic,

    /// <summary>
    /// A stated budget ran out, the computation was cancelled, or a slow passage used up double precision.
    /// </summary>
    Limit,

    /// <summary>It could not be followed further.</summary>
    Failed,

    /// <summary>The solutions grow without bound.</summary>
    Unbounded,

    /// <summary>The equations are not defined beyond this place, as at a pole or the root of a negative number.</summary>
    Domain,

    /// <summary>The solutions are not isolated here, as at a centre, so there is no one branch to follow.</summary>
    Degenerate,
}

/// <summary>One end of a branch.</summary>
public sealed record BranchEnd
{
    internal BranchEnd(EndReason reason, string? message = null) => (Reason, Message) = (reason, message);

    /// <summary>Why the branch stops here.</summary>
    public EndReason Reason { get; }

    /// <summary>Where the reason alone does not explain the end: where it happened and what to try.</summary>
    public string? Message { get; internal init; }

    /// <summary>The label of the special point at this end, if there is one.</summary>
    public string? Label { get; internal init; }
}
