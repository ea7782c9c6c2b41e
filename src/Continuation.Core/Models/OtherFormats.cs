using Continuation.Models.Reading;

namespace Continuation.Models;

/// <summary>
/// Says what a file is that could not be read as a model, where that explains more than its first faulty line does.
/// It is asked only after the refusal, so a wrong guess cannot turn a good model away.
/// </summary>
internal static class OtherFormats
{
    public const string WebPage = "This is a web page, not a model. Download the model's file itself.";

    // A format shows itself within this many characters.
    private const int StartLength = 1 << 16;

    private const int TarMarkPlace = 257;

    private const string UnpackIt = "Only zip and gzip are read, so unpack it first.";

    public static string? OfBytes(ReadOnlySpan<byte> bytes) => bytes switch
    {
        _ when bytes.StartsWith("%PDF-"u8) => "This is a PDF document, not a model.",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', ..] => $"This file is packed with bzip2. {UnpackIt}",
        [0xFD, (byte)'7', (byte)'z', ..] => $"This file is packed with xz. {UnpackIt}",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => $"This file is packed with zstd. {UnpackIt}",
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => $"This is a 7-Zip archive. {UnpackIt}",
        _ when bytes.Length > TarMarkPlace && bytes[TarMarkPlace..].StartsWith("ustar"u8) =>
            "This is a tar archive. Unpack it, and give the model in it.",
        _ when Unpacking.IsGzip(bytes) => "This file has been gzipped twice. Unpack it once.",
        _ => null,
    };

    public static string? OfText(string text)
    {
        string start = text[..Math.Min(text.Length, StartLength)].TrimStart('\uFEFF').ReplaceLineEndings("\n");
        string[] lines = start.Split('\n', StringSplitOptions.TrimEntries);
        return Array.Find(lines, line => line.Length > 0) switch
        {
            null => null,
            ['<', ..] when IsWebPage(start) => WebPage,
            ['<', ..] => null,
            var first when first.StartsWith("version https://git-lfs", StringComparison.Ordinal) =>
                "This is a Git LFS pointer, which stands in for the model. Fetch the file itself with 'git lfs pull'.",
            var first when SetFile.IsHeading(first) =>
                "This is an XPPAUT .set file, which holds only values. Give the model, and this file with --use-set.",
            "[[model]]" => "This is a Myokit model, which is not read. Export it as CellML.",
            ['{', ..] => "This is JSON, not a model. A saved diagram is read if its name ends in .json.",
            _ => TextBeforeXml(lines) ?? Antimony(lines),
        };
    }

    // Whichever comes first is the root. The notes of SBML and CellML hold XHTML too.
    private static bool IsWebPage(string start)
    {
        uint Place(string tag) => (uint)start.IndexOf(tag, StringComparison.OrdinalIgnoreCase);
        uint page = ((string[])["<!doctype html", "<html", "<head>", "<body"]).Min(Place);
        return page < ((string[])["<sbml", "<model", "xmlns:"]).Min(Place);
    }

    private static string? TextBeforeXml(string[] lines)
    {
        string[] openings = ["<?xml ", "<sbml ", "<model "];
        bool OpensXml(string line) => line is not ['#' or '%' or '"', ..] && Array.Exists(openings, line.Contains);
        return Array.FindIndex(Statements(lines), OpensXml) is >= 0 and int index
            ? $"There is text before the XML, which begins on line {index + 1}. A browser adds such a line to what it "
                + "shows. Remove the text, or download the file itself."
            : null;
    }

    private static string? Antimony(string[] lines)
    {
        string[] code = Array.FindAll(Statements(lines), line => line is not ['#' or '%' or '"', ..]);
        static bool IsReaction(string line) => (line.Contains("->") || line.Contains("=>")) && line.Contains(';');
        static bool OpensModel(string line) =>
            line.Split(' ', 2) is ["model" or "module", var name] && !name.Split('(')[0].Trim().Contains(' ');
        return Array.Exists(code, IsReaction) || (Array.Exists(code, OpensModel) && code.Contains("end"))
            ? "This looks like Antimony, which is not read. Export it as SBML, with Tellurium or QTAntimony."
            : null;
    }

    // Anything may follow the end of an .ode model.
    private static string[] Statements(string[] lines) =>
        [.. lines.TakeWhile(line => !Names.Same(line, "done") && !Names.Same(line, "d"))];
}
