namespace Continuation.Models.Reading;

/// <summary>
/// Comments that start with <c>#:</c> give a model's description, source, names, units, symbols, range, domains and the like. XPPAUT
/// ignores them.
/// </summary>
internal sealed class Annotations
{
    private readonly List<Snippet> lines = [];
    private string? heading;

    public void Add(Snippet comment)
    {
        if (comment.StartsWith("#:") && lines.Count < Limits.Annotations && char.IsLetter(comment[comment.SkipSpaces(2)]))
            lines.Add(comment[2..].Trim());
        else if (comment.OffsetOf(0) == 0 && comment.Text.Any(char.IsLetter))
            heading = AsWritten(comment).Trim('#', '"', ' ');
    }

    public static bool IsTogether(Snippet text) => Names.Same(text.Text, "together");

    /// <summary>What follows a key, for each line that has it.</summary>
    public IEnumerable<Snippet> Of(string key) =>
        lines.Where(line => Names.Same(line[..line.Find(" ")].Text, key)).Select(line => line[key.Length..].Trim());

    /// <summary>A faulty annotation is only a warning, since the file is still a valid model.</summary>
    public ModelNotes Apply(ModelNotes notes, Definitions definitions)
    {
        foreach (Snippet line in lines)
        {
            Snippet key = line[..line.Find(" ")], rest = line[key.Length..].Trim();
            switch (key.Text.ToLowerInvariant())
            {
                case "description":
                    notes = notes with { Description = $"{notes.Description} {AsWritten(rest)}".Trim() };
                    break;
                case "source":
                    notes = notes with { Source = $"{notes.Source} {AsWritten(rest)}".Trim() };
                    break;
                case "units" or "unit":
                    AddPairs(rest, notes.Units, definitions);
                    break;
                case "symbols" or "symbol":
                    AddPairs(rest, notes.Symbols, definitions);
                    break;
                case "range":
                    notes = notes with { Range = ReadRange(rest, definitions) };
                    break;
                case "domain" or "domains" when Names.Same(rest.Text, "any"):
                    notes = notes with { InfersDomains = false };
                    break;
                case "domain" or "domains":
                    rest.Split(",").FindAll(item => item.Trim().Length > 0).ForEach(item => AddDomain(item.Trim(), notes, definitions));
                    break;
                case "warning":
                    notes = notes with { Warnings = notes.Warnings.Length > Limits.Warnings ? notes.Warnings : notes.Warnings.Add(AsWritten(rest)) };
                    break;
                case "table" or "names" or "initial" or "exact": // These are read with the statements.
                case "events" when IsTogether(rest):
                    break;
                default:
                    key.Warn($"The annotation {key.Quoted} is ignored: it is not description, source, units, symbols, range, domain, table, "
                        + "names, initial, exact, warning or 'events together'.");
                    break;
            }
        }

        return notes with { Description = notes.Description ?? heading };
    }

    private static string AsWritten(Snippet text) =>
        Names.Printable(text.Source.Text.Substring(text.OffsetOf(0), text.Length).Replace('\t', ' '));

    private static void AddPairs(Snippet list, Dictionary<string, string> pairs, Definitions definitions)
    {
        foreach (Snippet item in list.Split(","))
        {
            if (item.Split("=") is [var left, var value] && definitions.TitleOf(left.Text.Trim()) is { } name)
                pairs[name] = AsWritten(value.Trim());
            else if (item.Trim().Length > 0)
                item.Warn($"{item.Trim().Quoted} is ignored: expected name=text, with one of the model's names.");
        }
    }

    private static void AddDomain(Snippet item, ModelNotes notes, Definitions definitions)
    {
        static double End(string text, double open) => text.Length == 0 ? open : NumberText.IsPlain(text) ? NumberText.Prefix(text)
            : text.ToLowerInvariant() switch { "inf" or "+inf" => double.PositiveInfinity, "-inf" => double.NegativeInfinity, _ => double.NaN };

        if (item.Text.Replace(" ", "").Split('=') is [var name, var values] && definitions.Find(name) is { Role: Role.Variable } variable
            && (Names.Same(values, "any") ? ":" : values).Split(':') is [var from, var to]
            && (End(from, double.NegativeInfinity), End(to, double.PositiveInfinity)) is var (low, high) && low < high)
            notes.Domains[variable.Title] = (low, high);
        else
            item.Warn($"The domain {item.Quoted} is ignored: expected VARIABLE=LOW:HIGH, with LOW less than HIGH, or VARIABLE=any.");
    }

    private static ParameterRange? ReadRange(Snippet text, Definitions definitions)
    {
        try
        {
            if (text.Text.Replace(" ", "").Split('=', ':') is [var name, var low, var high] && NumberText.IsPlain(low) && NumberText.IsPlain(high)
                && definitions.Find(name) is { Role: Role.Parameter } parameter)
                return new(parameter.Title, NumberText.Prefix(low), NumberText.Prefix(high));
            text.Warn($"The range {text.Quoted} is ignored: expected PARAMETER=LOW:HIGH.");
        }
        catch (InputException error)
        {
            text.Warn(error.Message);
        }

        return null;
    }
}
