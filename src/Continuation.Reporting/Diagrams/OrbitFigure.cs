using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Reporting.Simulation;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Diagrams;

/// <summary>An orbit to draw, with its outputs after its variables, and the words over it.</summary>
internal sealed record ChosenOrbit(string Title, Orbit Orbit);

/// <summary>Orbits of a diagram, as time courses or in the space of two or three variables.</summary>
internal static class OrbitFigure
{
    private const int MostStacked = 6;
    private const int MostPanels = 24;

    /// <summary>A cycle's orbit, titled by its special point, or else by its place, stability and period.</summary>
    /// <exception cref="InputException">The point has no orbit.</exception>
    public static ChosenOrbit Titled(Diagram diagram, BranchPoint point)
    {
        if (point.Cycle is not { Orbit: { } orbit } cycle)
            throw new InputException($"The point at {Place(diagram, point, 9)} has no stored orbit. Take a special point of a cycle, or one of CyclesAt.");
        orbit = new OutputSampler(diagram).Along(point, orbit);
        if (diagram.SpecialPoints.FirstOrDefault(special => ReferenceEquals(special.Point, point) || special.Label == point.Label) is { } named)
            return new($"{PointLabels.Text([named.Label])}, {Place(diagram, point, 9)}", orbit);
        string period = $"{Digits.Show(cycle.Period, 5)} {diagram.Model.TimeUnit}".TrimEnd();
        return new($"{Place(diagram, point, 15)}, {Vocabulary.Of(point.Stability)}, T = {period}", orbit);
    }

    /// <summary>
    /// A panel for each orbit: the time course of one variable, or a projection on two or three. With none named, a single orbit has its first few stacked.
    /// </summary>
    /// <exception cref="InputException">A name is no variable or output, or there are too many names or orbits.</exception>
    public static Figure Create(Model model, IReadOnlyList<ChosenOrbit> orbits, IReadOnlyList<string> axes)
    {
        if (axes.Count > 3)
            throw new InputException($"An orbit is drawn in one, two or three variables, not {axes.Count}.");
        if (orbits.Count > MostPanels)
            throw new InputException($"That is {orbits.Count} orbits, and a figure holds at most {MostPanels}. Ask for fewer, or only for the stable ones.");
        var observables = new Observables(model);
        if (orbits is [var only] && axes.Count == 0)
            return Iterates.AsPoints(model, TraceFigure.Create(Time(only), [.. Stacked().Select(i => new[] { Variable(only, i) })], only.Title));

        int[] variables = [.. axes.Select(observables.IndexOf).DefaultIfEmpty(observables.Default)];
        bool inTime = variables.Length == 1;
        int columns = inTime ? (orbits.Count > 4 ? 2 : 1) : orbits.Count switch { 1 => 1, 2 or 4 => 2, _ => 3 };
        var figure = new Figure([.. orbits.Select(chosen => PanelOf(chosen) with { Title = chosen.Title })])
        {
            Columns = columns,
            PanelSize = (inTime, columns) switch { (true, 1) => (480, 190), (true, _) => (360, 170), (false, 1) => (400, 340), _ => (310, 270) },
        };
        return Iterates.AsPoints(model, figure, lastLineOnly: !inTime);

        Panel PanelOf(ChosenOrbit chosen) => inTime
            ? TraceFigure.CreatePanel(Time(chosen), [Variable(chosen, variables[0])])
            : ProjectionFigure.CreatePanel([.. variables.Select(i => Variable(chosen, i))], Palette.Orange);

        IEnumerable<int> Stacked() => Enumerable.Range(0, model.Variables.Length).Prepend(observables.Default).Distinct().Take(MostStacked);

        Signal Time(ChosenOrbit chosen) => new(model.TimeName, model.TimeUnit, chosen.Orbit.Times);

        Signal Variable(ChosenOrbit chosen, int i) => Signal.Of(model, observables.All[i], chosen.Orbit.Values[i]);
    }

    private static string Place(Diagram diagram, BranchPoint point, int digits) => string.Join(", ", diagram.Ranges.Select(
        (range, i) => $"{diagram.Model.SymbolOf(range.Name) ?? range.Name} = {Digits.Typeset(point.Parameters[i], digits)}"));
}
