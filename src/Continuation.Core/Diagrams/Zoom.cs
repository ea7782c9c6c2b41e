using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// A narrow range is a close view of a larger picture: the Hopf points and branch points that lead to its branches often lie
/// outside it. So a wider range is explored, with extra points inside the narrow one, and the result is cut to size.
/// </summary>
internal static class Zoom
{
    // A range is narrow if it spans less than this part of the parameter's size. That much is explored on either side.
    private const double Narrow = 0.15;

    private const int Divisions = 24;

    private const string Outside = "That is outside the range, but what is missing may reach into it.";

    public static Problem Widen(Problem problem)
    {
        ParameterRange view = problem.Ranges[0];
        double centre = view.At(0.5), reach = Narrow * Math.Abs(centre);
        return view.Width >= reach ? problem : problem with
        {
            Ranges = [new(view.Name, centre - reach, centre + reach)],
            Waypoints = [.. Enumerable.Range(0, Divisions).Select(k => view.At((double)k / Divisions)), view.High],
        };
    }

    /// <summary>Of the notes on places outside the view, those are kept that tell of a failure or of stable solutions that may be missing.</summary>
    public static TracedDiagram Cut(TracedDiagram wide, Problem view)
    {
        if (wide.Problem.Waypoints.Length == 0)
            return wide;
        bool IsInside(Note note) => note.Point is null || view.Ranges[0].Contains(note.Point.Parameters[0]);
        IEnumerable<Note> failures = wide.Branches.SelectMany(branch => branch.Ends).Where(end => end.Reason == EndReason.Failed).Select(end => end.Note!);
        IEnumerable<Note> outside = wide.Notes.Concat(wide.Branches.SelectMany(branch => branch.AllNotes)).Where(note => note.AffectsStable)
            .Union(failures).Where(note => !IsInside(note));
        return wide with
        {
            Problem = view,
            Branches = [.. wide.Branches.SelectMany(branch => Pieces(branch, view.Ranges[0], branch.Notes.Where(IsInside)))],
            Notes = [.. wide.Notes.Where(IsInside), .. outside.Select(note => note with { Setting = Outside })],
        };
    }

    private static List<TracedBranch> Pieces(TracedBranch whole, ParameterRange view, IEnumerable<Note> notes)
    {
        List<TracedBranch> pieces = [];
        TracedBranch? open = null;
        for (int k = 0; k < whole.Vertices.Count; k++)
        {
            if (!view.Contains(whole.Vertices[k].Point.Parameters[0]))
            {
                open = null;
                continue;
            }
            if (open is null)
                pieces.Add(open = new(whole.Kind) { Doublings = whole.Doublings, Start = k == 0 ? whole.Start : Ending.Range });
            open.Vertices.Add(whole.Vertices[k]);
        }
        open?.End = whole.End;

        // A loop that was entered inside the view is not cut there.
        if (pieces is [{ Start: { Reason: EndReason.Closed, Note: null } } first, .., { End.Reason: EndReason.Closed } last])
        {
            last.Vertices.AddRange(first.Vertices.Skip(1));
            last.End = first.End;
            pieces.Remove(first);
        }
        pieces.RemoveAll(piece => piece is { Vertices: [{ Bifurcation: null }], Start.Note: null, End.Note: null });

        TracedBranch? Nearest(double parameter, double state) => pieces.MinBy(piece =>
            piece.Vertices.Min(vertex => (Math.Abs(vertex.Point.State[0] - state), Math.Abs(vertex.Point.Parameters[0] - parameter))));
        foreach (FocusTransition transition in whole.FocusTransitions.Where(transition => view.Contains(transition.Parameter)))
            Nearest(transition.Parameter, transition.State[0])?.FocusTransitions.Add(transition);
        foreach (Note note in notes)
            Nearest(note.Point!.Parameters[0], note.Point.State[0])?.Notes.Add(note);
        return pieces;
    }
}
