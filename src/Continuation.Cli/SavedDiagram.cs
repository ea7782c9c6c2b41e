using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>DIAGRAM, for the commands that read a saved result.</summary>
internal static class SavedDiagram
{
    public const string Name = "DIAGRAM", Description = "A diagram.json, or the folder that holds it.";

    public static string Folder(string path) => Directory.Exists(path) ? path : Path.GetDirectoryName(path) ?? "";

    public static Diagram Load(string path)
    {
        bool isModel = !Directory.Exists(path)
            && (Path.GetExtension(path).ToLowerInvariant() is ".ode" or ".xml" or ".sbml" or ".cellml" or ".omex"
                || Names.Find(Model.BuiltInNames, path) >= 0);
        return isModel
            ? throw new InputException(
                $"{Names.Quote(path)} is a model, not a saved diagram. Run 'continuation diagram' on it first, and give the folder that this writes.")
            : DiagramFiles.Load(path);
    }
}
