using System.Collections.Immutable;

namespace Continuation;

/// <summary>Looks names up without regard to case, and suggests the nearest for one that is misspelt.</summary>
internal static class Names
{
    private const int MostListed = 20;
    private const int LongestShown = 60;

    public static StringComparer Comparer => StringComparer.OrdinalIgnoreCase;

    public static bool Same(string a, string b) => Comparer.Equals(a, b);

    /// <summary>An exact match wins over one that ignores case.</summary>
    public static int Find(ImmutableArray<string> names, string name)
    {
        int exact = names.IndexOf(name);
        return exact >= 0 ? exact : names.IndexOf(name, 0, Comparer);
    }

    /// <summary>Text from a file or a command line, cut short and without control characters, fit for a message.</summary>
    public static string Quote(string text) => $"'{Printable(text.Length > LongestShown ? text[..LongestShown] + "..." : text)}'";

    public static string Printable(string text) => text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? '?' : c)) : text;

    /// <summary>" Did you mean 'x'?", or nothing if no name is near.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        if (name.Length > LongestShown)
            return "";
        string? nearest =
            known.Where(other => other.Length <= LongestShown).MinBy(other => (2 * Distance(name, other)) + (other.Length == name.Length ? 0 : 1));

        // Half the letters may differ. So one letter is no misspelling of another.
        bool near = nearest is not null && Distance(name, nearest) <= Math.Max(name.Length, nearest.Length) / 2;
        return near ? $" Did you mean {Quote(nearest!)}?" : "";
    }

    /// <summary>The refusal of a name that is not among those of its kind.</summary>
    public static InputException Unknown(string kind, string name, IReadOnlyCollection<string> known, string? kinds = null)
    {
        string list = known.Count == 0 ? " It has none."
            : $" Its {kinds ?? kind + "s"} are {string.Join(", ", known.Take(MostListed))}{(known.Count > MostListed ? ", ..." : ".")}";
        return new InputException($"The model has no {kind} {Quote(name)}.{Suggest(name, known)}{list}");
    }

    // The Damerau-Levenshtein distance: the number of insertions, deletions, changes and swaps of neighbours that turn one name into the other.
    private static int Distance(string first, string second)
    {
        string a = first.ToUpperInvariant(), b = second.ToUpperInvariant();
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[a.Length, b.Length];
    }
}
