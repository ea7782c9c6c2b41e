using System.Collections.Immutable;
using System.Globalization;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Sweeps;

namespace Continuation.Reporting.Scans;

/// <summary>A parameter or an initial value of a scan.</summary>
internal sealed record ScanAxis(string Name, bool IsInitial, string Title, ImmutableArray<double> Values);

/// <summary>The points of a scan, of which the last axis changes fastest, and their batches. It is read from the folder's settings without the model.</summary>
internal sealed class ScanGrid
{
    // A batch is a file that is synced to disk. Small scans have small ones, so that the threads and shards get even shares.
    private const int LeastBatches = 64, MostInBatch = 50;

    // Extremes are kept of so many variables.
    private const int MostVariables = 12;

    private readonly int count, inBatch;

    public ScanGrid(Func<string, IEnumerable<string>> entries)
    {
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        int points = (int)Number(entries("--points").First());
        ScanAxis Read(string range, string title, string varies)
        {
            string[] parts = range.Split('=', ':');
            return new(parts[0], varies == "initial value", title, SweepAxis.Even(parts[0], Number(parts[1]), Number(parts[2]), points).Values);
        }

        Axes = [.. entries("--vary").Zip(entries("value axis"), entries("varies")).Select(axis => Read(axis.First, axis.Second, axis.Third))];
        (Variables, PeriodTitle, count) = ([.. entries("variable")], entries("period axis").First(), (int)Math.Pow(points, Axes.Length));
        inBatch = Math.Clamp(count / LeastBatches, 1, MostInBatch);
    }

    public ScanAxis[] Axes { get; }

    public ImmutableArray<string> Variables { get; }

    public string PeriodTitle { get; }

    public int Batches => (count + inBatch - 1) / inBatch;

    public bool HasBasins => Axes.All(axis => axis.IsInitial);

    /// <summary>What a new scan writes in the settings.</summary>
    public (string Key, string Value)[] Entries { get; private init; } = [];

    public static ScanGrid Of(Model model, int points, IReadOnlyList<ParameterRange> ranges)
    {
        string[] names = [.. ranges.Select(range => TableHeader.Spelling(model, range.Name))];
        if (names.Length is not (1 or 2) || names.Distinct().Count() < names.Length)
            throw new InputException("A scan varies one name, or two different ones.");
        if (points < 2 || Math.Pow(points, names.Length) > ParameterSets.MostRows)
            throw new InputException($"A scan has at least 2 points along each range, and at most {ParameterSets.MostRows} in all.");
        bool IsInitial(string name) => model.Variables.Contains(name);
        (string Key, string Value)[] entries =
        [
            ("--points", Manifest.Number(points)),
            .. names.Zip(ranges, (name, range) => ("--vary", $"{name}={Manifest.Number(range.Low)}:{Manifest.Number(range.High)}")),
            .. names.Select(name => ("varies", IsInitial(name) ? "initial value" : "parameter")),
            .. names.Select(name => ("value axis", (IsInitial(name) ? "Initial " : "") + Quantity.TitleOf(model, name))),
            .. model.Variables.Prepend(model.Variables[model.Principal.Index]).Distinct().Take(MostVariables).Select(name => ("variable", name)),
            ("period axis", Axis.Titled("Period", model.TimeUnit)),
        ];
        return new(key => entries.Where(entry => entry.Key == key).Select(entry => entry.Value)) { Entries = entries };
    }

    /// <summary>The indices of a batch's points. Batches count from 1.</summary>
    public IEnumerable<int> Batch(int number) => Enumerable.Range((number - 1) * inBatch, inBatch).Where(index => index < count);

    public ImmutableArray<double> ValuesAt(int index) => Axes is [var first, var second]
        ? [first.Values[index / second.Values.Length], second.Values[index % second.Values.Length]]
        : [Axes[0].Values[index]];
}
