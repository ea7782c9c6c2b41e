using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Page;

/// <summary>Titles, names and colours as the page's script reads them.</summary>
internal static class PageJson
{
    /// <summary>A title in runs of ordinary, lowered and raised text.</summary>
    public static void AddTitle(this JsonOutput json, string title) => json.List("title", Lettering.Runs(title), run => json.Object(() =>
    {
        json.Add("text", run.Text);
        json.Add("level", run.Level);
    }));

    /// <summary>How lists and sentences name something: as its axis does, and by the name that commands take if that is another.</summary>
    public static string CaptionOf(Model model, string name)
    {
        string label = model.LabelOf(name) ?? name;
        return label == name || string.Concat(Lettering.Runs(label).Select(run => run.Text)) == name ? name : $"{label} [{name}]";
    }

    public static void AddColour(this JsonOutput json, OxyPlot.OxyColor colour) => json.Add("colour", Palette.Hex(colour));
}
