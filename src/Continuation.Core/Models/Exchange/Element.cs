using System.Globalization;
using Continuation.Models.Reading;

namespace Continuation.Models.Exchange;

/// <summary>An XML element that knows where it was written.</summary>
internal sealed class Element(XmlFile file, string space, string name, int line, int column)
{
    public XmlFile File => file;

    /// <summary>The address of its namespace.</summary>
    public string Space => space;

    public string Name => name;

    public string Tag => $"<{Names.Printable(name.Length > Limits.NameLength ? name[..Limits.NameLength] : name)}>";

    public List<(string Space, string Name, string Value)> Attributes { get; } = [];

    public List<Element> Children { get; } = [];

    /// <summary>The text before its first child.</summary>
    public string Head { get; set; } = "";

    /// <summary>The text between its end and whatever element comes next.</summary>
    public string Tail { get; set; } = "";

    /// <summary>All the text within it, with single spaces.</summary>
    public string Words => string.Join(' ', AllText().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>"line 7", or "line 7 of gates.cellml".</summary>
    public string Place => file.IsImported ? $"line {line} of {file.Title}" : $"line {line}";

    /// <summary>An attribute without a prefix. Some writers give it the element's own.</summary>
    public string? this[string attribute] => Attribute("", attribute) ?? Attribute(space, attribute);

    public string? Attribute(string attributeSpace, string attribute) =>
        Attributes.Find(known => known.Name == attribute && known.Space == attributeSpace).Value?.Trim();

    public string Required(string attribute) =>
        this[attribute] is { Length: > 0 } value ? value : throw Error($"{Tag} needs the attribute '{attribute}'.");

    /// <summary>An attribute that declares a name.</summary>
    public string Identifier(string attribute)
    {
        string id = Required(attribute);
        return id.Length <= Limits.NameLength && id.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            ? id
            : throw Error($"The {attribute} {Names.Quote(id)} must be at most {Limits.NameLength} letters from a to z, digits and '_'.");
    }

    public double? Number(string attribute) => this[attribute] is { } text ? NumberIn(text) : null;

    /// <summary>A number as XML Schema spells it.</summary>
    public double NumberIn(string text) => text.Trim().ToUpperInvariant() switch
    {
        "INF" or "+INF" => double.PositiveInfinity,
        "-INF" => double.NegativeInfinity,
        "NAN" => double.NaN,
        var digits when NumberText.IsPlain(digits) => double.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture),
        _ => throw Error($"{Names.Quote(text.Trim())} is not a number.{(text.Contains(',') ? " Decimals are written with a point." : "")}"),
    };

    public bool? Flag(string attribute) => this[attribute] switch
    {
        null => null,
        "true" or "1" => true,
        "false" or "0" => false,
        var text => throw Error($"The attribute '{attribute}' must be true or false, not {Names.Quote(text)}."),
    };

    /// <summary>The children of a name in its own namespace.</summary>
    public IEnumerable<Element> All(string child) => Children.Where(element => element.Name == child && element.Space == space);

    public Element? First(string child) => All(child).FirstOrDefault();

    /// <summary>Everything within it, in the order written.</summary>
    public IEnumerable<Element> Descendants()
    {
        var waiting = new Stack<Element>(Enumerable.Reverse(Children));
        while (waiting.TryPop(out Element? next))
        {
            yield return next;
            for (int i = next.Children.Count - 1; i >= 0; i--)
                waiting.Push(next.Children[i]);
        }
    }

    public InputException Error(string message) => file.Error(line, column, message);

    /// <summary>The refusal of a feature that lies outside ordinary differential equations.</summary>
    public InputException Unsupported(string feature) =>
        Error($"{feature} not supported.");

    private string AllText() => Head + string.Concat(Children.Select(child => child.AllText() + child.Tail));
}
