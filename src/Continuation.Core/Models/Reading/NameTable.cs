namespace Continuation.Models.Reading;

/// <summary>
/// The names of a model with a <c>#: names</c> annotation. They may hold dots and may differ only by case, so what a user types is
/// matched against all of them at once: whether it means a variable or a parameter must not depend on where it is looked for.
/// </summary>
internal sealed class NameTable
{
    private const int MostNamed = 6;

    // From the best kind of match to the worst.
    private readonly ILookup<string, string>[] tiers;

    /// <param name="entries">Each name, with its aliases and with what stands for it in the text.</param>
    public NameTable(IReadOnlyList<(string Title, string[] Aliases, string Written)> entries)
    {
        (string Typed, string Title)[] titles = [.. entries.Select(entry => (entry.Title, entry.Title))];
        (string Typed, string Title)[] aliases = [.. entries.SelectMany(entry => entry.Aliases, (entry, alias) => (alias, entry.Title))];
        IEnumerable<ILookup<string, string>> Tiers(StringComparer comparer) =>
            from spelling in new Func<string, string>[] { name => name, Bare }
            from names in new[] { titles, aliases }
            select names.ToLookup(pair => spelling(pair.Typed), pair => pair.Title, comparer);
        ILookup<string, string> asWritten = entries.ToLookup(entry => entry.Written, entry => entry.Title, Names.Comparer);
        tiers = [.. Tiers(StringComparer.Ordinal), .. Tiers(Names.Comparer), asWritten];
    }

    /// <summary>What follows the last dot of a name.</summary>
    public static string Bare(string name) => name[(name.LastIndexOf('.') + 1)..];

    /// <summary>The names that fit best.</summary>
    public string[] Matches(string typed) => [.. Array.Find(tiers, tier => tier.Contains(typed))?[typed].Distinct() ?? []];

    /// <summary>The one name that fits, if any does.</summary>
    /// <exception cref="InputException">Several fit equally well.</exception>
    public string? Find(string typed) => Matches(typed) switch
    {
        [] => null,
        [var only] => only,
        var several => throw new InputException(
            $"{Names.Quote(typed)} could be "
                + $"{string.Join(" or ", several.Take(MostNamed))}{(several.Length > MostNamed ? " or others" : "")}. Give the full name."),
    };
}
