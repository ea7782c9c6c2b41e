using System.CommandLine;

namespace Continuation.Cli;

/// <summary>--time and --input, for the commands that follow a model in time.</summary>
internal sealed class RunOptions
{
    private readonly Option<string> time;
    private readonly InputOption input;

    /// <summary>Adds the options to a command.</summary>
    public RunOptions(Command command, string timeDescription)
    {
        time = new("--time") { HelpName = "T", Description = timeDescription };
        command.Options.Add(time);
        input = new(command, "Make a parameter a function of time, such as 'I=20*sin(t)', 'I=15*step(50)' or 'I=40*pulse(5,5.5)'.");
    }

    public SimulationOptions Read(ParseResult parsed, Model model) =>
        new() { Duration = OptionValue.Number(parsed, time), Inputs = input.Read(parsed, model) };
}
