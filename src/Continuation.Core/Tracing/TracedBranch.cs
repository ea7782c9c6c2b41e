namespace Continuation.Tracing;

/// <summary>A point of a branch, and the bifurcation there if there is one.</summary>
internal readonly record struct Vertex(BranchPoint Point, Bifurcation? Bifurcation = null);

/// <summary>A branch being collected.</summary>
internal sealed class TracedBranch(BranchKind kind)
{
    public BranchKind Kind => kind;

    public int Doublings { get; set; }

    public bool IsHeteroclinic { get; init; }

    /// <summary>Where the branch was entered, unless it starts at the special point that it is born at.</summary>
    public BranchPoint? Origin { get; set; }

    /// <summary>Whether one way from the origin has ended, so that the branch is no plain loop.</summary>
    public bool IsReturning { get; set; }

    /// <summary>What its steps have cost, on the <see cref="Numerics.WorkMeter"/>.</summary>
    public long Work { get; set; }

    public Ending Start { get; set; } = Ending.Range;

    public Ending End { get; set; } = Ending.Range;

    public List<Vertex> Vertices { get; } = [];

    public List<FocusTransition> FocusTransitions { get; } = [];

    public List<Note> Notes { get; } = [];

    public Ending[] Ends => [Start, End];

    public IEnumerable<BranchPoint> Points => Vertices.Select(vertex => vertex.Point);

    public IEnumerable<Bifurcation> Bifurcations => Vertices.Select(vertex => vertex.Bifurcation).OfType<Bifurcation>();

    /// <summary>Its own notes, with those of its ends and of its special points.</summary>
    public IEnumerable<Note> AllNotes =>
        [.. Ends.Select(end => end.Note).OfType<Note>(), .. Notes, .. Bifurcations.SelectMany(bifurcation => bifurcation.Notes)];

    /// <summary>Every pair of neighbouring points.</summary>
    public IEnumerable<(BranchPoint From, BranchPoint To)> Sides => Vertices.Skip(1).Select((vertex, k) => (Vertices[k].Point, vertex.Point));

    public void Add(BranchPoint point) => Vertices.Add(new(point));

    /// <summary>Ends the branch, and places what is said about the end at its last point.</summary>
    public void Finish(Ending ending)
    {
        if (ending.Last is { } last)
            Vertices.Add(new(last, ending.Bifurcation));
        End = ending with { Last = null, Note = ending.Note is { Point: null } note ? note with { Point = Vertices[^1].Point } : ending.Note };
    }

    public void Reverse()
    {
        Vertices.Reverse();
        FocusTransitions.Reverse();
        (Start, End) = (End, Start);
    }
}
