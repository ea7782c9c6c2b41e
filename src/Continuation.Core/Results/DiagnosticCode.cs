namespace Continuation;

/// <summary>The causes of a <see cref="Diagnostic"/>. Later releases may add more.</summary>
public enum DiagnosticCode
{
    /// <summary>A saved result gives no cause, or one that this release does not know.</summary>
    Other,

    /// <summary>The model's text may not mean what its author intended.</summary>
    ModelText,

    /// <summary>The computation was cancelled.</summary>
    Interrupted,

    /// <summary>A branch or a search stops because its budget of steps, work, branches or mesh intervals is spent.</summary>
    BudgetSpent,

    /// <summary>A branch stops because the corrector no longer converges.</summary>
    NoConvergence,

    /// <summary>The error bounds leave the stability of a stretch of branch undecided.</summary>
    StabilityUndecided,

    /// <summary>Along a stretch of branch a mode neither grows nor decays, so no bifurcation is sought there.</summary>
    NeutralMode,

    /// <summary>A test function or the stability changes, but no point there meets the conditions of a bifurcation.</summary>
    PointNotLocated,

    /// <summary>A point or a stretch of branch is less accurate than usual.</summary>
    Inexact,

    /// <summary>A branch that is born at a special point is not followed.</summary>
    BranchNotFollowed,

    /// <summary>No first solution converged on a branch that should start at a point.</summary>
    StartFailed,

    /// <summary>A branch stops where rounding decides its solutions or their multipliers.</summary>
    PrecisionLost,

    /// <summary>A branch runs into itself, and may have changed to another one on the way.</summary>
    BranchJump,

    /// <summary>The solutions are not isolated, or approach a limit that is not generic.</summary>
    Degenerate,

    /// <summary>The equations have kinks or jumps.</summary>
    NotSmooth,

    /// <summary>A branch reaches the edge of where the equations are defined.</summary>
    OutsideDomain,

    /// <summary>The solutions of a branch grow without bound.</summary>
    Unbounded,

    /// <summary>Some roots of the equations are not shown: copies, those beyond a pole, or those that rounding makes.</summary>
    EquilibriaLeftOut,

    /// <summary>No isolated equilibrium was found.</summary>
    NoEquilibrium,

    /// <summary>The search for detached branches was switched off.</summary>
    SearchSkipped,

    /// <summary>What is stable in a part of a plane is not the same throughout, or could not be told.</summary>
    RegionUncertain,
}
