using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>The options that give a sweep its rows.</summary>
internal sealed class SetOptions
{
    private readonly Option<string> table = new("--table")
    {
        HelpName = "FILE",
        Description = "A CSV table with a column for each parameter to set, and a row for each diagram.",
    };
    private readonly Option<string[]> grid = new("--grid")
    {
        HelpName = "P=LOW:HIGH:COUNT|P=A,B,C",
        Description = "Values of a parameter, in place of a table. Repeat it for every combination of several.",
    };
    private readonly Option<string[]> labels = new("--label")
    {
        HelpName = "COLUMN",
        Description = "A column of the table to copy to the results as text. Repeatable.",
    };
    private readonly Option<string> decimalMark = new("--decimal") { Description = "The table's decimal mark, where its numbers leave that in doubt." };

    public SetOptions(Command command)
    {
        decimalMark.AcceptOnlyFromAmong("point", "comma");
        command.AddOptions(table, grid, labels, decimalMark);
    }

    public Sweep Load(ParseResult parsed, Model model, ParameterRange range, CancellationToken cancellation)
    {
        string[] axes = parsed.GetValue(grid) ?? [], copied = parsed.GetValue(labels) ?? [];
        char? mark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null };
        if (parsed.GetValue(table) is not { } path)
        {
            return axes.Length == 0 ? throw new InputException("Give the rows of the sweep, with --table FILE or --grid P=LOW:HIGH:COUNT.")
                : copied.Length > 0 || mark is not null ? throw new InputException("--label and --decimal describe a --table, not a --grid.")
                : Sweep.OverGrid(model, range, Array.ConvertAll(axes, Axis));
        }

        return axes.Length == 0
            ? AllOrNothing.Run(() => Sweep.OverTable(model, range, path, copied, mark), cancellation)
            : throw new InputException("Give either --table or --grid, not both.");
    }

    private static SweepAxis Axis(string text)
    {
        if (text.Split('=', 2) is not [var name, var values])
            throw new InputException($"--grid takes P=LOW:HIGH:COUNT or P=A,B,C, not {Names.Quote(text)}.");
        string context = $"--grid {Names.Printable(name)}";
        if (!values.Contains(':'))
            return new(name.Trim(), values.Split(',').Select(value => OptionValue.Number(value, context)));
        return values.Split(':') is [var first, var last, var points] && OptionValue.Integer(points) is { } count
            ? SweepAxis.Even(name.Trim(), OptionValue.Number(first, context), OptionValue.Number(last, context), count)
            : throw new InputException($"{context} takes LOW:HIGH:COUNT, where COUNT is the number of values, not {Names.Quote(values)}.");
    }
}
