using System.CommandLine;
using Continuation.Reporting.Export;
using Continuation.Reporting.Files;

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
            int index = parsed.GetValue(variable) is { } name ? diagram.Model.VariableIndex(name) : 0;
            string folder = OutputFolder.Created(parsed.GetValue(output)) ?? source.Folder(parsed);
            var tables = new DiagramTables(diagram);
            Save("branches.csv", tables.SaveBranches);
            Save("special-points.csv", tables.SaveSpecialPoints);
            Save("orbits.csv", tables.SaveOrbits);
            Save("diagram.dat", file => AtomicFile.WriteText(file, writer => XppautPoints.Write(diagram, index, writer)));
            return ExitCode.Done;

            void Save(string file, Action<string> write)
            {
                write(Path.Combine(folder, file));
                Answer.Wrote(parsed, Path.Combine(folder, file));
            }
        });
        return command;
    }
}
