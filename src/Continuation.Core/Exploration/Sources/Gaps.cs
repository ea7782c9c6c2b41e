using Continuation.Search;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Where nothing known is stable, solutions must go somewhere. Simulates in the middle of the widest piece that has had no
/// visit.
/// </summary>
internal sealed class Gaps(Survey survey, double resolution)
{
    // A narrower gap, as a part of the range, is no more than the error of its ends.
    private const double Narrowest = 1e-6;

    // In scaled variables, from an unstable solution.
    private const double Beside = 0.03;

    private readonly List<double> planned = [];
    private readonly RandomStates states = new(survey.Problem.Scales);

    /// <summary>
    /// Pieces wider than the resolution. A visit that has named nothing does not explain its piece, but is not repeated.
    /// </summary>
    public void ProposeWide() => Propose(Stage.Checks, piece => piece.Width > resolution);

    /// <summary>
    /// Wide gaps get enough visits to fill a picture. Between windows that are close together, more of them are likely.
    /// </summary>
    public void ProposeNarrow() =>
        Propose(Stage.Details, piece => piece.Width > resolution / (piece.GapWidth < resolution ? 10 : 2));

    /// <summary>
    /// Any other gap gets one visit. If that finds a window, so do the gaps on either side, while the allowance lasts.
    /// </summary>
    public void ProposeSlivers() =>
        Propose(Stage.Slivers, piece => piece.Width == piece.GapWidth && piece.Width > Narrowest);

    private void Propose(Stage stage, Func<GapPiece, bool> isDue)
    {
        List<GapPiece> pieces = [.. survey.Coverage.GapsCutAt(planned.Union(survey.Values)).Where(isDue)];
        if (pieces.Count == 0)
            return;

        // The cut leaves as few pieces as the resolution allows. Round fractions would hit bifurcations too often.
        const double Offset = 0.0037;
        GapPiece widest = pieces.MaxBy(piece => piece.Width);
        double parts = Math.Max(2, Math.Ceiling(widest.Width / resolution * (1 + (8 * Offset))));
        double fraction = (Math.Floor(parts / 2) - Offset) / parts;
        double value = survey.Problem.View.AtCoordinate(double.Lerp(widest.Low, widest.High, fraction));
        planned.Add(value);
        survey.Plan(stage, value, () => Starts(value), () => !survey.Coverage.IsInGap(value));
    }

    /// <summary>
    /// If the initial values run off, a neighbour's attractor or an unstable solution may still lead somewhere.
    /// </summary>
    private IEnumerable<double[]> Starts(double value)
    {
        yield return survey.InitialValues;
        IEnumerable<double[]> neighbours = survey.Sightings.Where(seen => seen.Limit.IsIrregular)
            .OrderBy(seen => Math.Abs(seen.Value - value)).Take(1).Select(seen => seen.Limit.State);
        IEnumerable<double[]> unstable = survey.Coverage.SidesAt(value).TakeLast(1)
            .Select(side => states.Near(side.To.State.AsSpan(), Beside));
        foreach (double[] start in neighbours.Concat(unstable).ToArray().TakeWhile(_ => !survey.HasAnswer(value)))
            yield return start;
    }
}
