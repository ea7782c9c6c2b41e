using System.CommandLine;
using System.Net;
using Continuation.Cli.Explore;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>explore</c>: serves a page on which the diagram follows sliders, until Ctrl-C.</summary>
internal sealed class ExploreCommand
{
    private readonly Command command = new("explore", "Open a page on which the diagram follows a slider for each parameter.");
    private readonly ModelOptions modelOptions;
    private readonly DiagramArguments arguments;
    private readonly Option<int?> port = new("--port") { HelpName = "N", Description = "The port on 127.0.0.1. Any free one unless given, or if 0." };
    private readonly Option<bool> noOpen = new("--no-open") { Description = "Print the page's address, and do not open a browser." };

    private ExploreCommand()
    {
        (modelOptions, arguments) = (new(command), new(command));

        // The page says whether each diagram is complete, and there is no one result for an exit code to judge.
        command.Options.Remove(command.Options.Single(option => option.Name == "--strict"));
        command.AddOptions(port, noOpen);
        command.SetAction(RunAsync);
    }

    public static Command Create() => new ExploreCommand().command;

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int wanted = parsed.GetValue(port) ?? 0;
        if (wanted is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
            throw new InputException($"--port takes a number from 0 to {IPEndPoint.MaxPort}, not {wanted}.");

        TextWriter error = TextWriter.Synchronized(parsed.InvocationConfiguration.Error);
        await using PageServer server = await PageServer.StartAsync(ExplorerOf(parsed).Answer, wanted, error);
        Answer.Text(parsed, [server.Address.AbsoluteUri]);
        await parsed.InvocationConfiguration.Output.FlushAsync(CancellationToken.None);
        bool opened = !parsed.GetValue(noOpen) && Browser.TryOpen(server.Address);
        error.WriteLine($"{(opened ? "If no browser shows the page, open that address in one." : "Open that address in a browser.")} Ctrl-C ends the program.");

        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }

    private Explorer ExplorerOf(ParseResult parsed)
    {
        // The ranges need the model, which the explorer then takes over, so that it is read and its warnings are printed once.
        Model Load(ParseResult line) => arguments.Forced(line, modelOptions.Load(line));
        Model first = Load(parsed);
        var unused = new Queue<Model>([first]);
        var given = new GivenOptions(parsed, Load);
        return new(() => unused.TryDequeue(out Model? model) ? model : given.Reload(), new()
        {
            Ranges = arguments.HasRanges(parsed) ? arguments.Ranges(parsed, first) : [],
            Diagram = arguments.Options(parsed),
            WatchedFile = Names.Find(Model.BuiltInNames, given.Source) < 0 ? given.Source : null,
            Command = new EquivalentCommand(given).For,
            Notice = given.Notice,
        });
    }
}
