using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>check</c>: shows how a model was read.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Show how a model is read: its variables, parameters and right-hand side.");
        var options = new ModelOptions(command);
        Option<bool> json = Answer.JsonOption();
        command.Options.Add(json);
        command.SetAction(parsed =>
        {
            Answer.Print(parsed, Summary.Of(options.Load(parsed)), parsed.GetValue(json));
            return ExitCode.Done;
        });
        return command;
    }
}
