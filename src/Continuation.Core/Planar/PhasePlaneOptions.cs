namespace Continuation;

/// <summary>What a phase plane shows. X is the model's first variable and Y its second.</summary>
public sealed class PhasePlaneOptions
{
    /// <summary>The window's extent in X; unless set, it takes in what was found.</summary>
    public (double Low, double High)? XRange { get; init; }

    /// <summary>The window's extent in Y; unless set, it takes in what was found.</summary>
    public (double Low, double High)? YRange { get; init; }

    /// <summary>Where trajectories start. If there are none, one starts from the initial values.</summary>
    public IReadOnlyList<(double X, double Y)> Starts { get; init; } = [];

    /// <summary>How long to follow the trajectories; unless set, until they settle.</summary>
    public double? Duration { get; init; }
}
