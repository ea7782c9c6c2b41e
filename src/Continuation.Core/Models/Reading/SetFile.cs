namespace Continuation.Models.Reading;

/// <summary>
/// The file that XPPAUT's "Write set" saves: sections under headings such as "# Parameters", in which each line is a
/// number and its name. XPPAUT reads the numbers back by their places. Here the names count, so a model may have grown.
/// </summary>
internal sealed class SetFile
{
    private const int MostNamed = 8;

    private const string Numerics = "Numerical stuff", Initials = "Old ICs", Parameters = "Parameters";
    private const string Torus = "Torus information";

    // Places in the section on numerics, whose labels differ between releases. Method 0 iterates a map.
    private const int MethodPlace = 2, TotalPlace = 3, StepPlace = 4, StartPlace = 5;

    private readonly string title;
    private readonly Dictionary<string, List<Line>> sections = new(Names.Comparer);
    private readonly bool isOfMap, folds;

    private SetFile(string title, string text)
    {
        this.title = title;
        List<Line> counts = Split(text);
        if (Array.Find([Numerics, Initials, Parameters], name => !sections.ContainsKey(name)) is { } missing)
        {
            throw Error($"It has no line '# {missing}', so it is not a whole .set file of XPPAUT. "
                + "One from before those headings must be saved again there.");
        }

        if (counts is [_, var declared] && Read(declared).Value != sections[Parameters].Count)
        {
            throw Error($"It announces {NumberText.Show(Read(declared).Value)} parameters, and has "
                + $"{sections[Parameters].Count}. It is cut short, or was edited.");
        }

        if (sections[Numerics].Count <= StartPlace)
            throw Error($"Its section '# {Numerics}' is cut short.");
        double Numeric(int place) => Read(sections[Numerics][place]).Value;
        Values = [.. sections[Parameters].Concat(sections[Initials]).Select(Named)];
        Options = [new("t0", Numeric(StartPlace)), new("dt", Numeric(StepPlace))];
        if (Numeric(TotalPlace) > 0)
            Options.Add(new("total", Numeric(TotalPlace)));
        isOfMap = Numeric(MethodPlace) == 0;
        folds = sections.GetValueOrDefault(Torus) is [var flag, ..] && Read(flag).Value != 0;
    }

    /// <summary>The parameters, then the initial values.</summary>
    public List<Setting> Values { get; }

    public List<Setting> Options { get; }

    public static bool IsHeading(string line) => line.StartsWith("## Set file for", StringComparison.Ordinal);

    public static SetFile Load(string path) => Path.Exists(path)
        ? new(Names.Printable(Path.GetFileName(path)), TextFile.Read(path, "a set"))
        : throw new InputException($"There is no file '{Names.Printable(path)}'.");

    public InputException Error(string message) => new($"{title}: {message}");

    /// <summary>Warnings of what does not fit a model.</summary>
    /// <param name="unknown">The names that the model lacks.</param>
    /// <param name="unset">The model's variables that the file lacks.</param>
    /// <param name="isMap">Whether the model is a map.</param>
    /// <param name="isFolded">Whether the model folds any variable.</param>
    public IEnumerable<string> Misfits(string[] unknown, string[] unset, bool isMap, bool isFolded)
    {
        if (unknown.Length > 0)
            yield return $"{title}: The model has no parameter or variable {Listed(unknown)}, so that is left out.";
        if (unset.Length > 0)
            yield return $"{title}: It has no initial value for {Listed(unset)}, so the model's own is kept.";
        if (isOfMap != isMap)
            yield return $"{title}: Its method is {(isOfMap ? "" : "not ")}that of a map. The model's own is kept.";
        if (folds && !isFolded)
            yield return $"{title}: Its torus is not used. To fold a variable, write '@ fold=NAME' in the model.";
        if (!isMap && Options.Exists(option => option is { Name: "dt", Value: < 0 }))
            yield return $"{title}: Its step is negative, so simulate runs backward in time. Other commands do not.";
    }

    private static string Listed(string[] names) => string.Join(", ", names.Take(MostNamed).Select(Names.Quote))
        + (names.Length > MostNamed ? $" and {names.Length - MostNamed} more" : "");

    // Returns the lines before the first section: the numbers of equations and of parameters.
    private List<Line> Split(string text)
    {
        List<Line> first = [], current = first;
        foreach (var (index, line) in text.TrimStart('\uFEFF').ReplaceLineEndings("\n").Split('\n').Index())
        {
            string[] words = line.Split([' ', '\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);
            if (words is ["#", .. var heading] && IsSection(string.Join(' ', heading)))
                sections.TryAdd(string.Join(' ', heading), current = []);
            else if (words is [not ['#', ..], ..])
                current.Add(new(index + 1, words));
        }

        return first;
    }

    // Any other line that starts with # is a comment.
    private static bool IsSection(string heading) => Array.Exists(
        [Numerics, "Delays", "Bndry conds", Initials, "Ending ICs", Parameters, "Graphics", Torus, "Range information"],
        known => Names.Same(known, heading));

    private Setting Named(Line line) => line.Words is [_, _] or [_, _, ['#', ..], ..]
        ? Read(line)
        : throw Error(line, "Expected a number, and then its name.");

    private Setting Read(Line line)
    {
        string number = line.Words[0].Replace('\u2212', '-');
        if (NumberText.IsPlain(number) && double.IsFinite(NumberText.Prefix(number)))
            return new(line.Words.ElementAtOrDefault(1) ?? "", NumberText.Prefix(number));
        string hint = ValueText.HasDecimalComma(number) ? " Decimals are written with a point." : "";
        throw Error(line, $"{Names.Quote(number)} is not a finite number.{hint}");
    }

    private InputException Error(Line line, string message) => new($"{title}, line {line.Number}: {message}");

    private sealed record Line(int Number, string[] Words);
}
