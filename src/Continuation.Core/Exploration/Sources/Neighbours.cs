namespace Continuation.Exploration.Sources;

/// <summary>
/// An attractor that no branch can follow is followed by simulation, from value to value, for as long as it lasts beside the
/// stable branches.
/// </summary>
internal sealed class Neighbours(Survey survey, double resolution)
{
    // In steps of the resolution. One step may land in a periodic window, so a second goes past it.
    private static readonly int[] Steps = [1, -1, 2, -2];

    private readonly HashSet<(LimitSample, int)> extended = [];

    public void Propose()
    {
        ParameterRange view = survey.Problem.View;
        LimitSample[] lasting =
            [.. survey.Samples.Where(seen => seen.Limit.IsIrregular || seen.Limit.Kind == AttractorKind.Continuum)];
        var moves =
            from steps in Steps
            from seen in lasting
            where Math.Abs(steps) == 1 || seen.Limit.Kind == AttractorKind.Chaotic
            select (seen, steps);
        foreach (var (seen, steps) in moves.Where(extended.Add))
        {
            double place = view.Coordinate(seen.Value), value = view.AtCoordinate(place + (steps * resolution));
            double Way(LimitSample other) => Math.Sign(steps) * (view.Coordinate(other.Value) - place) / resolution;
            bool IsNext(LimitSample other) => other.Limit.Kind == seen.Limit.Kind && Way(other) > 0 && Way(other) < Math.Abs(steps) + 0.5;
            if (!view.Contains(value) || survey.Coverage.IsInGap(value) || lasting.Any(IsNext))
                continue;

            // The errors of a rough run would throw chaos out of a thin basin. Where on a continuum a solution ends depends on its
            // start, so that stays the same.
            if (seen.Limit.Kind == AttractorKind.Chaotic)
                survey.PlanAccurately(Stage.Coexistence, value, seen.Limit.State, AttractorKind.Chaotic);
            else
                survey.Plan(Stage.Coexistence, value, seen.Limit.IsIrregular ? seen.Limit.State : seen.Limit.Start);
            return;
        }
    }
}
