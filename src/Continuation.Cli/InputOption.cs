using System.CommandLine;

namespace Continuation.Cli;

/// <summary>--input, which puts formulas of time in place of parameters.</summary>
internal sealed class InputOption
{
    private readonly Option<string[]> input = new("--input") { HelpName = "NAME=FORMULA" };

    /// <summary>Adds the option to a command.</summary>
    public InputOption(Command command, string description)
    {
        input.Description = description + " Repeatable.";
        command.Options.Add(input);
    }

    public Dictionary<string, string> Read(ParseResult parsed, Model model)
    {
        var inputs = new Dictionary<string, string>();
        foreach (string text in parsed.GetValue(input) ?? [])
        {
            if (text.Split('=', 2) is not [var name, var formula] || string.IsNullOrWhiteSpace(formula))
                throw new InputException($"--input takes NAME=FORMULA, such as 'I=20*sin(t)', not {Names.Quote(text)}.");
            if (!inputs.TryAdd(model.FullName(name.Trim()), formula))
                throw new InputException($"--input is given twice for {Names.Quote(name)}. Add the two formulas in one.");
        }
        return inputs;
    }
}
