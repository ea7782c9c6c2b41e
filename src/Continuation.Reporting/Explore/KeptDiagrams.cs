using Continuation.Reporting.Json;

namespace Continuation.Reporting.Explore;

/// <summary>
/// Each open page's latest diagrams by number, so that a click or a download refers to the very one that is on its screen.
/// A page names itself in each request, and what one page computes never displaces what another shows.
/// </summary>
internal sealed class KeptDiagrams
{
    // A long cascade takes tens of megabytes.
    public const int MostPages = 8;

    // Besides the one on its screen: a withdrawn request may end after the one that replaced it.
    private const int MostUnseen = 3;

    // The page of the latest request is at the end.
    private readonly OrderedDictionary<string, SortedList<int, ShownDiagram>> pages = [];
    private int latest;

    /// <summary>Gives the diagram's number. The request's own "diagram" is the one that its page shows meanwhile.</summary>
    public int Add(JsonInput asked, ShownDiagram diagram)
    {
        int onScreen = asked.Optional("diagram")?.Count ?? 0;
        lock (pages)
        {
            SortedList<int, ShownDiagram> own = MoveToEnd(asked) ?? (pages[NameIn(asked)] = []);
            own[++latest] = diagram;
            int[] unseen = [.. own.Keys.Where(number => number > onScreen).TakeLast(MostUnseen)];
            foreach (int number in own.Keys.Except([onScreen, .. unseen]).ToArray())
                own.Remove(number);
            if (pages.Count > MostPages)
                pages.RemoveAt(0);
            return latest;
        }
    }

    public ShownDiagram Named(JsonInput asked)
    {
        lock (pages)
        {
            return MoveToEnd(asked)?.GetValueOrDefault(asked["diagram"].Count) ?? throw new InputException(
                $"This diagram is no longer kept, since more than {MostPages} pages are open. Reload the page: its values stay.");
        }
    }

    /// <summary>Notes that a page is still open, so that closed ones give way first.</summary>
    public void Touch(JsonInput asked)
    {
        lock (pages)
            MoveToEnd(asked);
    }

    private static string NameIn(JsonInput asked) => asked.Optional("page")?.Text ?? "";

    /// <summary>Makes a request's page the latest, and gives its diagrams. Null if it has none.</summary>
    private SortedList<int, ShownDiagram>? MoveToEnd(JsonInput asked) =>
        pages.Remove(NameIn(asked), out SortedList<int, ShownDiagram>? own) ? pages[NameIn(asked)] = own : null;
}
