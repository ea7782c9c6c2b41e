using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>How a seed ended: followed, known, or declined with a note that says why.</summary>
internal sealed class Outcome
{
    private Outcome(Note? reason) => Reason = reason;

    /// <summary>Its branch was traced, or its simulation was run.</summary>
    public static Outcome Followed { get; } = new(null);

    /// <summary>It lies on what was there already.</summary>
    public static Outcome Known { get; } = new(null);

    /// <summary>Null unless it was declined.</summary>
    public Note? Reason { get; }

    public static Outcome Declined(Note reason) => new(reason);
}

/// <summary>One thing to try: a branch to follow from some start, or a value to search or simulate at.</summary>
/// <param name="stage">Its place in the order of work, and the account that it is charged to.</param>
/// <param name="place">Where it is, for a note if the work is not done.</param>
/// <param name="take">Does the work.</param>
internal sealed class Seed(Stage stage, BranchPoint? place, Func<Outcome> take)
{
    public Stage Stage => stage;

    public BranchPoint? Place => place;

    public Func<Outcome> Take => take;

    /// <summary>
    /// Whether other work has made it needless. It is asked before the seed is taken, and again at the end if it was
    /// declined.
    /// </summary>
    public Func<bool> IsKnown { get; init; } = () => false;

    /// <summary>It is declined if its stage has no more than this left, since that would come to nothing.</summary>
    public long LeastWork { get; init; }

    /// <summary>Whether it is taken even if its stage's allowance is spent.</summary>
    public bool IsRequired { get; init; }

    /// <summary>Told when it has its outcome.</summary>
    public Action<Outcome>? OnClosed { get; init; }

    /// <summary>Lets another thread begin its work, as far as that can be foreseen. It changes no result.</summary>
    public Action? Prefetch { get; init; }

    /// <summary>The search that has led to it, if any.</summary>
    public Stage? Finder { get; set; }

    public Outcome? Outcome { get; set; }
}
