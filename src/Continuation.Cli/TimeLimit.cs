using System.CommandLine;
using static System.FormattableString;

namespace Continuation.Cli;

/// <summary>
/// --time-limit: cancels the token that Ctrl-C cancels, so a command has nothing to do but list the option.
/// </summary>
internal sealed class TimeLimit : IDisposable
{
    public const string Name = "--time-limit";

    // About 23 days. A thread cannot wait much longer at once.
    private const double MostSeconds = 2_000_000;

    private readonly double seconds;
    private readonly CancellationToken interruption;
    private readonly CancellationTokenSource stop;
    private readonly Thread? clock;

    private TimeLimit(double seconds, CancellationToken interruption)
    {
        (this.seconds, this.interruption) = (seconds, interruption);
        stop = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        int milliseconds = (int)(1000 * seconds);
        if (milliseconds == 0)
        {
            Expire();
            return;
        }

        // A timer would need a thread of the pool, and a sweep keeps them all busy.
        WaitHandle stopped = stop.Token.WaitHandle;
        clock = new(() =>
        {
            if (!stopped.WaitOne(milliseconds))
                Expire();
        });
        clock.Start();
    }

    /// <summary>Cancelled by the limit or by the interruption, whichever comes first.</summary>
    public CancellationToken Token => stop.Token;

    /// <summary>Whether the limit came before any interruption.</summary>
    public bool IsReached { get; private set; }

    public string Message => Invariant($"Stopped by the time limit of {seconds} s.");

    public static Command AddTo(Command command)
    {
        const string Description = "Stop after so many seconds, as Ctrl-C does.";
        command.Options.Add(new Option<string>(Name) { HelpName = "SECONDS", Description = Description });
        return command;
    }

    /// <summary>Starts the clock. Null if no limit is given.</summary>
    public static TimeLimit? Start(ParseResult parsed, CancellationToken interruption)
    {
        Option? option = parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == Name);
        if (option is not Option<string> limit || parsed.GetValue(limit) is not { } text)
            return null;
        double seconds = OptionValue.Number(text, $"{Name}, in seconds");
        if (seconds is > 0 and <= MostSeconds)
            return new(seconds, interruption);
        throw new InputException(
            Invariant($"{Name} takes more than 0 and at most {MostSeconds} seconds, not {Names.Quote(text)}. For no limit, leave it out."));
    }

    public void Dispose()
    {
        stop.Cancel();
        clock?.Join();
        stop.Dispose();
    }

    private void Expire()
    {
        IsReached = !interruption.IsCancellationRequested;
        stop.Cancel();
    }
}
