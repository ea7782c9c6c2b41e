using Continuation.Models.CellMl;
using Continuation.Models.Exchange;
using Continuation.Models.Reading;
using Continuation.Models.Sbml;

namespace Continuation.Models;

/// <summary>
/// Tells the format of a model by its content. SBML and CellML are turned into .ode text, so one reader serves all
/// three.
/// </summary>
internal static class ModelText
{
    /// <summary>Hands the .ode text of a model to a reader.</summary>
    public static T FromText<T>(string text, string? name, Func<SourceText, T> read) =>
        ReadOrNameFormat(text, name, () => read(XmlFile.Recognises(text)
            ? Convert(new(text, name, null))
            : SourceText.FromText(text, name)));

    /// <summary>The same for a file, which may be gzipped or an archive.</summary>
    public static T FromFile<T>(string path, Func<SourceText, T> read)
    {
        string title = Names.Printable(Path.GetFileName(path));
        byte[] bytes = TextFile.Bytes(path, "a model", ExchangeLimits.FileSize);
        if (Unpacking.IsZip(bytes))
            return FromArchive(bytes, title, read);
        if (OtherFormats.OfBytes(bytes) is { } cause)
            throw new InputException($"{title}: {cause}");
        string text = TextFile.Decode(bytes);
        return ReadOrNameFormat(text, title, () => read(XmlFile.Recognises(text) ? Convert(new(text, title, path))
            : text.Length <= Limits.FileSize ? SourceText.FromFile(title, text, path)
            : throw TextFile.TooLarge(path, "a model", Limits.FileSize)));
    }

    /// <summary>The name of a file without its extension, or without two if the last is .gz.</summary>
    public static string NameOf(string path) => Names.Printable(
        Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path));

    private static T FromArchive<T>(byte[] bytes, string title, Func<SourceText, T> read)
    {
        using var archive = new Archive(bytes, title);
        string path = CombineArchive.ModelIn(archive), text = archive.Text(path), entry = archive.TitleOf(path);
        return ReadOrNameFormat(text, entry, () => read(Convert(new(text, entry, path) { Archive = archive })));
    }

    private static T ReadOrNameFormat<T>(string text, string? title, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException problem) when (OtherFormats.OfText(text) is { } cause)
        {
            throw new InputException(title is null ? cause : $"{title}: {cause}", problem);
        }
    }

    private static SourceText Convert(XmlFile file) => OdeWriter.Write(file.Root switch
    {
        var root when SbmlReader.Recognises(root) => SbmlReader.Flatten(root),
        var root when CellMlReader.Recognises(root) => CellMlReader.Flatten(root),
        { Name: "model" } root => throw root.Error($"This <model> is in the namespace {Names.Quote(root.Space)}, which is not that of CellML 1.0, 1.1 or 2.0."),
        { Name: "html" } root => throw root.Error(OtherFormats.WebPage),
        { Name: "sedML" } root =>
            throw root.Error("This is SED-ML, which describes a simulation. Give the model that it names."),
        { Name: "COPASI" } root => throw root.Error("This is a COPASI file, which is not read. Export it as SBML."),
        var root => throw root.Error($"This XML is neither SBML nor CellML: it starts with {root.Tag}, not <sbml> or <model>."),
    });
}
