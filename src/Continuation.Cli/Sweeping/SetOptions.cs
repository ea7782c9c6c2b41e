using System.CommandLine;

namespace Continuation.Cli.Sweeping;

/// <summary>The options that give a sweep its rows.</summary>
internal sealed class SetOptions
{
    private readonly Option<string> table = new("--table") { HelpName = "FILE", Description = "A CSV table with a column for each parameter to set, and a row for each diagram." };
    private readonly Option<string[]> grid = new("--grid") { HelpName = "P=LOW:HIGH:COUNT|P=A,B,C", Description = "Values of a parameter, in place of a table. Repeat it for every combination of several." };
    private readonly Option<string[]> labels = new("--label") { HelpName = "COLUMN", Description = "A column of the table to copy to the results as text. Repeatable." };
    private readonly Option<string> decimalMark = new("--decimal") { Description = "The table's decimal mark, where its numbers leave that in doubt." };

    public SetOptions(Command command)
    {
        decimalMark.AcceptOnlyFromAmong("point", "comma");
        foreach (Option option in (Option[])[table, grid, labels, decimalMark])
            command.Options.Add(option);
    }

    public ParameterSets Load(ParseResult parsed, Model model, string varied)
    {
        string[] axes = parsed.GetValue(grid) ?? [], copied = parsed.GetValue(labels) ?? [];
        char? mark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null };
        if (parsed.GetValue(table) is not { } path)
        {
            return axes.Length == 0 ? throw new InputException("Give the rows of the sweep, with --table FILE or --grid P=LOW:HIGH:COUNT.")
                : copied.Length > 0 || mark is not null ? throw new InputException("--label and --decimal describe a --table, not a --grid.")
                : ParameterGrid.Parse(axes, model, varied);
        }

        return axes.Length == 0
            ? ParameterTable.Load(path, new(model, varied, copied), mark, warning => Answer.Warn(parsed, [warning]))
            : throw new InputException("Give either --table or --grid, not both.");
    }
}
