using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Summaries;

/// <summary>The table of special points that the terminal and the page show.</summary>
internal static class SpecialTable
{
    /// <summary>The headings, and then a row for each of the given points. A column with nothing in it is left out.</summary>
    public static string[][] Of(Diagram diagram, IEnumerable<SpecialPoint> points)
    {
        Model model = diagram.Model;
        string[][] rows =
        [
            [
                "Point",
                "Branch",
                .. diagram.Ranges.Select(range => Axis.Titled(range.Name, model.UnitOf(range.Name))),
                "Error",
                Axis.Titled("Period", model.TimeUnit),
                "Remarks",
            ],
            .. points.Select(special => (string[])
            [
                special.Label,
                Digits.Show(special.Branch, 9),
                .. diagram.Ranges.Select((_, i) => Digits.Parameter(diagram, special, i)),
                double.IsFinite(special.Error) ? Digits.Show(special.Error, 1) : "unknown",
                special is { Period: { } period, Kind: not (SpecialKind.SNL or SpecialKind.NSS or SpecialKind.SSF) }
                    ? Digits.Show(period, 6)
                    : "",
                string.Join("; ", Remarks(special)),
            ]),
        ];
        bool[] used = [.. rows[0].Select((_, column) => rows.Skip(1).Any(row => row[column].Length > 0))];
        return [.. rows.Select(row => row.Where((_, column) => used[column]).ToArray())];
    }

    private static IEnumerable<string> Remarks(SpecialPoint special)
    {
        if (special.FirstLyapunov is { } lyapunov && !double.IsNaN(lyapunov))
        {
            string type = special.Kind != SpecialKind.HB ? "" : lyapunov switch { > 0 => "subcritical, ", < 0 => "supercritical, ", _ => "degenerate, " };
            yield return $"{type}first Lyapunov coefficient {Digits.Show(lyapunov, 5)}";
        }

        if (special is { Kind: not SpecialKind.HB, Criticality: { } criticality })
            yield return Vocabulary.Of(criticality);
        if (special.SaddleQuantity is { } quantity)
            yield return $"saddle quantity {Digits.Show(quantity, 5)}";
        if (special.Note is not null)
            yield return "see the note";
    }
}
