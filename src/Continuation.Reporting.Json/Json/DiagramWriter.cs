using System.Collections.Immutable;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Json;

/// <summary>Writes every field of a diagram, one point to a line. <see cref="DiagramReader"/> is its inverse.</summary>
internal sealed class DiagramWriter(Diagram diagram, JsonOutput json)
{
    private readonly ImmutableArray<string> variables = diagram.Model.Variables;
    private readonly ImmutableArray<string> outputs = new Observables(diagram.Model).Outputs;
    private readonly ImmutableArray<string> varied = [.. diagram.Ranges.Select(range => range.Name)];

    // A special point's orbit is written once, with the special point; the branches through it refer to it.
    private readonly Dictionary<Orbit, string> orbitOwners = [];

    public void Write() => json.Object(() =>
    {
        json.Add("format", Vocabulary.Format);
        json.Add("version", Vocabulary.Version);
        json.Add("command", diagram.Command);
        json.Object("model", () => WriteModel(diagram.Model));
        json.List("ranges", diagram.Ranges, range => json.Row(() =>
        {
            json.Add("name", range.Name);
            json.Add("low", range.Low);
            json.Add("high", range.High);
        }));
        json.Object("options", () =>
        {
            json.Add("cycles", diagram.Options.Cycles);
            if (!diagram.Options.Search)
                json.Add("search", false);
            json.Add("doublings", diagram.Options.Doublings);
            if (diagram.Options.Effort != DiagramEffort.Normal)
                json.Add("effort", Vocabulary.Of(diagram.Options.Effort));
        });
        json.Add("interrupted", diagram.Interrupted);
        json.Add("complete", diagram.Complete);
        json.Add("resolution", diagram.Resolution);
        if (diagram.Work is { } work)
            json.Object("work", () => WriteWork(work));
        json.List("diagnostics", diagram.Diagnostics, diagnostic => json.Row(() => WriteDiagnostic(diagnostic)));
        json.Add("warnings", diagram.Warnings);
        if (!diagram.Remarks.IsEmpty)
            json.Add("remarks", diagram.Remarks);
        json.List("specialPoints", diagram.SpecialPoints, special => json.Row(() => WriteSpecial(special)));
        json.List("focusTransitions", diagram.FocusTransitions, transition => json.Row(() => WriteTransition(transition)));
        json.Add("checkedAt", diagram.CheckedAt);
        json.List("attractors", diagram.Attractors, attractor => json.Row(() => WriteAttractor(attractor)));
        if (varied.Length == 2)
            json.List("regions", diagram.Regions, region => json.Object(() => RegionJson.Write(json, region, varied, WritePoint)));
        json.List("branches", diagram.Branches, branch => json.Object(() => WriteBranch(branch)));
    });

    private void WriteModel(Model model)
    {
        json.Add("name", model.Name);
        json.Add("text", model.Text);
        if (model.IsMap)
            json.Add("map", true);
        json.Add("frozen", model.Frozen);
        if (!model.Inputs.IsEmpty)
            json.List("inputs", model.Inputs, input => json.Row(() => WriteInput(input)));
        json.Add("period", model.Period);
        json.Add("historyDegree", model.HistoryDegree);
        if (!model.TotalNames.IsEmpty)
            json.Add("totals", model.TotalNames);
        json.Add("parameters", model.Parameters, model.ParameterValues);
        json.Add("initial", variables, model.InitialValues);
        json.Add("variables", variables);
        json.Add("outputs", outputs);
        json.Add("timeUnit", model.TimeUnit);
        json.Object("units", () =>
        {
            foreach (string name in variables.Concat(model.Parameters).Union(model.Outputs, model.NameComparer))
                json.Add(name, model.UnitOf(name));
        });
    }

    private void WriteInput(KeyValuePair<string, string> input)
    {
        json.Add("name", input.Key);
        json.Add("formula", input.Value);
    }

    private void WriteWork(DiagramWork work)
    {
        json.Add("operations", (double)work.Operations);
        json.List("stages", work.Stages, stage => json.Row(() =>
        {
            json.Add("name", stage.Name);
            json.Add("operations", (double)stage.Operations);
            json.Add("followed", stage.Followed);
            json.Add("known", stage.Known);
            json.Add("declined", stage.Declined);
        }));
    }

    private void WriteDiagnostic(Diagnostic diagnostic)
    {
        json.Add("code", Vocabulary.Of(diagnostic.Code));
        json.Add("message", diagnostic.Message);
        json.Add("affectsStable", diagnostic.AffectsStable);
        json.Add("branch", diagnostic.Branch);
        if (!diagnostic.Parameters.IsEmpty)
            json.Add("parameters", [.. varied.Take(diagnostic.Parameters.Length)], diagnostic.Parameters);
    }

    private void WriteSpecial(SpecialPoint special)
    {
        json.Add("label", special.Label);
        json.Add("kind", Vocabulary.Of(special.Kind));
        json.Add("branch", special.Branch);
        json.Add("parameters", varied, special.Parameters);
        json.Add("error", special.Error);
        json.Add("period", special.Period);
        json.Add("firstLyapunov", special.FirstLyapunov);
        json.Add("criticality", special.Criticality is { } criticality ? Vocabulary.Of(criticality) : null);
        json.Add("saddleQuantity", special.SaddleQuantity);
        json.Add("accumulation", special.Accumulation);
        json.Add("note", special.Note);
        Orbit? orbit = special.Point.Cycle?.Orbit;
        if (orbit is not null)
            orbitOwners[orbit] = special.Label;
        json.Object("point", () => WritePoint(special.Point));
        if (orbit is not null)
            WriteOrbit(orbit);
    }

    private void WriteTransition(FocusTransition transition)
    {
        json.Add("branch", transition.Branch);
        json.Object("parameters", () => json.Add(varied[0], transition.Parameter));
        json.Add("state", variables, transition.State);
        json.Add("stable", transition.Stable);
        json.Add("focusAbove", transition.FocusAbove);
    }

    private void WriteAttractor(Attractor attractor)
    {
        json.Add("parameters", varied, attractor.Parameters);
        json.Add("kind", Vocabulary.Of(attractor.Kind));
        json.Add("minimum", variables, attractor.Minimum);
        json.Add("maximum", variables, attractor.Maximum);
        if (!attractor.Peaks.IsEmpty)
            json.AddSeries("peaks", variables, attractor.Peaks);
        if (!attractor.Lyapunov.IsEmpty)
            json.Add("lyapunov", attractor.Lyapunov);
        if (!attractor.Growing.IsEmpty)
            json.Add("growing", attractor.Growing);
    }

    private void WriteBranch(Branch branch)
    {
        json.Add("id", branch.Id);
        json.Add("kind", Vocabulary.Of(branch.Kind));
        json.Add("doublings", branch.Doublings);
        if (branch.IsHeteroclinic)
            json.Add("heteroclinic", true);
        WriteEnd("start", branch.Start);
        WriteEnd("end", branch.End);
        json.Add("warnings", branch.Warnings);
        json.List("points", branch.Points, point => json.Row(() => WritePoint(point)));
    }

    private void WriteEnd(string name, BranchEnd end) => json.Object(name, () =>
    {
        json.Add("reason", Vocabulary.Of(end.Reason));
        json.Add("label", end.Label);
        json.Add("message", end.Message);
    });

    private void WritePoint(BranchPoint point)
    {
        json.Add("label", point.Label);
        json.Add("parameters", varied, point.Parameters);
        json.Add("state", variables, point.State);
        WriteOutputs("outputs", point.Outputs);
        if (!point.Physical)
            json.Add("physical", false);
        json.Add("stable", point.Stable);
        json.Add("stability", Vocabulary.Of(point.Stability));
        json.Add("unstableDimension", point.UnstableDimension);
        json.Add("firstLyapunov", point.FirstLyapunov);
        if (point.IsSnic)
            json.Add("snic", true);
        if (!point.Eigenvalues.IsEmpty)
            json.AddEigenvalues(point.Eigenvalues);
        if (diagram.Model.IsMap && point.Cycle is null)
            json.AddMultipliers(MapWords.InPolarForm(point.Eigenvalues));
        if (point.Cycle is { } cycle)
            WriteCycle(cycle);
    }

    private void WriteCycle(Cycle cycle)
    {
        json.Add("period", cycle.Period);
        json.Add("frequency", cycle.Frequency);
        if (!diagram.Model.IsMap)
        {
            json.Add("spikes", cycle.Spikes);
            json.Add("firingRate", cycle.FiringRate);
        }

        if (cycle.Resets != 0)
            json.Add("resets", cycle.Resets);
        if (cycle.Rotations != 0)
            json.Add("rotations", cycle.Rotations);
        if (cycle.ForcingPeriods != 0)
            json.Add("forcingPeriods", cycle.ForcingPeriods);
        json.Add("minimum", variables, cycle.Minimum);
        json.Add("maximum", variables, cycle.Maximum);
        json.Add("mean", variables, cycle.Mean);
        WriteOutputs("outputMinimum", cycle.OutputMinimum);
        WriteOutputs("outputMaximum", cycle.OutputMaximum);
        WriteOutputs("outputMean", cycle.OutputMean);
        json.AddMultipliers(cycle.Multipliers);
        json.Add("error", cycle.Error);
        json.Add("multiplierError", cycle.MultiplierError);
        if (cycle.Orbit is null)
            return;
        if (orbitOwners.TryGetValue(cycle.Orbit, out string? owner))
            json.Add("orbitOf", owner);
        else
            WriteOrbit(cycle.Orbit);
    }

    private void WriteOutputs(string name, ImmutableArray<double> values)
    {
        if (!values.IsEmpty)
            json.Add(name, outputs, values);
    }

    private void WriteOrbit(Orbit orbit) => json.Object("orbit", () =>
    {
        json.Add("times", orbit.Times);
        json.AddSeries("values", variables, orbit.Values);
    });
}
