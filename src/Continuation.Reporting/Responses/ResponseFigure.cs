using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Simulation;

namespace Continuation.Reporting.Responses;

/// <summary>The pictures of a phase response and of an interaction function.</summary>
internal static class ResponseFigure
{
    private const int UsualPanels = 4, MostPanels = 12;

    public static Figure Of(PhaseResponse response, IReadOnlyList<string> names, string? title)
    {
        Model model = response.Model;
        if (names.Count > MostPanels)
            throw new InputException($"At most {MostPanels} responses fit in one picture, not {names.Count}. The table has them all.");
        IEnumerable<int> shown = names.Count > 0
            ? names.Select(name => model.VariableIndex(name.Trim()))
            : Enumerable.Range(0, model.Variables.Length).Take(UsualPanels);
        int marker = response.Source.Marker;
        var time = new Axis(Axis.Titled($"Time since {ResponseSummary.Origin(response)}", model.TimeUnit), 0, response.Period);
        var course = new Panel(time, new(Quantity.TitleOf(model, model.Variables[marker]))) { Lines = [new(response.Times, response.States[marker])] };
        Panel Response(int i) => AboutZero(time, TitleOf(model, model.Variables[i]), new(response.Times, response.Response[i]) { Colour = Palette.Blue });
        Panel[] panels = [course, .. shown.Select(Response)];
        return TraceFigure.Stack(panels, title);
    }

    public static Figure Of(Interaction interaction, string? title)
    {
        var across = new Axis("Lead φ of the other cell (periods)", 0, 1);
        double[] phases = [.. interaction.Leads.Select(lead => lead / interaction.Period)];

        // A drift that is nothing but error would be magnified to fill the panel.
        IReadOnlyList<double> rates = interaction.LockedStates.IsEmpty ? new double[phases.Length] : interaction.Drift;
        Panel drift = AboutZero(across, "H(−φ) − H(φ)", new(phases, rates) { Colour = Palette.Blue });
        drift.Markers.AddRange(
            from state in interaction.LockedStates.OrderByDescending(state => state.Stable)
            from phase in state.Phase == 0 ? [0, 1] : new[] { state.Phase }
            select new Marker(phase, 0) { Filled = state.Stable, Radius = 3.2, Legend = state.Stable ? "stable" : "unstable" });
        return TraceFigure.Stack([AboutZero(across, "H(φ)", new(phases, interaction.Function)), drift], title);
    }

    /// <summary>Such as "Z_V (ms/mV)".</summary>
    public static string TitleOf(Model model, string variable) => Axis.Titled($"Z_{{{variable}}}", ResponseSummary.UnitOf(model, variable));

    private static Panel AboutZero(Axis across, string title, Line line) =>
        new(across, new(title)) { Lines = [Line.Zero(across.Low!.Value, across.High!.Value), line] };
}
