using Continuation.Reporting.Json;
using Newtonsoft.Json;

namespace Continuation.Reporting.Page;

/// <summary>The file diagram.html: markup, style, script and data in one, so that it works offline.</summary>
internal static class DiagramPage
{
    // Orbits fill what the points leave of this many bytes, so that the page can be mailed; they always get the least share.
    private const int Budget = 2_600_000;
    private const int LeastForOrbits = 500_000;
    private const int ForResponses = 400_000;

    private static readonly string[] Scripts = ["chart.js", "curves.js", "regions.js", "view.js", "details.js", "main.js"];

    public static void Write(Diagram diagram, TextWriter output)
    {
        var orbits = new PageOrbits();
        var responses = new PageResponses(diagram);
        string data = Json(new PageData(diagram, orbits, responses, new(diagram)).Write);
        string packed = Json(json => responses.Packed.Write(json, ForResponses));

        // The parts alternate between markup and the name of a slot, so nothing that is put in is searched again.
        string[] parts = Asset("page.html").Split("@@");
        for (int i = 0; i < parts.Length; i++)
        {
            output.Write(i % 2 == 0 ? parts[i] : parts[i] switch
            {
                "data" => data,
                "orbits" => Json(json => orbits.Write(json, Math.Max(Budget - data.Length - packed.Length, LeastForOrbits))),
                "responses" => packed,
                "script" => string.Join('\n', Scripts.Select(Asset)),
                string name => Asset(name),
            });
        }
    }

    // With < escaped, no text of the model can close the element that holds the data.
    private static string Json(Action<JsonOutput> write)
    {
        using var text = new StringWriter();
        using var writer = new JsonTextWriter(text) { StringEscapeHandling = StringEscapeHandling.EscapeHtml };
        var json = new JsonOutput(writer, text);
        json.Object(() => write(json));
        return text.ToString();
    }

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(DiagramPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
