using Continuation.Reporting.Figures;
using Continuation.Reporting.Files;
using Continuation.Reporting.Simulation;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Diagrams;

/// <summary>An orbit to draw, and the words over it.</summary>
internal sealed record ChosenOrbit(string Title, Orbit Orbit);

/// <summary>Orbits of a diagram, as time courses or in the space of two or three variables.</summary>
internal static class OrbitFigure
{
    private const int MostStacked = 6;
    private const int MostPanels = 24;

    /// <exception cref="InputException">There is no such point, or it has no orbit.</exception>
    public static ChosenOrbit AtLabel(Diagram diagram, string label)
    {
        SpecialPoint? special = diagram.SpecialPoints.FirstOrDefault(point => point.Label.Equals(label, StringComparison.OrdinalIgnoreCase));
        if (special?.Point.Cycle?.Orbit is { } orbit)
            return new($"{PointLabels.Text([special.Label])}, {Place(diagram, special.Point, 9)}", orbit);

        string[] others = [.. diagram.SpecialPoints.Where(point => point.Point.Cycle?.Orbit is not null).Select(point => point.Label)];
        throw new InputException(PlainText.Of(
            (special is null ? $"The diagram has no special point '{label}'." : $"{special.Label} is an equilibrium, so it has no orbit.")
            + (others.Length > 0 ? $" These have orbits: {string.Join(", ", others)}." : "")
            + (DiagramFigure.HasCycles(diagram) ? $" A value of {diagram.Ranges[0].Name} gives the cycles there." : "")));
    }

    /// <summary>The cycles at a value of the parameter, computed afresh.</summary>
    /// <exception cref="InputException">There are none.</exception>
    public static IEnumerable<ChosenOrbit> AtValue(Diagram diagram, double value, bool stableOnly)
    {
        if (diagram.Ranges.Length == 2)
            throw new InputException("In a diagram of two parameters one value does not fix a cycle. Give the label of a special point.");
        BranchPoint[] cycles = [.. diagram.CyclesAt(value).Where(point => point.Stable || !stableOnly)];
        if (cycles.Length == 0)
            throw new InputException($"The diagram has no {(stableOnly ? "stable " : "")}cycle at {diagram.Ranges[0].Name} = {Digits.Show(value, 15)}.");
        return cycles.Select(point => new ChosenOrbit(
            $"{Place(diagram, point, 15)}, {(point.Stable ? "stable" : "unstable")}, T = {Digits.Show(point.Cycle!.Period, 5)} {diagram.Model.TimeUnit}".TrimEnd(),
            point.Cycle.Orbit!));
    }

    /// <summary>A panel for each orbit: the time course of one variable, or a projection on two or three. With none named, a single orbit has its first few stacked.</summary>
    /// <exception cref="InputException">A name is not a variable, or there are too many names or orbits.</exception>
    public static Figure Create(Model model, IReadOnlyList<ChosenOrbit> orbits, IReadOnlyList<string> axes)
    {
        if (axes.Count > 3)
            throw new InputException($"An orbit is drawn in one, two or three variables, not {axes.Count}.");
        if (orbits.Count > MostPanels)
            throw new InputException($"That is {orbits.Count} orbits, and a figure holds at most {MostPanels}. Ask for fewer, or only for the stable ones.");
        if (orbits is [var only] && axes.Count == 0)
            return TraceFigure.Create(Time(only), [.. Enumerable.Range(0, Math.Min(model.Variables.Length, MostStacked)).Select(i => new[] { Variable(only, i) })], only.Title);

        int[] variables = [.. axes.Select(model.VariableIndex).DefaultIfEmpty(0)];
        bool inTime = variables.Length == 1;
        int columns = inTime ? (orbits.Count > 4 ? 2 : 1) : orbits.Count switch { 1 => 1, 2 or 4 => 2, _ => 3 };
        return new([.. orbits.Select(chosen => PanelOf(chosen) with { Title = chosen.Title })])
        {
            Columns = columns,
            PanelSize = (inTime, columns) switch { (true, 1) => (480, 190), (true, _) => (360, 170), (false, 1) => (400, 340), _ => (310, 270) },
        };

        Panel PanelOf(ChosenOrbit chosen) => inTime
            ? TraceFigure.CreatePanel(Time(chosen), [Variable(chosen, variables[0])])
            : ProjectionFigure.CreatePanel([.. variables.Select(i => Variable(chosen, i))], Palette.Orange);

        Signal Time(ChosenOrbit chosen) => new("t", model.TimeUnit, chosen.Orbit.Times);

        Signal Variable(ChosenOrbit chosen, int i) => Signal.Of(model, model.Variables[i], chosen.Orbit.Values[i]);
    }

    private static string Place(Diagram diagram, BranchPoint point, int digits) => string.Join(", ", diagram.Ranges.Select(
        (range, i) => $"{diagram.Model.SymbolOf(range.Name) ?? range.Name} = {Digits.Show(point.Parameters[i], digits).Replace('-', '−')}"));
}
