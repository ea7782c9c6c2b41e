using System.Globalization;
using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Summaries;

/// <summary>Takes crowds of minor special points out of the terminal's table, and gives each crowd one line.</summary>
internal sealed class FoldedPoints
{
    // Points this close together, as a share of the range, are at one place.
    private const double Coincident = 1e-6;
    private const int LeastCoincident = 4, LeastInRun = 9;

    private readonly List<(SpecialPoint[] Points, string What)> crowds = [];

    public FoldedPoints(Diagram diagram, Prominence prominence)
    {
        List<SpecialPoint> minor = [.. diagram.SpecialPoints.Where(special => diagram.Ranges.Length == 1 && !prominence.Leads(special))];
        minor.RemoveAll(special => special.Kind is SpecialKind.HC or SpecialKind.SNIC);
        ParameterRange range = diagram.Ranges[0];
        Fold(AtOnePlace(minor, range).Where(crowd => crowd.Length >= LeastCoincident), "nearly coincident points");
        Fold(ByBranch(minor.Where(prominence.IsAmidUnstable)), "points amid unstable solutions");
        Fold(ByBranch(minor.Where(special => !prominence.IsAmidUnstable(special))), "edges of microscopic or doubtful windows");

        Listed = [.. prominence.Points.Except(crowds.SelectMany(crowd => crowd.Points))];
        Lines = [.. crowds.OrderBy(crowd => crowd.Points.Min(Place)).Select(crowd => Describe(range, crowd.Points, crowd.What))];

        void Fold(IEnumerable<SpecialPoint[]> found, string what)
        {
            crowds.AddRange(found.Select(crowd => (crowd, what)));
            minor = [.. minor.Except(crowds.SelectMany(crowd => crowd.Points))];
        }
    }

    /// <summary>The points that keep a row, in order of prominence.</summary>
    public IReadOnlyList<SpecialPoint> Listed { get; }

    public IReadOnlyList<string> Lines { get; }

    /// <summary>The labels, with runs of three or more shortened, as in PD1-PD6.</summary>
    public static string Labels(IEnumerable<SpecialPoint> points) => string.Join(", ", points
        .OrderBy(special => special.Kind).ThenBy(Number)
        .Select((special, i) => (special.Label, Run: (special.Kind, Number(special) - i)))
        .GroupBy(item => item.Run, item => item.Label)
        .Select(run => run.Count() >= 3 ? $"{run.First()}-{run.Last()}" : string.Join(", ", run)));

    private static int Number(SpecialPoint special) =>
        int.TryParse([.. special.Label.Where(char.IsAsciiDigit)], CultureInfo.InvariantCulture, out int number) ? number : 0;

    private static double Place(SpecialPoint special) => special.Parameters[0];

    private static IEnumerable<SpecialPoint[]> ByBranch(IEnumerable<SpecialPoint> points) =>
        points.GroupBy(special => special.Branch).Select(run => run.ToArray()).Where(run => run.Length >= LeastInRun);

    private static IEnumerable<SpecialPoint[]> AtOnePlace(IEnumerable<SpecialPoint> points, ParameterRange range)
    {
        List<List<SpecialPoint>> places = [];
        foreach (SpecialPoint special in points.OrderBy(Place))
        {
            if (places.Count == 0 || Scale.Share(range, Place(places[^1][^1]), Place(special)) > Coincident)
                places.Add([]);
            places[^1].Add(special);
        }

        return places.Select(place => place.ToArray());
    }

    private static string Describe(ParameterRange range, SpecialPoint[] crowd, string what)
    {
        string low = Digits.Show(crowd.Min(Place), 7), high = Digits.Show(crowd.Max(Place), 7);
        return $"{range.Name} {(low == high ? $"= {low}" : $"from {low} to {high}")}: {crowd.Length} {what} ({Labels(crowd)})";
    }
}
