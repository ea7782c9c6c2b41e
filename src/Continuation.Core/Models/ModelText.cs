using Continuation.Models.CellMl;
using Continuation.Models.Exchange;
using Continuation.Models.Reading;
using Continuation.Models.Sbml;

namespace Continuation.Models;

/// <summary>Tells the format of a model by its content. SBML and CellML are turned into .ode text, so one reader serves all three.</summary>
internal static class ModelText
{
    public static SourceText FromText(string text, string? name) => XmlFile.Recognises(text) ? Convert(new(text, name, null)) : SourceText.FromText(text, name);

    public static SourceText FromFile(string path)
    {
        string text = TextFile.Read(path, limit: ExchangeLimits.FileSize), title = Names.Printable(Path.GetFileName(path));
        return XmlFile.Recognises(text) ? Convert(new(text, title, path))
            : text.Length <= Limits.FileSize ? SourceText.FromFile(title, text, path)
            : throw TextFile.TooLarge(path, "a model", Limits.FileSize);
    }

    private static SourceText Convert(XmlFile file) => OdeWriter.Write(file.Root switch
    {
        var root when SbmlReader.Recognises(root) => SbmlReader.Flatten(root),
        var root when CellMlReader.Recognises(root) => CellMlReader.Flatten(root),
        { Name: "model" } root => throw root.Error($"This <model> is in the namespace {Names.Quote(root.Space)}, which is not that of CellML 1.0, 1.1 or 2.0."),
        { Name: "html" } root => throw root.Error("This is a web page, not a model. Download the SBML or CellML file itself."),
        var root => throw root.Error($"This XML is neither SBML nor CellML: it starts with {root.Tag}, not <sbml> or <model>."),
    });
}
