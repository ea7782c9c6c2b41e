namespace Continuation.Tracing;

/// <summary>A special point as the engine knows it: not yet labelled, and with what is needed to leave it along another branch.</summary>
internal class Landmark(SpecialPoint special, double[] u, double[] tangent)
{
    public SpecialPoint Special { get; set; } = special;

    public SpecialKind Kind => Special.Kind;

    public BranchPoint Point => Special.Point;

    /// <summary>The solution, in the defining system of the branch it was found on.</summary>
    public double[] U => u;

    /// <summary>That branch's unit tangent.</summary>
    public double[] Tangent => tangent;
}

/// <summary>One end of a trace, with the special point there if there is one.</summary>
internal sealed record Ending(EndReason Reason, string? Message = null, Landmark? Mark = null)
{
    public static Ending Range { get; } = new(EndReason.Range);

    public static Ending Closed { get; } = new(EndReason.Closed);

    public static Ending Interrupted { get; } = new(EndReason.Limit, "The computation was interrupted here. Run it again to get the rest.");

    /// <summary>A state and parameter near an equilibrium that this end needs, and that no known branch has.</summary>
    public double[]? MissingEquilibrium { get; init; }
}

/// <summary>A branch being collected.</summary>
internal sealed class Trace(BranchKind kind)
{
    public BranchKind Kind => kind;

    public int Doublings { get; set; }

    public Ending Start { get; set; } = Ending.Range;

    public Ending End { get; set; } = Ending.Range;

    public List<(BranchPoint Point, Landmark? Mark)> Stops { get; } = [];

    public List<FocusTransition> FocusTransitions { get; } = [];

    public List<string> Warnings { get; } = [];

    public bool Failed => Start.Reason == EndReason.Failed || End.Reason == EndReason.Failed;

    public IEnumerable<Landmark> Landmarks => Stops.Select(stop => stop.Mark).OfType<Landmark>();

    public void Add(BranchPoint point) => Stops.Add((point, null));

    public void Add(Landmark mark) => Stops.Add((mark.Point, mark));

    public void Reverse()
    {
        Stops.Reverse();
        FocusTransitions.Reverse();
        (Start, End) = (End, Start);
    }
}
