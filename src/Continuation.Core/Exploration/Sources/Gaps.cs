using Continuation.Attractors;
using Continuation.Search;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Where nothing known is stable, solutions must go somewhere. Simulates in the middle of the widest pieces that have had no
/// visit.
/// </summary>
internal sealed class Gaps(Survey survey, double resolution)
{
    // A narrower gap, as a part of the range, is no more than the error of its ends.
    private const double Narrowest = 1e-6;

    // In scaled variables, from an unstable solution.
    private const double Beside = 0.03;

    // So many pieces are planned at once, for threads to share.
    private const int Together = 4;

    private readonly List<double> planned = [];
    private readonly RandomStates states = new(survey.Problem.Scales);

    /// <summary>
    /// Pieces wider than the resolution. A simulation that has not settled does not explain its piece. If it is the only one
    /// there, the places beside it are tried.
    /// </summary>
    public void ProposeWide()
    {
        IEnumerable<double> named = survey.Samples.Where(seen => !seen.Limit.IsUnsettled).Select(seen => seen.Value);
        GapPiece[] unexplained = [.. survey.Coverage.GapsCutAt(named).Where(piece => piece.Width / resolution is > 1 and < 2)];
        bool IsUnexplained(GapPiece piece) => unexplained.Any(whole => whole.Low < piece.Middle && piece.Middle < whole.High);
        Propose(Stage.Checks, piece => piece.Width > (IsUnexplained(piece) ? resolution / 2 : resolution));
    }

    /// <summary>
    /// Wide gaps get enough visits to fill a picture. Between windows that are close together, more of them are likely.
    /// </summary>
    public void ProposeNarrow() =>
        Propose(Stage.Details, piece => piece.Width > resolution / (piece.GapWidth < resolution ? 20 : 2));

    /// <summary>
    /// Any other gap gets one visit. If that finds a window, so do the gaps on either side, while the allowance lasts.
    /// </summary>
    public void ProposeSlivers() =>
        Propose(Stage.Slivers, piece => piece.Width == piece.GapWidth && piece.Width > Narrowest);

    private void Propose(Stage stage, Func<GapPiece, bool> isDue)
    {
        IEnumerable<GapPiece> pieces = survey.Coverage.GapsCutAt(planned.Union(survey.Values)).Where(isDue);
        foreach (GapPiece piece in pieces.OrderByDescending(piece => piece.Width).Take(Together))
            Plan(stage, piece);
    }

    private void Plan(Stage stage, GapPiece piece)
    {
        // The cut leaves as few pieces as the resolution allows. Round fractions would hit bifurcations too often.
        const double Offset = 0.0037;
        double parts = Math.Max(2, Math.Ceiling(piece.Width / resolution * (1 + (8 * Offset))));
        double fraction = (Math.Floor(parts / 2) - Offset) / parts;
        double value = survey.Problem.View.AtCoordinate(double.Lerp(piece.Low, piece.High, fraction));
        planned.Add(value);
        bool IsCovered() => !survey.Coverage.IsInGap(value);

        // Between two irregular attractors, a rough run from afar would only fail to settle.
        LimitSet[] beside = [.. new[] { piece.Low, piece.High }.Select(IrregularAt).OfType<LimitSet>()];
        if (beside is [var one, var other] && one.Kind == other.Kind)
            survey.PlanAccurately(stage, value, one.State, one.Kind == AttractorKind.Quasiperiodic ? one.Kind : null, IsCovered);
        else
            survey.Plan(stage, value, survey.InitialValues, IsCovered);
        survey.Plan(stage, value, () => OtherStarts(value), () => survey.HasAnswer(value) || !survey.Values.Contains(value));
    }

    private LimitSet? IrregularAt(double place) => survey.Samples
        .FirstOrDefault(seen => seen.Limit.IsIrregular && survey.Problem.View.Coordinate(seen.Value) == place)?.Limit;

    /// <summary>
    /// If the initial values run off, a neighbour's attractor or an unstable solution may still lead somewhere.
    /// </summary>
    private IEnumerable<double[]> OtherStarts(double value)
    {
        IEnumerable<double[]> neighbours = survey.Samples.Where(seen => seen.Limit.IsIrregular)
            .OrderBy(seen => Math.Abs(seen.Value - value)).Take(1).Select(seen => seen.Limit.State);
        IEnumerable<double[]> unstable = survey.Coverage.SidesAt(value).TakeLast(1)
            .Select(side => states.Near(side.To.State.AsSpan(), Beside));
        foreach (double[] start in neighbours.Concat(unstable).ToArray().TakeWhile(_ => !survey.HasAnswer(value)))
            yield return start;
    }
}
