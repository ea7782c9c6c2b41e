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

    public Dictionary<string, string> Read(ParseResult parsed, Model model) => OptionValue.Formulas(parsed, input, model, "I=20*sin(t)");
}
