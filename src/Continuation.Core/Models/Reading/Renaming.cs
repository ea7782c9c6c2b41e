namespace Continuation.Models.Reading;

/// <summary>
/// Reads <c>#: names x=shown other ...</c>: the name by which results and options know what the text calls x, and
/// others that they accept.
/// </summary>
internal static class Renaming
{
    public static void Apply(IEnumerable<Snippet> items, Definitions definitions)
    {
        var given = new Dictionary<string, string[]>(Names.Comparer);
        Snippet? first = null;
        foreach (Snippet item in items)
        {
            if (item.Text.Split('=') is [var left, var right]
                && right.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, ..] titles
                && Array.TrueForAll(titles, IsName)
                && Declared(left.Trim(), definitions) is { } written)
                (given[written], first) = (titles, first ?? item);
            else
                item.Warn($"{item.Quoted} is ignored: expected one of the model's names, '=', and the name to show for it.");
        }

        if (first is null)
            return;
        Definition[] all =
            [.. definitions.All.Where(definition => definition.Role is Role.Variable or Role.Parameter or Role.Fixed or Role.Derived or Role.Output)];
        (string Title, string[] Aliases, string Written)[] entries = [.. all.Select(definition => definition.Name.Text).Append("t").Distinct(Names.Comparer)
            .Select(written => given.GetValueOrDefault(written) is [var title, .. var aliases] ? (title, aliases, written) : (written, [], written))];
        if (entries.CountBy(entry => entry.Title).FirstOrDefault(count => count.Value > 1).Key is { } repeated)
        {
            first.Warn($"The annotation 'names' is ignored: it gives {Names.Quote(repeated)} two meanings.");
            return;
        }

        var titleOf = entries.ToDictionary(entry => entry.Written, entry => entry.Title, Names.Comparer);
        Array.ForEach(all, definition => definition.Title = titleOf[definition.Name.Text]);
        definitions.Rename(new(entries), titleOf["t"]);
    }

    // A name as its declaration spells it.
    private static string? Declared(string name, Definitions definitions) =>
        Names.Same(name, "t") ? "t" : (definitions.Find(name) ?? definitions.FindOutput(name))?.Name.Text;

    private static bool IsName(string name) => name.All(c => FormulaParser.IsNamePart(c) || c == '.');
}
