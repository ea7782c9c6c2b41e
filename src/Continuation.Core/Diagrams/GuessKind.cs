namespace Continuation.Diagrams;

/// <summary>Where a rough cycle comes from, which decides what is asked of its branch.</summary>
internal enum GuessKind
{
    /// <summary>A computed cycle, or the image of one.</summary>
    Solution,

    /// <summary>An equilibrium of a model without its forcing. The cycle is sought at the same value of the parameter.</summary>
    Response,

    /// <summary>A simulation repeated itself. The cycle must be stable, at the same value of the parameter.</summary>
    Repeat,

    /// <summary>A simulation nearly repeated itself, as it does beside a locked rhythm. The branch must be stable somewhere.</summary>
    CloseReturn,
}
