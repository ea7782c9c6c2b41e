namespace Continuation.Tracing;

/// <summary>One end of a branch, with the special point there if there is one.</summary>
internal sealed record Ending(EndReason Reason, Note? Note = null, Bifurcation? Bifurcation = null)
{
    public static readonly Cause Interruption = new(
        DiagnosticCode.Interrupted, Impact.Always, "The computation was interrupted here. Run it again to get the rest.");

    public static readonly Cause NoConvergence = new(
        DiagnosticCode.NoConvergence, Impact.IfOneCrossingAway, "No convergence beyond {place}. Try a narrow range around that value, and --init near the last point.");

    public static Ending Range { get; } = new(EndReason.Range);

    public static Ending Closed { get; } = new(EndReason.Closed);

    /// <summary>The branch's last point, if that is not one of its steps.</summary>
    public BranchPoint? Last { get; init; }

    /// <summary>Whether the branch has proved to be a known one, entered between two of its points.</summary>
    public bool Retraces { get; init; }

    /// <summary>For a closed branch: how many of its first points lead up to the loop, and are no part of it.</summary>
    public int LeadIn { get; init; }

    /// <summary>A state and parameter near an equilibrium that this end needs, and that no known branch may have.</summary>
    public double[]? MissingEquilibrium { get; init; }

    /// <summary>If the branch ends as a shorter cycle run through several times: that cycle.</summary>
    public double[]? ShorterCycle { get; init; }

    /// <summary>If a curve of cycles ends at a homoclinic orbit: its last cycle, from the saddle on, as a special point of a slice.</summary>
    public Bifurcation? Loop { get; init; }

    /// <summary>Where the branch can be taken up again.</summary>
    public Resumption? Resumption { get; init; }

    /// <summary>If set, this is no end: the runner takes the branch up at once, under this definition.</summary>
    public BranchDefinition? Successor { get; init; }

    /// <summary>Whether the branch goes on beyond this end.</summary>
    public bool StopsShort => Reason is EndReason.Limit or EndReason.Failed;

    /// <summary>The end at a special point, which becomes the branch's last point.</summary>
    public static Ending At(EndReason reason, Bifurcation bifurcation) => new(reason, Bifurcation: bifurcation) { Last = bifurcation.AsCycle() };
}

/// <summary>A point to go on from, and the step to try first.</summary>
internal sealed record Resumption(ContinuationPoint Point, double Step);
