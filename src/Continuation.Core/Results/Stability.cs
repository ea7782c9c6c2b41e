namespace Continuation;

/// <summary>What the eigenvalues or multipliers of a solution say about it, given their error bounds.</summary>
public enum Stability
{
    /// <summary>Every mode decays, by more than its error bound.</summary>
    Stable,

    /// <summary>Some mode grows, by more than its error bound.</summary>
    Unstable,

    /// <summary>No mode grows, and one neither grows nor decays to working accuracy, as at a centre.</summary>
    Neutral,

    /// <summary>No mode clearly grows, and the error bound of one is too wide to tell.</summary>
    Undecided,
}
