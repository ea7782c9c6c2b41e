namespace Continuation.Models.Exchange;

/// <summary>
/// The children and attributes that each element of a format may have. A misspelt one would otherwise drop a reaction or a value unseen:
/// an unknown element is refused, and an unknown attribute gets a warning.
/// </summary>
/// <param name="format">Its name, for messages.</param>
/// <param name="entries">Each is "NAMES: CHILDREN: ATTRIBUTES". An element without an entry is not looked into.</param>
/// <param name="common">What every element may have, as "CHILDREN: ATTRIBUTES".</param>
internal sealed class Vocabulary(string format, string[] entries, string common)
{
    private readonly Dictionary<string, (string[] Children, string[] Attributes)> allowed = entries.Select(entry => entry.Split(':'))
        .SelectMany(parts => Words(parts[0]), (parts, name) =>
            (name, (Words($"{parts[1]} {common.Split(':')[0]}"), Words($"{parts[2]} {common.Split(':')[1]}"))))
        .ToDictionary();

    public void Check(Element element, FlatModel model)
    {
        if (!allowed.TryGetValue(element.Name, out var known))
            return;
        foreach (var (_, name, _) in element.Attributes.Where(attribute => attribute.Space == "" && !known.Attributes.Contains(attribute.Name)))
            model.Warn(element, $"The attribute {Names.Quote(name)} is ignored: "
                + $"{element.Tag} has no such in {format}.{Names.Suggest(name, known.Attributes)}");

        // Other namespaces hold annotations, unless they claim one of the format's own names.
        foreach (Element child in element.Children)
        {
            bool isOwn = child.Space == element.Space, isKnown = known.Children.Contains(child.Name);
            if (!isKnown && (isOwn || child.Space == "" || child.Name == "math"))
                throw child.Error($"{child.Tag} has no place in {element.Tag} in {format}.{Names.Suggest(child.Name, known.Children)}");
            if (isOwn)
                Check(child, model);
            else if (isKnown && allowed.ContainsKey(child.Name))
                throw child.Error($"{child.Tag} is not in the namespace of {element.Tag}.");
        }
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
