using Continuation.Reporting.Json;
using static System.FormattableString;

namespace Continuation.Reporting.Summaries;

/// <summary>The equilibria and cycles of a phase plane, as text and as JSON.</summary>
internal static class PhaseSummary
{
    public static IEnumerable<string> Lines(PhasePlane plane)
    {
        Model model = plane.Model;
        string frozen = string.Join(", ", model.Frozen.Select(name => $"{name} = {Digits.Show(model.ParameterValues[model.ParameterIndex(name)], 10)}"));
        IEnumerable<string> found = EquilibriumSummary.Lines(model, plane.Equilibria).Concat(plane.Cycles.Select(point => Describe(model, point)));
        return model.Frozen.IsEmpty ? found : found.Prepend($"Frozen: {frozen}");
    }

    public static void Write(PhasePlane plane, JsonOutput json) => json.Object(() =>
    {
        json.List("equilibria", plane.Equilibria, equilibrium => EquilibriumSummary.Write(plane.Model, equilibrium, json));
        json.List("cycles", plane.Cycles, point => json.Object(() =>
        {
            json.Add("stable", point.Stable);
            json.Add("period", point.Cycle!.Period);
            json.Add("minimum", plane.Model.Variables, point.Cycle.Minimum);
            json.Add("maximum", plane.Model.Variables, point.Cycle.Maximum);
        }));
        json.Add("warnings", plane.Warnings);
    });

    private static string Describe(Model model, BranchPoint point) =>
        Invariant($"{(point.Stable ? "Stable" : "Unstable")} cycle of period {point.Cycle!.Period:g7}, ")
        + Invariant($"with {model.Variables[0]} from {point.Cycle.Minimum[0]:g7} to {point.Cycle.Maximum[0]:g7}");
}
