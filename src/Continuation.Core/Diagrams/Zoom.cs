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

    public static Exploration Cut(Exploration wide, Problem view) => wide.Problem.Waypoints.Length == 0 ? wide
        : wide with { Problem = view, Traces = [.. wide.Traces.SelectMany(trace => Pieces(trace, view.Ranges[0]))] };

    private static List<Trace> Pieces(Trace whole, ParameterRange view)
    {
        List<Trace> pieces = [];
        Trace? open = null;
        for (int k = 0; k < whole.Stops.Count; k++)
        {
            if (!view.Contains(whole.Stops[k].Point.Parameters[0]))
            {
                open = null;
                continue;
            }
            if (open is null)
                pieces.Add(open = new(whole.Kind) { Doublings = whole.Doublings, Start = k == 0 ? whole.Start : Ending.Range });
            open.Stops.Add(whole.Stops[k]);
        }
        open?.End = whole.End;

        // A loop that was entered inside the view is not cut there.
        if (pieces is [{ Start: { Reason: EndReason.Closed, Message: null } } first, .., { End.Reason: EndReason.Closed } last])
        {
            last.Stops.AddRange(first.Stops.Skip(1));
            last.End = first.End;
            pieces.Remove(first);
        }
        pieces.RemoveAll(piece => piece.Stops is [{ Mark: null }]);
        foreach (FocusTransition transition in whole.FocusTransitions.Where(transition => view.Contains(transition.Parameter)))
            pieces.MinBy(piece => piece.Stops.Min(stop => Math.Abs(stop.Point.State[0] - transition.State[0])))?.FocusTransitions.Add(transition);
        pieces.FirstOrDefault()?.Warnings.AddRange(whole.Warnings);
        return pieces;
    }
}
