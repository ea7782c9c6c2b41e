using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Page;

/// <summary>Titles and names as the page's script reads them.</summary>
internal static class PageJson
{
    /// <summary>A title in runs of ordinary, lowered and raised text.</summary>
    public static void AddTitle(this JsonOutput json, string title) => json.AddRuns("title", Lettering.Runs(title));

    /// <summary>How lists and sentences name something: as its axis does, and by the name that commands take if that is another.</summary>
    public static string CaptionOf(Model model, string name)
    {
        string label = model.LabelOf(name) ?? name;
        return label == name || Lettering.Plain(label) == name ? name : $"{label} [{name}]";
    }
}
