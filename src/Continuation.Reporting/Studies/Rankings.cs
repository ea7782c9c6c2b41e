using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Studies;

/// <summary>Sensitivities and screens, which both rank the parameters: as text, as JSON and as pictures.</summary>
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
        return Table(
            $"{result.Subject} has {Words.Listed(values, MostColumns)}. 'relative' is its change in per cent when the parameter grows by 1%.",
            ["parameter", "value", "relative", .. result.Quantities.Take(MostColumns).Select(name => $"d {name}")],
            [.. result.Parameters.Select(effect => (string[])
                [effect.Name, Digits.Show(effect.Value, 6), Slope(Math.Round(effect.Relative, Decimals)),
                .. effect.Derivatives.Take(MostColumns).Select((slope, k) => Slope(IsNoise(slope * effect.Value, result.Values[k]) ? 0 : slope))])]);
    }

    public static IEnumerable<string> Lines(Screening screen)
    {
        static string Span(ParameterRange range) => $"{Digits.Show(range.Low, 4)} to {Digits.Show(range.High, 4)}";
        ScreenedParameter[] found = [.. screen.Parameters.Where(one => one.Nearest is not null)], rest = [.. screen.Parameters.Except(found)];
        IEnumerable<string> table = found.Length == 0 ? ["No parameter was seen to change what is stable. A greater --factor looks further."] : Table(
            "What is stable changes at these points, the nearest first:",
            ["parameter", "value", "point", "at", "change", "searched"],
            [.. found.Select(one => (string[])
            [
                one.Range.Name, Digits.Show(one.Value, 6), one.Nearest!.Kind.ToString(), Digits.Within(one.Nearest.Parameters[0], one.Nearest.Error, 6),
                one.Value == 0 ? "from 0" : $"x {Digits.Show(Factor(one), 4)}", Span(one.Range) + (one.Doubt is null ? "" : ", in part"),
            ])]);
        string Named(bool doubted) => string.Join(", ", rest.Where(one => one.Doubt is not null == doubted).Select(one => one.Range.Name));
        return [.. table, .. Named(false) is [_, ..] idle ? [$"No change in: {idle}"]
            : Array.Empty<string>(), .. Named(true) is [_, ..] open ? [$"Undecided: {open}"] : Array.Empty<string>()];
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

    private static Figure Stems(Axis height, string? title, IEnumerable<(string Name, double Height)> ranked)
    {
        (string Name, double Height)[] stems = [.. ranked.Take(MostDrawn)];
        double reach = 1.25 * stems.Select(stem => Math.Abs(stem.Height)).DefaultIfEmpty(1).Max(), end = Math.Max(stems.Length, 5) + 1;
        return new(new Panel(new("Rank", 0, end), height with { Low = -reach, High = reach })
        {
            Title = title,
            Lines =
            [
                new([0, end], [0, 0]) { Colour = Palette.Grey, Width = 0.6 },
                .. stems.Select((stem, k) => new Line([k + 1, k + 1], [0, stem.Height]) { Colour = stem.Height > 0
                ? Palette.Orange : Palette.Blue, Width = 3 }),
            ],
            Labels = [.. stems.Select((stem, k) => new Label(k + 1, stem.Height, stem.Name))],
        })
        { PanelSize = (480, 280) };
    }

    private static IEnumerable<string> Table(string heading, string[] header, string[][] rows)
    {
        string[][] shown = [header, .. rows.Take(MostRows)];
        yield return heading;
        foreach (string[] row in shown)
            yield return ("  " + string.Join("  ", row.Select((cell, k) => cell.PadRight(shown.Max(other => other[k].Length))))).TrimEnd();
        if (rows.Length > MostRows)
            yield return $"  and {rows.Length - MostRows} more, which the table and the JSON have";
    }
}
