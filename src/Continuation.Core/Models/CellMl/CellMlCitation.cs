using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>
/// The article that a model's metadata cites. In RDF a property holds its value, or points to a description elsewhere
/// in the file.
/// </summary>
internal sealed class CellMlCitation
{
    private const string RdfSpace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    private const int MostAuthors = 50;

    private readonly Element[] metadata;
    private readonly ILookup<string?, Element> bySubject;

    private CellMlCitation(Element root)
    {
        metadata = [.. root.Children.Where(child => child is { Space: RdfSpace, Name: "RDF" }).SelectMany(child => child.Descendants())];
        bySubject = metadata.ToLookup(element => element.Attribute(RdfSpace, "about") ?? element.Attribute(RdfSpace, "nodeID"));
    }

    public static string? Of(Element root) => new CellMlCitation(root).Text();

    private string? Text()
    {
        Element? article = Array.Find(metadata, element => element.Name == "JournalArticle");
        IEnumerable<Element> people = Properties(Follow(article, "creator")).Where(person => person.Name is "li" or ['_', ..]).Take(MostAuthors)
            .OrderBy(person => person.Name.Length).ThenBy(person => person.Name, StringComparer.Ordinal);
        string? year = Follow(article, "issued", "W3CDTF")?.Words.Split('-')[0];
        string?[] parts =
        [
            string.Join(", ", people.Select(person => (Follow(person, "N", "Family") ?? Follow(person, "Person", "N", "Family"))?.Words).OfType<string>()),
            Follow(article, "title")?.Words.TrimEnd('.'),
            string.Join(' ', new[] { Follow(article, "Journal", "title")?.Words, year, Pages(article) }.OfType<string>()),
            Array.Find(metadata, element => element is { Name: "Pubmed_id", Words.Length: > 0 }) is { } number ? $"PubMed {number.Words}" : null,
        ];
        return string.Join(". ", parts.Where(part => !string.IsNullOrEmpty(part))) is { Length: > 0 } text ? text : null;
    }

    private string? Pages(Element? article) => Follow(article, "volume") is { Words.Length: > 0 } volume
        ? volume.Words + (Follow(article, "first_page") is { Words.Length: > 0 } page ? ":" + page.Words : "")
        : null;

    private Element? Follow(Element? start, params string[] path) =>
        path.Aggregate(start, (owner, name) => Properties(owner).FirstOrDefault(child => child.Name == name));

    private IEnumerable<Element> Properties(Element? owner) => owner is null ? []
        : (owner.Attribute(RdfSpace, "resource") ?? owner.Attribute(RdfSpace, "nodeID")) is { } subject ? bySubject[subject].SelectMany(node => node.Children)
        : owner.Children.SelectMany(child => child is { Space: RdfSpace, Name: "Description" or "Seq" or "Bag" } ? child.Children : [child]);
}
