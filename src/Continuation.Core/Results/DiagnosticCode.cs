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

    /// <summary>A branch stops because its budget of steps, work or mesh intervals is spent.</summary>
    BudgetSpent,

    /// <summary>A branch stops because the corrector no longer converges.</summary>
    NoConvergence,

    /// <summary>The error bounds leave the stability of a stretch of branch undecided.</summary>
    StabilityUndecided,
}
