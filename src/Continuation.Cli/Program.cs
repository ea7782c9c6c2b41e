using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using System.Text;
using Continuation.Models;

namespace Continuation.Cli;

/// <summary>Dispatches to a command, and turns bad input and interruption into messages and exit codes.</summary>
internal static class Program
{
    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        var root = new RootCommand("From an ODE model to its bifurcation diagram in one command.")
        {
            DiagramCommand.Create(),
            CheckCommand.Create(),
            PlotCommand.Create(),
            ExportCommand.Create(),
            ModelsCommand.Create(),
            EquilibriaCommand.Create(),
            PhaseCommand.Create(),
            ReproduceCommand.Create(),
            SimulateCommand.Create(),
            ThresholdCommand.Create(),
            SweepCommand.Create(),
            MergeCommand.Create(),
        };

        // Response files are off, so that a path may start with '@'.
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var configuration = new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
                throw new InputException(Misuse(parsed));
            return parsed.InvokeAsync(configuration, cancellation).GetAwaiter().GetResult();
        }
        catch (Exception problem) when (problem is InputException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {problem.Message}");
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            error.WriteLine("Interrupted.");
            return ExitCode.Interrupted;
        }
    }

    private static int Main(string[] args)
    {
        // Probing for native providers takes longer than a small diagram.
        MathNet.Numerics.Control.UseManaged();
        if (OperatingSystem.IsWindows() || Console.OutputEncoding.CodePage != Encoding.UTF8.CodePage)
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        using var interruption = new CancellationTokenSource();
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        return Run(args, Console.Out, Console.Error, interruption.Token);

        // The first signal lets the command write what it has; a second ends the process at once.
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !interruption.IsCancellationRequested;
            interruption.Cancel();
        }
    }

    private static string Misuse(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See 'continuation {(command is RootCommand ? "" : command.Name + " ")}--help'.";

        // A misspelt option before MODEL is taken for it, so look at every token.
        string? stray = parsed.Tokens.FirstOrDefault(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))?.Value
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        if (stray is null)
            return $"{Names.Printable(parsed.Errors[0].Message)} {help}";
        string kind = stray.StartsWith('-') ? "Unknown option" : command is RootCommand ? "Unknown command" : "Unexpected argument";
        IEnumerable<string> known = command.Subcommands.Select(child => child.Name).Concat(command.Options.Select(option => option.Name));
        return $"{kind} {Names.Quote(stray)}.{Names.Suggest(stray, known)} {help}";
    }
}
