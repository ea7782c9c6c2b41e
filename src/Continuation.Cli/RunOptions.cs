using System.CommandLine;

namespace Continuation.Cli;

/// <summary>--time and --input, for the commands that follow a model in time.</summary>
internal sealed class RunOptions
{
    private readonly Option<string> time;
    private readonly Option<string[]> input = new("--input")
    {
        HelpName = "NAME=FORMULA",
        Description = "Make a parameter a function of time, such as 'I=20*sin(t)', 'I=15*step(50)' or 'I=40*pulse(5,5.5)'. Repeatable.",
    };

    /// <summary>Adds the options to a command.</summary>
    public RunOptions(Command command, string timeDescription)
    {
        time = new("--time") { HelpName = "T", Description = timeDescription };
        command.Options.Add(time);
        command.Options.Add(input);
    }

    public SimulationOptions Read(ParseResult parsed)
    {
        var inputs = new Dictionary<string, string>(Names.Comparer);
        foreach (string text in parsed.GetValue(input) ?? [])
        {
            if (text.Split('=', 2) is not [var name, var formula] || string.IsNullOrWhiteSpace(formula))
                throw new InputException($"--input takes NAME=FORMULA, such as 'I=20*sin(t)', not {Names.Quote(text)}.");
            if (!inputs.TryAdd(name.Trim(), formula))
                throw new InputException($"--input is given twice for {Names.Quote(name)}. Add the two formulas in one.");
        }
        return new() { Duration = OptionValue.Number(parsed, time), Inputs = inputs };
    }
}
