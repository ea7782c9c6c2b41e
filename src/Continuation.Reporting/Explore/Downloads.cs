using System.Collections.Immutable;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using Continuation.Reporting.Page;

namespace Continuation.Reporting.Explore;

/// <summary>The files that the page offers, made as the commands make them. The browser saves them, so no request ever names a path.</summary>
internal static class Downloads
{
    public static ExplorerReply Make(ShownDiagram shown, JsonInput asked, CancellationToken limit) => asked["kind"].Text switch
    {
        "png" => Picture(Whole(shown), "figure.png", "image/png", View(asked)),
        "svg" => Picture(Whole(shown), "figure.svg", "image/svg+xml", View(asked)),
        "pdf" => Picture(Whole(shown), "figure.pdf", "application/pdf", View(asked)),
        "json" => ExplorerReply.Text("application/json", output => DiagramJson.Write(Whole(shown), output)),
        "html" => ExplorerReply.Text("text/html", output => DiagramPage.Write(Whole(shown), output, asked.Optional("view")?.Text)),
        "orbit" => OrbitTable(shown.Diagram, shown.FindWithOrbit(asked, limit)?.Point),
        "course" => CourseTable(shown.Diagram, new Probe(shown, asked, limit), limit),
        _ => throw asked["kind"].Wrong("should be png, svg, pdf, json, html, orbit or course"),
    };

    /// <summary>A file of the equilibria that come first would pass for the result of the whole command.</summary>
    private static Diagram Whole(ShownDiagram shown) =>
        shown.IsPreview ? throw new InputException("Only the equilibria have been computed so far.") : shown.Diagram;

    private static PlotOptions View(JsonInput asked) => new()
    {
        Show = asked.Optional("show")?.Word<Measure>(MeasureNames.Of) ?? default,
        Variable = asked.Optional("variable")?.Text,
        XRange = Ends(asked.Optional("xRange")),
        YRange = Ends(asked.Optional("yRange")),
        Labels = asked.Optional("labels")?.Flag ?? true,
        Regions = asked.Optional("regions")?.Flag ?? true,
        Unphysical = asked.Optional("unphysical")?.Flag ?? false,
    };

    private static (double Low, double High)? Ends(JsonInput? ends) =>
        ends is null ? null : ends.List(end => end.Number) is [var low, var high] ? (low, high) : throw ends.Wrong("should have 2 numbers");

    private static ExplorerReply OrbitTable(Diagram diagram, BranchPoint? point)
    {
        Orbit orbit = point?.Cycle?.Orbit ?? throw new InputException("This point has no orbit.");
        return Table(diagram, new Observables(diagram.Model).All, new OutputSampler(diagram).Along(point, orbit), point.Parameters);
    }

    private static ExplorerReply CourseTable(Diagram diagram, Probe probe, CancellationToken limit)
    {
        Trajectory run = probe.Simulate();
        return run.Interrupted
            ? throw new OperationCanceledException(limit)
            : Table(diagram, run.Names, new(run.Times, run.Values), probe.Place);
    }

    /// <summary>The last columns have the varied parameters, so that the file says which solution it holds.</summary>
    private static ExplorerReply Table(Diagram diagram, ImmutableArray<string> names, Orbit course, ImmutableArray<double> place)
    {
        CsvCell[] header = [diagram.Model.TimeName, .. names, .. diagram.Ranges.Select(range => range.Name)];
        CsvCell[] Row(double time, int k) => [time, .. course.Values.Select(values => values[k]), .. place];
        return ExplorerReply.Text("text/csv", output => Csv.WriteRows(output, course.Times.Select(Row).Prepend(header)));
    }

    /// <summary>Pictures are drawn to a path, so this goes by way of a private folder that is removed at once.</summary>
    private static ExplorerReply Picture(Diagram diagram, string name, string contentType, PlotOptions view)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("continuation-");
        try
        {
            string path = Path.Combine(folder.FullName, name);
            DiagramFiles.Draw(diagram, path, view);
            return new(contentType, File.ReadAllBytes(path));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
