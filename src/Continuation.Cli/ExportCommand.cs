using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>export</c>: writes a saved diagram as tables for other programs.</summary>
internal static class ExportCommand
{
    // XPPAUT has room for no more, and does not check.
    private const int MostXppautCurves = 100;

    public static Command Create()
    {
        var source = new Argument<string>(SavedDiagram.Name) { Description = SavedDiagram.Description };
        var output = new Option<string>("--out") { HelpName = "DIR", Description = "The folder for the tables. That of DIAGRAM unless given." };
        var variable = new Option<string>("--variable") { HelpName = "NAME", Description = "The variable in diagram.dat. The first unless given." };
        var columns = new Option<int?>("--columns")
        {
            HelpName = "5|6",
            Description = "The columns of diagram.dat: 6 for XPPAUT 8, which is the default, or 5 for XPPAUT 6.11.",
        };
        var page = new Option<bool>("--page") { Description = "Write the interactive page, diagram.html, too." };
        var command = new Command("export", "Write a saved diagram as CSV tables and as XPPAUT's diagram.dat.") { source, output, variable, columns, page };
        command.SetWork((parsed, cancellation) =>
        {
            Diagram diagram = AllOrNothing.Run(() => SavedDiagram.Load(parsed.GetRequiredValue(source)), cancellation);
            string folder = parsed.GetValue(output) is { } given ? OutputFolder.Checked(given) : SavedDiagram.Folder(parsed.GetRequiredValue(source));
            WriteTrial.Require(folder);
            foreach (string file in DiagramFiles.Export(diagram, folder, parsed.GetValue(variable), parsed.GetValue(columns) ?? 6))
                Answer.Wrote(parsed, file);
            if (parsed.GetValue(page))
            {
                string file = Path.Combine(folder, "diagram.html");
                DiagramFiles.SavePage(diagram, file);
                Answer.Wrote(parsed, file);
            }

            if (parsed.GetValue(columns) is not null && diagram.Branches.Sum(XppautCurves) is > MostXppautCurves and int curves)
            {
                string advice = "Compute a narrower range or fewer doublings for it.";
                Answer.Warn(parsed, [$"XPPAUT makes about {curves} curves of diagram.dat, and may crash on more than {MostXppautCurves}. {advice}"]);
            }

            return ExitCode.Done;
        });
        return command;
    }

    /// <summary>XPPAUT starts a curve wherever the type of point changes, and draws the maxima and the minima of cycles as two.</summary>
    private static int XppautCurves(Branch branch) => branch.Points
        .Where((point, k) => k == 0 || (point.Stable, point.Cycle is null) != (branch.Points[k - 1].Stable, branch.Points[k - 1].Cycle is null))
        .Sum(first => first.Cycle is null ? 1 : 2);
}
