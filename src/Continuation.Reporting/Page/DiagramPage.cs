using Continuation.Reporting.Json;
using Newtonsoft.Json;

namespace Continuation.Reporting.Page;

/// <summary>The page: markup, style and script in one. With its data as well it is the file diagram.html, which works offline.</summary>
internal static class DiagramPage
{
    // Orbits fill what the points leave of this many bytes, so that the page can be mailed; they always get the least share.
    private const int Budget = 2_600_000;
    private const int LeastForOrbits = 500_000;
    private const int ForResponses = 400_000;

    private const string LivePrefix = "live:";

    private static readonly string[] SharedScripts =
    [
        "chart.js", "typing.js", "curves.js", "regions.js", "view.js", "aim.js", "spectrum.js", "cycle.js", "details.js",
        "words.js", "input.js", "saving.js", "address.js",
    ];

    private static readonly string[] LiveScripts =
        ["server.js", "panel.js", "parameters.js", "probe.js", "picking.js", "resuming.js", "explore.js"];

    /// <summary>Writes the page of a diagram.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="output">Where to write.</param>
    /// <param name="view">What the page shows when it is opened, as its address would say it after the #.</param>
    public static void Write(Diagram diagram, TextWriter output, string? view = null)
    {
        var (orbits, responses) = (new PageOrbits(), PageResponses.Of(diagram));
        string data = Json(new PageData(diagram, new(diagram), (orbits, responses)).Write);
        string packed = Json(json => responses.Write(json, ForResponses));
        Fill(output, slot => slot switch
        {
            "data" => data,
            "orbits" => Json(json => orbits.Write(json, Math.Max(Budget - data.Length - packed.Length, LeastForOrbits))),
            "responses" => packed,
            "opening" => Json(json => json.Add("view", view)),
            "connect" => "'none'",
            "script" => Script([.. SharedScripts, "lacking.js", "offline.js"]),
            _ => slot.StartsWith(LivePrefix, StringComparison.Ordinal) ? "" : Asset(slot),
        });
    }

    /// <summary>The page without a diagram, which asks the program that serves it for each.</summary>
    public static void WriteLive(TextWriter output) => Fill(output, slot => slot switch
    {
        "data" or "orbits" or "responses" or "opening" => "",
        "connect" => "'self'",
        "script" => Script([.. SharedScripts, .. LiveScripts]),
        _ => Asset(slot.Replace(LivePrefix, "", StringComparison.Ordinal)),
    });

    /// <summary>One point with its orbit and phase response, for the live page.</summary>
    public static Action<JsonOutput> OnePoint(Diagram diagram, PagePoint point, CancellationToken cancellation)
    {
        var (orbits, responses) = (new PageOrbits(), PageResponses.Of(diagram, point.Point, cancellation));
        return json =>
        {
            json.Object("point", () => new PageData(diagram, new(diagram), (orbits, responses)).WritePoint(json, point));
            json.Object("orbits", () => orbits.Write(json, int.MaxValue));
            json.Object("responses", () => responses.Write(json, int.MaxValue));
        };
    }

    /// <summary>An object of the members written. With &lt; escaped, no text of the model can close the element that holds it.</summary>
    public static string Json(Action<JsonOutput> write)
    {
        using var text = new StringWriter();
        using var writer = new JsonTextWriter(text) { StringEscapeHandling = StringEscapeHandling.EscapeHtml };
        var json = new JsonOutput(writer, text);
        json.Object(() => write(json));
        return text.ToString();
    }

    // The parts alternate between markup and the name of a slot, so nothing that is put in is searched again.
    private static void Fill(TextWriter output, Func<string, string> content)
    {
        foreach ((int index, string part) in Asset("page.html").Split("@@").Index())
            output.Write(index % 2 == 0 ? part : content(part));
    }

    private static string Script(string[] names) => string.Join('\n', names.Select(Asset));

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(DiagramPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
