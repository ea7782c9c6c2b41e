namespace Continuation.Exploration.Sources;

/// <summary>
/// An attractor that no branch can follow is followed by simulation, from value to value, for as long as it lasts beside the
/// stable branches.
/// </summary>
internal sealed class Neighbours(Survey survey, double resolution)
{
    private readonly HashSet<(Sighting, int)> extended = [];

    public void Propose()
    {
        ParameterRange view = survey.Problem.View;
        Sighting[] lasting =
            [.. survey.Sightings.Where(seen => seen.Limit.IsIrregular || seen.Limit.Kind == AttractorKind.Continuum)];
        foreach (var (seen, way) in lasting.SelectMany(seen => new[] { (seen, 1), (seen, -1) }).Where(extended.Add))
        {
            double place = view.Coordinate(seen.Value), value = view.AtCoordinate(place + (way * resolution));
            bool IsNext(Sighting other) => other.Limit.Kind == seen.Limit.Kind
                && way * (view.Coordinate(other.Value) - place) / resolution is > 0 and < 1.5;

            // Where on a continuum a solution ends depends on its start, so that stays the same.
            double[] start = seen.Limit.IsIrregular ? seen.Limit.State : seen.Limit.Start;
            if (view.Contains(value) && !survey.Coverage.IsInGap(value) && !lasting.Any(IsNext))
            {
                survey.Plan(Stage.Coexistence, value, () => [start]);
                return;
            }
        }
    }
}
