using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>scan</c>: what the model settles into, over a grid of parameters or initial values.</summary>
internal static class ScanCommand
{
    private const int UsualPoints = 50;

    public static Command Create()
    {
        var vary = new Option<string[]>("--vary")
        {
            HelpName = "NAME=LOW:HIGH",
            Required = true,
            Description = "A parameter, or a variable for its initial value, and its range. Twice for a map.",
        };
        var points = new Option<int?>("--points")
        {
            HelpName = "N",
            Description = $"The values along each range, both ends included: {UsualPoints} unless given."
        };
        var show = new Option<string>("--show") { Description = "What the picture shows. The same command with another choice only draws again." };
        show.AcceptOnlyFromAmong([.. Enum.GetNames<ScanMeasure>().Select(name => name.ToLowerInvariant())]);
        var curves = new Option<string>("--curves")
        {
            HelpName = "DIAGRAM",
            Description = "A saved plane of the same two parameters, whose curves are drawn on top."
        };
        var shard = new Option<string>("--shard") { HelpName = "I/N", Description = "Compute only one of N shares; 'merge' joins the shards." };
        var (threads, json) = (EffortOptions.ThreadsOption(), Answer.JsonOption());
        var command = new Command("scan", "Simulate over a grid of values, and map what the model settles into. Run it again to resume.")
        {
            vary, points, show, curves, shard, threads, json,
        };
        var (model, pictures) = (new ModelOptions(command), new PictureOptions(command, "The folder to write to, or to resume: scan unless given.", "scan"));
        command.SetWork((parsed, cancellation) =>
        {
            Shard? part = OptionValue.Shard(parsed, shard);
            Diagram? plane = parsed.GetValue(curves) is { } path ? SavedDiagram.Load(path) : null;
            ParameterRange[] ranges = [.. parsed.GetRequiredValue(vary).Select(range => OptionValue.Range(range, vary.Name))];
            var scan = new Scan(model.Load(parsed), parsed.GetValue(points) ?? UsualPoints, ranges) { Threads = parsed.GetValue(threads) };
            ScanFolder folder;
            using (var progress = new ProgressLine(parsed.InvocationConfiguration.Error, "batches"))
                folder = scan.Run(pictures.CheckFolder(parsed, "scan.csv"), part, progress, cancellation);
            Answer.Print(parsed, Summary.Of(folder, part), parsed.GetValue(json));
            if (part is null)
            {
                ScanMeasure? measure = parsed.GetValue(show) is { } word ? Enum.Parse<ScanMeasure>(word, ignoreCase: true) : null;
                pictures.RenewFile(parsed, "scan.csv", wanted: true, folder.SaveTable);
                pictures.Renew(parsed, "scan", wanted: true, (file, title) => folder.Draw(file, measure, plane, title));
            }

            return cancellation.IsCancellationRequested ? ExitCode.Interrupted : CodeOf(folder, part);
        });
        return command;
    }

    /// <summary>What <c>merge</c> does with the joined shards of a scan.</summary>
    public static int Conclude(ParseResult parsed, ScanFolder folder, bool plots)
    {
        Answer.Print(parsed, Summary.Of(folder, null));
        string table = Path.Combine(folder.Location, "scan.csv"), picture = Path.Combine(folder.Location, "scan.png");
        folder.SaveTable(table);
        if (plots)
            folder.Draw(picture);
        Answer.Wrote(parsed, plots ? $"{table} and {picture}" : table);
        return CodeOf(folder, null);
    }

    private static int CodeOf(ScanFolder folder, Shard? shard) => folder.Points(shard).All(point => point.Kind is not null) ? ExitCode.Done : ExitCode.Failed;
}
