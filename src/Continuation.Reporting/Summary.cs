using System.Collections.Immutable;
using System.Globalization;
using Continuation.Reporting.Json;
using Continuation.Reporting.Responses;
using Continuation.Reporting.Scans;
using Continuation.Reporting.Studies;
using Continuation.Reporting.Summaries;
using Newtonsoft.Json;

namespace Continuation.Reporting;

/// <summary>A result as the command line prints it: in words for people, or as JSON for scripts.</summary>
public sealed class Summary
{
    // Equilibria in such numbers suggest a periodic model.
    private const int ManyEquilibria = 100;

    private readonly Func<IEnumerable<string>> lines;
    private readonly Action<JsonOutput> write;

    private Summary(Func<IEnumerable<string>> lines, Action<JsonOutput> write, ImmutableArray<string> warnings) =>
        (this.lines, this.write, Warnings) = (lines, write, warnings);

    /// <summary>What is doubtful about the result and is not in its text.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>
    /// What the model does across the range, whether that is complete, and the points and diagnostics that matter most, in at most
    /// 40 lines. Its JSON is that of diagram.json.
    /// </summary>
    public static Summary Of(Diagram diagram) => Of(diagram, modelWarnings: true);

    /// <summary>The same, for a program that may have shown <see cref="Model.Warnings"/> already.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="modelWarnings">False leaves them out of the text. The JSON has them in any case.</param>
    public static Summary Of(Diagram diagram, bool modelWarnings) => Of(diagram, modelWarnings, verbose: false);

    /// <summary>The same with a choice of length.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="modelWarnings">Whether the text has <see cref="Model.Warnings"/>.</param>
    /// <param name="verbose">True gives every special point, stable range and diagnostic.</param>
    public static Summary Of(Diagram diagram, bool modelWarnings, bool verbose)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        bool IsShown(Diagnostic diagnostic) => modelWarnings || !diagram.Model.Warnings.Contains(diagnostic.Message);
        Diagram shown = diagram with { Diagnostics = [.. diagram.Diagnostics.Where(IsShown)] };
        return new(() => verbose ? DiagramSummary.Lines(shown) : BriefSummary.Lines(shown), json => new DiagramWriter(diagram, json).Write(), []);
    }

    /// <summary>How a model was read. The warnings are those of its equations at the initial values, beyond <see cref="Model.Warnings"/>.</summary>
    public static Summary Of(Model model)
    {
        var summary = new ModelSummary(model);
        return new(summary.Lines, summary.Write, [.. summary.Warnings()]);
    }

    /// <summary>Equilibria of a model, with their types, eigenvalues and eigenvectors.</summary>
    public static Summary Of(Model model, IReadOnlyList<Equilibrium> equilibria)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(equilibria);
        const string Endless = "So many equilibria suggest that they go on without end, as in a periodic model. The list is then only a part.";
        return new(
            () => EquilibriumSummary.Lines(model, equilibria),
            json => json.List(equilibria, equilibrium => EquilibriumSummary.Write(model, equilibrium, json)),
            equilibria.Count >= ManyEquilibria ? [Endless] : []);
    }

    /// <summary>The spikes, period and extremes of a simulation.</summary>
    public static Summary Of(Trajectory trajectory)
    {
        ArgumentNullException.ThrowIfNull(trajectory);
        return new(() => TrajectorySummary.Lines(trajectory), json => TrajectorySummary.Write(trajectory, json), trajectory.Warnings);
    }

    /// <summary>The equilibria and cycles of a phase plane.</summary>
    public static Summary Of(PhasePlane plane)
    {
        ArgumentNullException.ThrowIfNull(plane);
        return new(() => PhaseSummary.Lines(plane), json => PhaseSummary.Write(plane, json), plane.Warnings);
    }

    /// <summary>The extremes of a phase response and, if an interaction is given, the locked states of two cells. Its JSON has the whole curves.</summary>
    public static Summary Of(PhaseResponse response, Interaction? interaction)
    {
        ArgumentNullException.ThrowIfNull(response);
        return new(() => ResponseSummary.Lines(response, interaction), json => ResponseSummary.Write(response, interaction, json), response.Warnings);
    }

    /// <summary>A threshold, to the digits that its error supports.</summary>
    public static Summary Of(Threshold threshold)
    {
        ArgumentNullException.ThrowIfNull(threshold);
        return new(() => ThresholdSummary.Lines(threshold), json => ThresholdSummary.Write(threshold, json), threshold.Warnings);
    }

    /// <summary>The class of a burst, the special points of the fast subsystem, and any folded singularities.</summary>
    public static Summary Of(Dissection dissection)
    {
        ArgumentNullException.ThrowIfNull(dissection);
        return new(() => DissectionSummary.Lines(dissection), json => DissectionSummary.Write(dissection, json), [.. DissectionSummary.Warnings(dissection)]);
    }

    /// <summary>Derivatives by the parameters, ranked by their relative effects.</summary>
    public static Summary Of(Sensitivity sensitivity)
    {
        ArgumentNullException.ThrowIfNull(sensitivity);
        return new(() => Rankings.Lines(sensitivity), json => Rankings.Write(sensitivity, json), sensitivity.Warnings);
    }

    /// <summary>The parameters, ranked by the distance to the nearest change of what is stable.</summary>
    public static Summary Of(Screening screening)
    {
        ArgumentNullException.ThrowIfNull(screening);
        return new(() => Rankings.Lines(screening), json => Rankings.Write(screening, json), [.. Rankings.Warnings(screening)]);
    }

    /// <summary>How many points of a scan are of each kind, and the shares of the basins.</summary>
    public static Summary Of(ScanFolder scan, Shard? shard)
    {
        ArgumentNullException.ThrowIfNull(scan);
        var summary = new ScanSummary(scan, shard);
        return new(summary.Lines, summary.Write, [.. summary.Warnings()]);
    }

    /// <summary>The text, free of anything that a terminal would obey rather than show.</summary>
    public override string ToString() => string.Join(Environment.NewLine, lines().Select(PlainText.Of));

    /// <summary>The result as indented JSON.</summary>
    public string ToJson()
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        using var writer = new JsonTextWriter(text) { Formatting = Formatting.Indented };
        write(new(writer, text));
        return text.ToString();
    }
}
