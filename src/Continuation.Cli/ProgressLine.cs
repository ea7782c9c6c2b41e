using System.Diagnostics;

namespace Continuation.Cli;

/// <summary>Shows how far a long run has come: one line rewritten in place on a terminal, an occasional new line in a log. Short runs show nothing.</summary>
internal sealed class ProgressLine(TextWriter error) : IProgress<DiagramProgress>, IDisposable
{
    private const double QuietSeconds = 1, TerminalSeconds = 0.1, LogSeconds = 5;
    private const string EraseLine = "\r\e[K";

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private double due = QuietSeconds;
    private bool showing;

    public void Report(DiagramProgress value)
    {
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        lock (gate)
        {
            if (seconds < due)
                return;
            showing = error == Console.Error && !Console.IsErrorRedirected;
            due = seconds + (showing ? TerminalSeconds : LogSeconds);
            string line = FormattableString.Invariant($"{seconds:F0} s, {value.Points} points: {value.Activity}");
            error.Write(showing ? EraseLine + line : line + Environment.NewLine);
        }
    }

    public void Dispose()
    {
        if (showing)
            error.Write(EraseLine);
    }
}
