using System.CommandLine;

namespace Continuation.Cli;

/// <summary>Shorthands for building a command.</summary>
internal static class CommandExtensions
{
    public static void AddOptions(this Command command, params Option[] options)
    {
        foreach (Option option in options)
            command.Options.Add(option);
    }

    /// <summary>Sets the work, which gives the exit code. The parser hands a token only to an asynchronous action, so it is made one.</summary>
    public static void SetWork(this Command command, Func<ParseResult, CancellationToken, int> work) =>
        command.SetAction((parsed, cancellation) => Task.FromResult(work(parsed, cancellation)));
}
