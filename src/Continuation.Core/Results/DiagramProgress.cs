namespace Continuation;

/// <summary>How far a computation has come.</summary>
public sealed record DiagramProgress
{
    internal DiagramProgress(string activity, int points) => (Activity, Points) = (activity, points);

    /// <summary>What is being computed, in words.</summary>
    public string Activity { get; }

    /// <summary>The number of points computed so far, on all branches.</summary>
    public int Points { get; }
}
