using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>export</c>: writes a saved diagram as tables for other programs.</summary>
internal static class ExportCommand
{
    public static Command Create()
    {
        var source = new SavedDiagramArgument();
        var output = new Option<string>("--out") { HelpName = "DIR", Description = "The folder for the tables. That of DIAGRAM unless given." };
        var variable = new Option<string>("--variable") { HelpName = "NAME", Description = "The variable in diagram.dat. The first unless given." };
        var command = new Command("export", "Write a saved diagram as CSV tables and as XPPAUT's diagram.dat.") { source, output, variable };
        command.SetAction(parsed =>
        {
            Diagram diagram = source.Load(parsed);
            string folder = parsed.GetValue(output) is { } given ? OutputFolder.Checked(given) : source.Folder(parsed);
            foreach (string file in DiagramFiles.Export(diagram, folder, parsed.GetValue(variable)))
                Answer.Wrote(parsed, file);
            return ExitCode.Done;
        });
        return command;
    }
}
