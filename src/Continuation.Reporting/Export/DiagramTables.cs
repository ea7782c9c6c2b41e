using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Export;

/// <summary>A diagram as three CSV tables. docs/figures.md lists their columns.</summary>
internal sealed class DiagramTables(Diagram diagram)
{
    private readonly string[] varied = [.. diagram.Ranges.Select(range => range.Name)];
    private readonly string[] variables = [.. diagram.Model.Variables];
    private readonly Observables observables = new(diagram.Model);
    private readonly OrbitRefiner refiner = new(diagram);
    private readonly (int Eigenvalues, int Multipliers) counts = SpectrumSize(diagram);

    public void SaveBranches(string path) => Csv.Save(
        path,
        Header(
            [
                "branch", "kind", "doublings", "point", "label", .. varied, "stable", "unstable_dimension", "period", "frequency", "first_lyapunov",
                .. StateColumns, .. SpectrumColumns, "stability", "spikes", "firing_rate",
            ],
            [.. OutputColumns, .. RhythmWords.Columns]),
        diagram.Branches.SelectMany(branch => branch.Points.Select((point, index) => (CsvCell[])
        [
            branch.Id, Vocabulary.Of(branch.Kind), branch.Doublings, index, point.Label, .. Cells(point.Parameters, varied.Length),
            point.Stable, point.UnstableDimension, point.Cycle?.Period, point.Cycle?.Frequency, point.FirstLyapunov, .. State(point), .. Spectrum(point),
            Vocabulary.Of(point.Stability), .. diagram.Model.IsMap ? Cells([], 2) : [point.Cycle?.Spikes, point.Cycle?.FiringRate],
            point.Physical, .. Outputs(point), .. RhythmWords.Cells(RhythmOf(point)),
        ])));

    public void SaveSpecialPoints(string path) => Csv.Save(
        path,
        Header(
            ["label", "kind", "branch", .. varied, "error", "period", "first_lyapunov", "saddle_quantity", .. StateColumns, "note", "spikes", "firing_rate"],
            OutputColumns),
        diagram.SpecialPoints.Select(special => (CsvCell[])
        [
            special.Label, Vocabulary.Of(special.Kind), special.Branch, .. Cells(special.Parameters, varied.Length), special.Error,
            special.Period, special.FirstLyapunov, special.SaddleQuantity, .. State(special.Point), special.Note, .. Firing(special),
            special.Point.Physical, .. Outputs(special.Point),
        ]));

    /// <summary>Every stored orbit, a row for each sample: those on the branches, and then those that only a special point has.</summary>
    public void SaveOrbits(string path)
    {
        var onBranches = diagram.Branches
            .SelectMany(branch => branch.Points.Select((point, index) => (Branch: branch.Id, Index: (int?)index, point.Label, Point: point)))
            .Where(source => source.Point.Cycle?.Orbit is not null)
            .ToList();
        var apart = diagram.SpecialPoints
            .Where(special => special.Point.Cycle?.Orbit is not null && !onBranches.Exists(source => source.Label == special.Label))
            .Select(special => (special.Branch, Index: (int?)null, Label: (string?)special.Label, special.Point));
        var sampler = new OutputSampler(diagram);
        Csv.Save(
            path,
            Header(["branch", "point", "label", .. varied, "time", .. variables], observables.Outputs),
            from source in onBranches.Concat(apart)
            let orbit = sampler.Along(source.Point, source.Point.Cycle!.Orbit!)
            from k in Enumerable.Range(0, orbit.Times.Length)
            select (CsvCell[])[source.Branch, source.Index, source.Label, .. Cells(source.Point.Parameters, varied.Length), orbit.Times[k],
                .. orbit.Values.Select(values => (CsvCell)values[k])]);
    }

    private string[] StateColumns => WithExtremes(variables);

    private string[] OutputColumns => ["physical", .. WithExtremes([.. observables.Outputs])];

    private IEnumerable<string> SpectrumColumns =>
        Enumerable.Range(1, counts.Eigenvalues).SelectMany(k => new[] { $"eigenvalue{k}_re", $"eigenvalue{k}_im" })
            .Concat(Enumerable.Range(1, counts.Multipliers).SelectMany(k => new[] { $"multiplier{k}_log_modulus", $"multiplier{k}_argument" }));

    /// <summary>Room for whole spectra, or for the longest if the diagram keeps only their leading parts.</summary>
    private static (int, int) SpectrumSize(Diagram diagram)
    {
        BranchPoint[] points = [.. diagram.Branches.SelectMany(branch => branch.Points)];
        int eigenvalues = points.Max(point => (int?)point.Eigenvalues.Length) ?? 0, multipliers = points.Max(point => point.Cycle?.Multipliers.Length) ?? 0;

        // A map has no trivial multiplier to leave out, and the eigenvalues of its fixed points count as multipliers.
        int dimension = diagram.Model.Variables.Length, whole = diagram.Model.IsMap ? dimension : dimension - 1;
        bool leading = (eigenvalues > 0 && eigenvalues < dimension) || (multipliers > 0 && multipliers < whole);
        return leading ? (eigenvalues, diagram.Model.IsMap ? Math.Max(eigenvalues, multipliers) : multipliers) : (dimension, whole);
    }

    private static string[] WithExtremes(string[] names) => [.. names, .. names.SelectMany(name => new[] { $"{name}_min", $"{name}_max", $"{name}_mean" })];

    // An output often repeats a parameter's name, and must not take over its column in a script that reads by name.
    private string[] Header(string[] columns, IEnumerable<string> added) =>
        [.. columns, .. Observables.MadeUnique(columns, added, diagram.Model.NameComparer)];

    // A Hopf point has a period and no cycle; a homoclinic point has a stored loop and no period.
    private CsvCell[] Firing(SpecialPoint special)
    {
        int? spikes = special.Period is null || diagram.Model.IsMap ? null : special.Point.Cycle?.Spikes ?? 1;
        return [spikes, spikes / special.Period];
    }

    /// <summary>Exactly so many cells, the last ones empty if the values run out.</summary>
    private static IEnumerable<CsvCell> Cells(IEnumerable<double> values, int count) =>
        values.Select(value => (CsvCell)value).Concat(Enumerable.Repeat(default(CsvCell), count)).Take(count);

    private IEnumerable<CsvCell> State(BranchPoint point) => ValuesAndExtremes(point, 0, variables.Length);

    private IEnumerable<CsvCell> Outputs(BranchPoint point) => ValuesAndExtremes(point, variables.Length, observables.Outputs.Length);

    // An equilibrium is its own minimum, maximum and mean, so that one column draws the whole diagram.
    private IEnumerable<CsvCell> ValuesAndExtremes(BranchPoint point, int first, int count)
    {
        IEnumerable<int> indices = Enumerable.Range(first, count);
        double[] Extremes(int i) => point.Cycle is { } cycle
            ? [observables.Minimum(cycle, i), observables.Maximum(cycle, i), observables.Mean(cycle, i)]
            : [.. Enumerable.Repeat(observables.At(point, i), 3)];
        return Cells(indices.Select(i => observables.At(point, i)).Concat(indices.SelectMany(Extremes)), 4 * count);
    }

    private IEnumerable<Multiplier> Multipliers(BranchPoint point) =>
        point.Cycle?.Multipliers ?? (diagram.Model.IsMap ? MapWords.InPolarForm(point.Eigenvalues) : []);

    private IEnumerable<CsvCell> Spectrum(BranchPoint point) =>
        Cells(point.Eigenvalues.SelectMany(value => new[] { value.Real, value.Imaginary }), 2 * counts.Eigenvalues)
            .Concat(Cells(Multipliers(point).SelectMany(value => new[] { value.LogModulus, value.Argument }), 2 * counts.Multipliers));

    private RhythmMeasures? RhythmOf(BranchPoint point) => point is { Cycle.Orbit: not null, Eigenvalues.IsEmpty: true } && !diagram.Model.IsMap
        ? RhythmMeasures.Of(refiner.ForTiming(point, withOutputs: false), diagram.Model.Principal.Index)
        : null;
}
