namespace Continuation;

/// <summary>
/// How much work a diagram may take. Stable solutions come first at every level, and accuracy is the same.
/// </summary>
public enum DiagramEffort
{
    /// <summary>The default. Unstable stretches of cycles are followed while they are cheap.</summary>
    Normal,

    /// <summary>A quarter of the work, and simulations twice as far apart.</summary>
    Quick,

    /// <summary>Many times the work, most of all on unstable cycles, and simulations four times as close.</summary>
    Thorough,
}
