using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>DIAGRAM, for the commands that read a saved result.</summary>
internal sealed class SavedDiagramArgument : Argument<string>
{
    public SavedDiagramArgument()
        : base("DIAGRAM") => Description = "A diagram.json, or the folder that holds it.";

    public string Folder(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(this);
        return Directory.Exists(path) ? path : Path.GetDirectoryName(path) ?? "";
    }

    public Diagram Load(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(this);
        bool isModel = !Directory.Exists(path)
            && (Path.GetExtension(path).ToLowerInvariant() is ".ode" or ".xml" or ".sbml" or ".cellml" || Names.Find(Model.BuiltInNames, path) >= 0);
        return isModel
            ? throw new InputException($"{Names.Quote(path)} is a model, not a saved diagram. Run 'continuation diagram' on it first, and give the folder that this writes.")
            : DiagramFiles.Load(path);
    }
}
