using System.Text;
using System.Xml;

namespace Continuation.Models.Exchange;

/// <summary>Reads XML into elements. It has no resolver and refuses a DTD, so nothing but the given text is ever read.</summary>
internal sealed class XmlFile
{
    private const string Doctype = "<!DOCTYPE";
    private const int LongestComplaint = 200;

    /// <param name="text">The XML.</param>
    /// <param name="title">What messages call it.</param>
    /// <param name="path">Where it was read from, if it is a file.</param>
    /// <param name="isImported">Whether another file is the model.</param>
    public XmlFile(string text, string? title, string? path, bool isImported = false)
    {
        (Title, Path, IsImported) = (title, path, isImported);
        if (text.Length > ExchangeLimits.FileSize)
            throw Error(1, 1, $"The model is longer than the limit of {ExchangeLimits.FileSize} characters.");
        Root = Parse(text.TrimStart('\uFEFF').TrimEnd('\0', '\u001A'));
    }

    public string? Title { get; }

    public string? Path { get; }

    /// <summary>Set if <see cref="Path"/> is that of an entry in it.</summary>
    public Archive? Archive { get; init; }

    public bool IsImported { get; }

    public Element Root { get; }

    /// <summary>Whether text is meant as XML. An .ode file may open with a title in angle brackets, which XPPAUT skips.</summary>
    public static bool Recognises(string text) => text.AsSpan().TrimStart('\uFEFF').Trim() is ['<', var second, ..] whole
        && (second is '?' or '!' || whole[^1] == '>' || whole.StartsWith("<sbml") || whole.Contains("xmlns", StringComparison.Ordinal));

    public InputException Error(int line, int column, string message) =>
        new($"{(Title is null ? "" : Title + ", ")}line {line}, column {column}: {message}");

    private static (int Line, int Column) PlaceOf(string text, int offset)
    {
        string before = text[..offset].ReplaceLineEndings("\n");
        return (1 + before.Count('\n'), before.Length - before.LastIndexOf('\n'));
    }

    private Element Parse(string text)
    {
        // Pasted text often gains an empty line before its declaration, which XML forbids.
        int start = text.Length - text.AsSpan().TrimStart().Length;
        var (firstLine, firstColumn) = PlaceOf(text, start);
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
            LineNumberOffset = firstLine - 1,
            LinePositionOffset = firstColumn - 1,
        };
        try
        {
            RequireShortTags(text);
            using var reader = XmlReader.Create(new StringReader(text[start..]), settings);
            return Build(reader);
        }
        catch (XmlException fault)
        {
            // The refusal of a DTD, and a text that ends before its first element, come without a place.
            int doctype = fault.LineNumber > 0 ? -1 : text.IndexOf(Doctype, StringComparison.Ordinal);
            var (line, column) = fault.LineNumber > 0 ? (fault.LineNumber, fault.LinePosition) : PlaceOf(text, doctype >= 0 ? doctype : text.Length);
            if (doctype >= 0)
                throw Error(line, column, $"A DTD ({Doctype} ...>) is never read, and SBML and CellML need none. Remove it.");
            string cause = fault.Message.Replace($" Line {line}, position {column}.", "", StringComparison.Ordinal);
            throw Error(line, column, $"The XML is malformed. {Names.Printable(cause.Length > LongestComplaint ? cause[..LongestComplaint] + "..." : cause)}");
        }
    }

    // The parser's time grows with the square of a tag's attributes, so they are counted first.
    private void RequireShortTags(string text)
    {
        var (opened, values, quote) = (-1, 0, '\0');
        for (int at = 0; at < text.Length; at++)
        {
            char c = text[at];
            if (c == '<')
                (opened, values, quote) = (text.AsSpan(at + 1) is ['!', ..] ? -1 : at, 0, '\0');
            else if (quote != '\0')
                quote = c == quote ? '\0' : quote;
            else if (c == '>')
                opened = -1;
            else if (opened >= 0 && c is '"' or '\'')
                (values, quote) = (values + 1, c);
            if (values > ExchangeLimits.Attributes)
            {
                var (line, column) = PlaceOf(text, opened);
                throw Error(line, column, $"The tag has more than the limit of {ExchangeLimits.Attributes} attributes.");
            }
        }
    }

    private Element Build(XmlReader reader)
    {
        var document = new Element(this, "", "", 1, 1);
        var open = new Stack<Element>([document]);
        var text = new StringBuilder();
        int count = 0;
        while (reader.Read())
        {
            if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace)
                text.Append(reader.NodeType == XmlNodeType.Whitespace ? " " : reader.Value);
            if (reader.NodeType is not (XmlNodeType.Element or XmlNodeType.EndElement))
                continue;
            Element parent = open.Peek();
            if (parent.Children is [.., var last])
                last.Tail = text.ToString();
            else
                parent.Head = text.ToString();
            text.Clear();
            if (reader.NodeType == XmlNodeType.EndElement)
            {
                open.Pop();
                continue;
            }

            Element element = Start(reader);
            if (++count > ExchangeLimits.Elements)
                throw element.Error($"The file has more than the limit of {ExchangeLimits.Elements} elements.");
            if (open.Count > ExchangeLimits.Nesting)
                throw element.Error($"Elements are nested more deeply than the limit of {ExchangeLimits.Nesting} levels.");
            parent.Children.Add(element);
            if (!reader.IsEmptyElement)
                open.Push(element);
        }

        return document.Children[0];
    }

    private Element Start(XmlReader reader)
    {
        var place = (IXmlLineInfo)reader;
        var element = new Element(this, reader.NamespaceURI, reader.LocalName, place.LineNumber, place.LinePosition - 1);
        while (reader.MoveToNextAttribute())
            element.Attributes.Add((reader.NamespaceURI, reader.LocalName, reader.Value));
        reader.MoveToElement();
        return element;
    }
}
