using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Files;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Sweeps;

/// <summary>What a sweep's results depend on, and what is needed to join them without the model: a line for each, as "key: value".</summary>
internal sealed class Manifest
{
    private const string Format = "continuation-sweep 1", ScanFormat = "continuation-scan 1";

    private readonly ILookup<string, string> entries;

    private Manifest(string text)
    {
        (Text, Fingerprint) = (text, Digest([text]));
        entries = text.Split('\n').Select(line => line.Split(": ", 2)).Where(parts => parts.Length == 2).ToLookup(parts => parts[0], parts => parts[1]);
    }

    public static string ThisRelease => typeof(Manifest).Assembly.GetName().Version!.ToString(3);

    public string Text { get; }

    /// <summary>Stamped on each row's results.</summary>
    public string Fingerprint { get; }

    /// <summary>The release that began the sweep. A later one may finish it.</summary>
    public string Release => entries["release"].First();

    public int Rows => int.Parse(entries["number of rows"].First(), CultureInfo.InvariantCulture);

    public string[] Labels => [.. entries["label column"]];

    public string[] Columns => [.. entries["value column"]];

    public string[] ColumnTitles => [.. entries["value axis"]];

    public string Varied => entries["range"].First().Split('=')[0];

    public Axis VariedAxis => new(entries["range axis"].First());

    public Axis FrequencyAxis => new(entries["frequency axis"].First());

    public bool KeepsDiagrams => entries["--keep-diagrams"].First() == "yes";

    public bool IsOfScan => entries["format"].First() == ScanFormat;

    public IEnumerable<string> this[string key] => entries[key];

    public static Manifest Of(Sweep sweep)
    {
        (Model model, ParameterRange range, DiagramOptions options, ParameterSets sets) = (sweep.Model, sweep.Range, sweep.Options, sweep.Sets);
        (string Key, string Value)[] entries =
        [
            ("format", Format),
            .. Describe(model),
            ("range", $"{range.Name}={Number(range.Low)}:{Number(range.High)}"),
            ("--no-cycles", options.Cycles ? "no" : "yes"),
            .. EntryIf(!options.Search, "--no-search", "yes"),
            ("--doublings", Number(options.Doublings)),
            .. EntryIf(options.Effort != DiagramEffort.Normal, "--effort", Json.Vocabulary.Of(options.Effort)),
            ("--keep-diagrams", sweep.KeepDiagrams ? "yes" : "no"),
            ("number of rows", Number(sets.Identity.Count)),
            .. sets.Labels.Select(name => ("label column", name)),
            .. sets.Columns.Select(name => ("value column", name)),
            ("table or grid", sets.Identity.Digest),
            .. sets.Columns.Select(name => ("value axis", Quantity.TitleOf(model, name))),
            ("range axis", Quantity.TitleOf(model, range.Name)),
            ("frequency axis", Axis.Titled("Onset frequency", Units.Frequency(model).Unit)),
        ];
        return From(entries);
    }

    /// <summary>For a scan, whose rows are batches of points.</summary>
    public static Manifest OfScan(Model model, int batches, IEnumerable<(string Key, string Value)> own) =>
        From([("format", ScanFormat), .. Describe(model), .. own, ("number of rows", Number(batches))]);

    public static Manifest Load(string path) => InputFile.Read(path, "the settings of a sweep", Encoding.UTF8, reader =>
    {
        var manifest = new Manifest(Checksummed.AsWritten(reader.ReadToEnd()));
        return Checksummed.Unwrap(manifest.Text) is null ? throw new InputException("it was edited or is damaged.")
            : manifest.entries["format"].FirstOrDefault() is not (Format or ScanFormat) ? throw new InputException("it comes from another release.")
            : manifest;
    });

    /// <summary>Whether a file holds nothing, or only the zeros that a power cut can leave.</summary>
    public static bool IsEmptied(string path) => Remains(path).Length == 0;

    /// <summary>Whether a file holds the start of these settings and no more.</summary>
    public bool IsCutShortIn(string path)
    {
        string start = Remains(path);
        return start.Length < Text.TrimEnd().Length && Text.StartsWith(start, StringComparison.Ordinal);
    }

    /// <summary>A hash that tells apart texts that differ by accident. It is not cryptographic.</summary>
    public static string Digest(IEnumerable<string> texts)
    {
        var hash = new XxHash64();
        foreach (string text in texts)
            hash.Append(Encoding.UTF8.GetBytes(text + '\0'));
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>The first thing that differs, in words, or null.</summary>
    public string? Difference(Manifest other, string otherName)
    {
        string? key = entries.Concat(other.entries).Select(entry => entry.Key)
            .FirstOrDefault(key => key != "release" && !entries[key].SequenceEqual(other.entries[key]));
        return key is null ? null
            : key is "model" or "table or grid" ? $"its {key} is not that of {otherName}"
            : $"its {key} is '{string.Join(", ", entries[key])}', and that of {otherName} is '{string.Join(", ", other.entries[key])}'";
    }

    private static Manifest From((string Key, string Value)[] entries) =>
        new(Checksummed.Wrap(string.Concat(entries.Select(entry => $"{entry.Key}: {PlainText.Of(entry.Value)}\n"))));

    // A setting at its default has no entry, so that the folders of releases that lacked it still match.
    private static (string Key, string Value)[] EntryIf(bool applies, string key, string value) => applies ? [(key, value)] : [];

    private static (string Key, string Value)[] Describe(Model model) =>
    [
        ("release", ThisRelease),
        ("model", Digest([WithFirstCitation(model.Text.ReplaceLineEndings("\n"))])),

        // Release 0.1.0 cut such a model short, so its rows are of other equations.
        .. EntryIf(model.HasWrappedLines, "reading of wrapped lines", "joined"),
        .. EntryIf(model.ShiftsOverDerived, "reading of shift", "with derived"),
        ("--freeze", string.Join(' ', model.Frozen)),
        .. model.Inputs.Select(input => ($"--input {input.Key}", input.Value)),
        .. EntryIf(model.Period is not null, "--period", model.Period!),
        .. model.Parameters.Select((name, k) => ($"value of {name}", Number(model.ParameterValues[k]))),
        .. model.Variables.Select((name, k) => ($"initial value of {name}", Number(model.InitialValues[k]))),
    ];

    // Some built-in models had other citations in release 0.1.0. The equations are the same, so the sweeps that it began must still be recognised.
    private static string WithFirstCitation(string model) => model
        .Replace(
            "#: source H. O. Fatoyinbo, S. S. Muni and A. Abidemi,", "#: source Gall and Zhou (1999); Fatoyinbo, Abidemi and Muni,", StringComparison.Ordinal)
        .Replace("Modeling Action Potential in Cell Processes\n", "Modeling Action Potential in Cell Processes (2013)\n", StringComparison.Ordinal);

    private static string Remains(string path) => File.ReadAllText(path).Replace("\r\n", "\n", StringComparison.Ordinal).TrimEnd('\0', '\n', ' ');
}
