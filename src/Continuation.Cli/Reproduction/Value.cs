using System.Globalization;
using Continuation.Reporting;
using Newtonsoft.Json;

namespace Continuation.Cli.Reproduction;

/// <summary>A row of the table of values: what was printed, where our result is read, and what an independent method gives.</summary>
/// <param name="Name">The quantity, unique within its study.</param>
/// <param name="Recipe">The command that computes it.</param>
/// <param name="Read">Picks it from that command's result; null if it is not there.</param>
/// <param name="Reference">The independent value.</param>
/// <param name="Source">Where the independent value comes from.</param>
internal sealed record Value(string Name, Recipe Recipe, Func<Outcome, double?> Read, double Reference, string Source)
{
    public const string Auto = "AUTO-07p", SciPy = "SciPy", Shooting = "shooting", Formula = "closed form";

    /// <summary>The value as printed in the publication, if it is.</summary>
    public string Published { get; init; } = "";

    public string Remark { get; init; } = "";

    /// <summary>
    /// How far the result may lie from the reference or from a saved table. Unless set it is seven digits, which the references
    /// hold and which lies well above the differences that meshes and processors make.
    /// </summary>
    public double Tolerance { get; init; } = 1e-7 * Math.Abs(Reference);

    /// <summary>The special point of a kind that comes at this place, from 0, in order of the parameter; with AUTO's value.</summary>
    public static Value Point(string name, Recipe diagram, SpecialKind kind, int place, double auto) =>
        new(name, diagram, outcome => outcome.Find(kind, place)?.Parameters[0], auto, Auto);

    /// <summary>Where a node turns into a focus or back, at this place in order of the parameter.</summary>
    public static Value Focus(string name, Recipe diagram, int place, double exact) =>
        new(name, diagram, outcome => At(outcome.Diagram.FocusTransitions.Select(transition => transition.Parameter).Order(), place), exact, Formula);

    /// <summary>A number in a command's JSON, at a path such as "final/V" or "1/state/v".</summary>
    public static Value Json(string name, Recipe recipe, string path, double reference, string source) =>
        new(name, recipe, outcome => Follow(outcome.Output, path), reference, source);

    /// <summary>The period-doubling cascade of a diagram that starts at the least parameter.</summary>
    public static Cascade? CascadeOf(Outcome outcome) => new DiagramFacts(outcome.Diagram).Cascades.MinBy(cascade => cascade.Points[0].Parameters[0]);

    public static double? At(IEnumerable<double>? values, int place) => values?.Cast<double?>().ElementAtOrDefault(place);

    private static double? Follow(string json, string path)
    {
        string wanted = string.Concat(path.Split('/').Select(key => key.All(char.IsAsciiDigit) ? $"[{key}]" : $".{key}")).TrimStart('.');
        using var reader = new JsonTextReader(new StringReader(json));
        while (reader.Read())
        {
            if (reader.TokenType is JsonToken.Float or JsonToken.Integer && reader.Path == wanted)
                return Convert.ToDouble(reader.Value, CultureInfo.InvariantCulture);
        }
        return null;
    }
}
