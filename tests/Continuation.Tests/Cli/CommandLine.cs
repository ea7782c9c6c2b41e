using System.Globalization;
using Continuation.Cli;
using Continuation.Cli.Reproduction;

namespace Continuation.Tests.Cli;

/// <summary>Runs the command-line tool in this process.</summary>
internal static class CommandLine
{
    public static (int Code, string Output, string Error) Run(string[] words, CancellationToken cancellation = default)
    {
        using StringWriter output = new(CultureInfo.InvariantCulture), error = new(CultureInfo.InvariantCulture);
        return (Program.Run(words, output, error, cancellation), output.ToString(), error.ToString());
    }

    /// <summary>Runs what is typed after "continuation". Single quotes keep words together.</summary>
    public static (int Code, string Output, string Error) Run(string line) => Run(new Recipe(line).Words);
}
