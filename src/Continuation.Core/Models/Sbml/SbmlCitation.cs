using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>Where a model was published: from the notes that BioModels writes, and the annotation <c>isDescribedBy</c>.</summary>
internal static class SbmlCitation
{
    public static string? Of(Element model)
    {
        Element[] notes = [.. model.First("notes")?.Descendants() ?? []];
        string? Noted(string kind) => Array.Find(notes, element => element["class"] == kind)?.Words.TrimEnd('.');
        IEnumerable<string?> references = (model.First("annotation")?.Descendants() ?? [])
            .FirstOrDefault(element => element.Name == "isDescribedBy")?.Descendants()
            .SelectMany(element => element.Attributes).Where(attribute => attribute.Name == "resource").Select(attribute => Reference(attribute.Value)) ?? [];
        string[] parts = [.. references.Prepend(Noted("bibo:Journal")).Prepend(Noted("bibo:title")).Prepend(Noted("bibo:authorList")).OfType<string>()];
        return parts.Length == 0 ? null : string.Join(". ", parts);
    }

    private static string Reference(string address)
    {
        string? After(string registry) => address.IndexOf(registry, StringComparison.OrdinalIgnoreCase) is >= 0 and int at
            ? Uri.UnescapeDataString(address[(at + registry.Length)..]) : null;
        return (After("pubmed/") ?? After("pubmed:")) is { } number ? $"PubMed {number}"
            : (After("doi/") ?? After("doi:") ?? After("doi.org/")) is { } doi ? $"doi:{doi}"
            : address;
    }
}
