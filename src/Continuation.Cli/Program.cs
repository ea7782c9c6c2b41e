using System.CommandLine;
using System.Runtime.InteropServices;

namespace Continuation.Cli;

/// <summary>Dispatches to a command, and turns bad input and interruption into messages and exit codes.</summary>
internal static class Program
{
    private const string Description = "From an ODE model to its bifurcation diagram in one command. Try: continuation diagram morris-lecar";

    private static Command[] Subcommands =>
    [
        TimeLimit.AddTo(DiagramCommand.Create()),
        ExploreCommand.Create(),
        TimeLimit.AddTo(PlotCommand.Create()),
        TimeLimit.AddTo(ExportCommand.Create()),
        TimeLimit.AddTo(SimulateCommand.Create()),
        TimeLimit.AddTo(EquilibriaCommand.Create()),
        TimeLimit.AddTo(PhaseCommand.Create()),
        TimeLimit.AddTo(PrcCommand.Create()),
        TimeLimit.AddTo(ThresholdCommand.Create()),
        TimeLimit.AddTo(StudyCommands.Dissect()),
        TimeLimit.AddTo(StudyCommands.Sensitivities()),
        TimeLimit.AddTo(StudyCommands.Screen()),
        CheckCommand.Create(),
        ConvertCommand.Create(),
        ModelsCommand.Create(),
        TimeLimit.AddTo(SweepCommand.Create()),
        TimeLimit.AddTo(ScanCommand.Create()),
        MergeCommand.Create(),
        TimeLimit.AddTo(ReproduceCommand.Create()),
    ];

    public static RootCommand Commands() => WithSubcommands(new RootCommand(Description));

    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        using TolerantWriter results = new(output), messages = new(error);
        int code = Dispatch(args, results, messages, cancellation);
        if (results.Failure is not { } cause)
            return code;
        messages.WriteLine($"error: Cannot write to standard output: {cause}");
        return ExitCode.BadInput;
    }

    private static int Dispatch(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        ParseResult parsed = Parse(args.Length == 0 ? ["--help"] : args);
        var configuration =
            new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
                throw new InputException(UsageError.Explain(parsed));
            return Invoke(parsed, configuration, cancellation);
        }
        catch (Exception problem) when (problem is InputException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {problem.Message}");
            return ExitCode.BadInput;
        }
        catch (OutOfMemoryException)
        {
            error.WriteLine("error: The work does not fit in memory. Leave the cycles out with --no-cycles, or use a smaller model.");
            return ExitCode.Failed;
        }
    }

    private static int Invoke(ParseResult parsed, InvocationConfiguration configuration, CancellationToken interruption)
    {
        // Help is given even if the rest of the line does not parse.
        using TimeLimit? limit = parsed.Action == parsed.CommandResult.Command.Action ? TimeLimit.Start(parsed, interruption) : null;
        CancellationToken cancellation = limit?.Token ?? interruption;
        try
        {
            int code = parsed.InvokeAsync(configuration, cancellation).GetAwaiter().GetResult();
            if (code == ExitCode.Interrupted && limit is { IsReached: true })
                configuration.Error.WriteLine(limit.Message);
            return code;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            configuration.Error.WriteLine(limit is { IsReached: true } ? limit.Message : "Interrupted.");
            return ExitCode.Interrupted;
        }
    }

    private static T WithSubcommands<T>(T root)
        where T : Command
    {
        foreach (Command command in Subcommands)
            root.Subcommands.Add(command);
        return root;
    }

    private static ParseResult Parse(string[] args)
    {
        // Response files are off, so that a path may start with '@'.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };

        // The parser's own options, help and version, load their texts by reflection: a sixth of start-up. A correct line needs neither.
        bool plain = !Array.Exists(args, word => word is "--help" or "-h" or "-?" or "/h" or "/?" or "--version" or ['[', ..]);
        return plain && WithSubcommands(new Command("continuation")).Parse(args, configuration) is { Errors.Count: 0 } parsed
            ? parsed
            : Commands().Parse(args, configuration);
    }

    private static int Main(string[] args)
    {
        HugePages.Request();

        // Probing for native providers takes longer than a small diagram.
        MathNet.Numerics.Control.UseManaged();
        (TextWriter output, TextWriter error) = StandardStreams.Open();

        using var interruption = new CancellationTokenSource();
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        return Run(args, output, error, interruption.Token);

        // The first signal lets the command write what it has; a second ends the process at once. So does one that comes before there is anything.
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !interruption.IsCancellationRequested && !ModelOptions.IsReading;
            interruption.Cancel();
        }
    }
}
