using Continuation.Reporting.Json;
using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>The parts of a figure that a marks file and the page's data write alike.</summary>
internal static class FigureJson
{
    public static void AddColour(this JsonOutput json, OxyColor colour) => json.Add("colour", Palette.Hex(colour));

    /// <summary>Text in runs that are ordinary, lowered or raised.</summary>
    public static void AddRuns(this JsonOutput json, string name, IEnumerable<(string Text, int Level)> runs) => json.List(name, runs, run => json.Object(() =>
    {
        json.Add("text", run.Text);
        json.Add("level", run.Level);
    }));

    /// <summary>The ends and the scale of an axis.</summary>
    public static void AddWindow(this JsonOutput json, Interval window)
    {
        json.Add("ends", [window.Low, window.High]);
        json.Add("logSide", window.Scale.Side);
    }
}
