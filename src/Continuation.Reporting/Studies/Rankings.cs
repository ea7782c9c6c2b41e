using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Studies;

/// <summary>Sensitivities and screens, which both rank the parameters: as text, as JSON and as stem plots.</summary>
internal static class Rankings
{
    private const int MostRows = 25, MostDrawn = 16, MostColumns = 5;

    // A relative effect is known to so many decimals.
    private const int Decimals = 8;

    public static IEnumerable<string> Lines(Sensitivity result)
    {
        string[] values = [.. result.Quantities.Zip(result.Values, (name, value) => $"{name} = {Digits.Show(value, 8)}")];
        static string Slope(double value) => double.IsNaN(value) ? "none" : Digits.Show(value + 0.0, 6);
        static bool IsNoise(double change, double size) => change != 0 && Math.Round(change / size, Decimals) == 0;
        string[] Row(ParameterEffect effect) =>
        [
            effect.Name,
            Digits.Show(effect.Value, 6),
            Slope(Math.Round(effect.Relative, Decimals)),
            .. effect.Derivatives.Take(MostColumns).Select((slope, k) => Slope(IsNoise(slope * effect.Value, result.Values[k]) ? 0 : slope)),
        ];
        return Table(
            $"{result.Subject} has {Words.Listed(values, MostColumns)}. 'relative' is its change in per cent when the parameter grows by 1%.",
            ["parameter", "value", "relative", .. result.Quantities.Take(MostColumns).Select(name => $"d {name}")],
            [.. result.Parameters.Select(Row)]);
    }

    public static IEnumerable<string> Lines(Screening screen)
    {
        static string[] Row(ScreenedParameter one) =>
        [
            one.Range.Name,
            Digits.Show(one.Value, 6),
            one.Nearest!.Kind.ToString(),
            Digits.Within(one.Nearest.Parameters[0], one.Nearest.Error, 6),
            one.Value == 0 ? "from 0" : $"x {Digits.Show(Factor(one), 4)}",
            $"{Digits.Show(one.Range.Low, 4)} to {Digits.Show(one.Range.High, 4)}{(one.Doubt is null ? "" : ", in part")}",
        ];
        string[] header = ["parameter", "value", "point", "at", "change", "searched"];
        string[][] rows = [.. screen.Parameters.Where(one => one.Nearest is not null).Select(Row)];
        List<string> lines = rows.Length == 0
            ? ["No parameter was seen to change what is stable. A greater --factor looks further."]
            : [.. Table("What is stable changes at these points, the nearest first:", header, rows)];

        var others = screen.Parameters.Where(one => one.Nearest is null).ToLookup(one => one.Doubt is null, one => one.Range.Name);
        if (others.Contains(true))
            lines.Add($"No change in: {string.Join(", ", others[true])}");
        if (others.Contains(false))
            lines.Add($"Undecided: {string.Join(", ", others[false])}");
        return lines;
    }

    /// <summary>The first few doubts. The table and the JSON have them all.</summary>
    public static IEnumerable<string> Warnings(Screening screen) =>
        screen.Parameters.Where(one => one.Doubt is not null).Take(3).Select(one => $"{one.Range.Name}: {one.Doubt}");

    public static void Write(Sensitivity result, JsonOutput json) => json.Object(() =>
    {
        json.Add("subject", result.Subject);
        json.Add("values", result.Quantities, result.Values);
        json.Object("derivatives", () =>
        {
            foreach (ParameterEffect effect in result.Parameters)
                json.Add(effect.Name, result.Quantities, effect.Derivatives);
        });
        json.Add("relative", [.. result.Parameters.Select(effect => effect.Name)], [.. result.Parameters.Select(effect => effect.Relative)]);
        json.Add("warnings", result.Warnings);
    });

    public static void Write(Screening screen, JsonOutput json) => json.Object(() =>
    {
        json.List("parameters", screen.Parameters, one => json.Row(() =>
        {
            json.Add("name", one.Range.Name);
            json.Add("value", one.Value);
            json.Add("low", one.Range.Low);
            json.Add("high", one.Range.High);
            json.Add("doubt", one.Doubt);
            if (one.Nearest is not { } nearest)
            {
                json.AddOrNull("nearest", null);
                return;
            }

            json.Object("nearest", () =>
            {
                json.Add("kind", nearest.Kind.ToString());
                json.Add("value", nearest.Parameters[0]);
            });
        }));
        json.Add("interrupted", screen.Interrupted);
    });

    public static Figure Draw(Sensitivity result, string? title) => Stems(
        new("Change in % for 1% of the parameter"), title ?? result.Subject,
        result.Parameters.Where(effect => Math.Abs(Math.Round(effect.Relative, Decimals)) > 0)
            .Select(effect => (result.Model.SymbolOf(effect.Name) ?? effect.Name, effect.Relative)));

    /// <summary>A parameter whose value is 0 has no factor, and is left out.</summary>
    public static Figure Draw(Screening screen, string? title) => Stems(
        new("log_{10} of the factor to the nearest change"), title,
        screen.Parameters.Where(one => one is { Nearest: not null, Value: not 0 })
            .Select(one => ($"{screen.Model.SymbolOf(one.Range.Name) ?? one.Range.Name} ({one.Nearest!.Kind})", Math.Log10(Factor(one)))));

    private static double Factor(ScreenedParameter one) => one.Nearest!.Parameters[0] / one.Value;

    private static Figure Stems(Axis vertical, string? title, IEnumerable<(string Name, double Height)> ranked)
    {
        (string Name, double Height)[] stems = [.. ranked.Take(MostDrawn)];
        double reach = 1.25 * stems.Select(stem => Math.Abs(stem.Height)).DefaultIfEmpty(1).Max(), end = Math.Max(stems.Length, 5) + 1;
        static Line Stem(double height, int rank) => new([rank, rank], [0, height]) { Colour = height > 0 ? Palette.Orange : Palette.Blue, Width = 3 };
        var panel = new Panel(new("Rank", 0, end), vertical with { Low = -reach, High = reach })
        {
            Title = title,
            Lines = [Line.Zero(0, end), .. stems.Select((stem, k) => Stem(stem.Height, k + 1))],
            Labels = [.. stems.Select((stem, k) => new Label(k + 1, stem.Height, stem.Name))],
        };
        return new(panel) { PanelSize = (480, 280) };
    }

    private static IEnumerable<string> Table(string heading, string[] header, string[][] rows)
    {
        yield return heading;
        foreach (string row in Words.Aligned([header, .. rows.Take(MostRows)]))
            yield return "  " + row;
        if (rows.Length > MostRows)
            yield return $"  and {rows.Length - MostRows} more, which the table and the JSON have";
    }
}
