using System.Diagnostics;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>Shows how far a long run has come: one line rewritten in place on a terminal, an occasional new line in a log. Short runs show nothing.</summary>
internal sealed class ProgressLine(TextWriter error, string unit = "rows") : IProgress<DiagramProgress>, IProgress<SweepProgress>, IDisposable
{
    private const double QuietSeconds = 1, TerminalSeconds = 0.1, LogSeconds = 5;
    private const string EraseLine = "\r\e[K";

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private double due = QuietSeconds;
    private bool showing, sweeping;

    public void Report(DiagramProgress value) => Show(value.Activity, value.Points);

    public void Report(SweepProgress value)
    {
        // The first report comes before any work, and so counts the rows of earlier runs.
        if (!sweeping && value.Done > 0)
            error.WriteLine($"Resuming: {value.Done} of {value.Total} {unit} are already done.");
        else if (sweeping)
            Show($"{value.Done} of {value.Total} {unit}", value.Points);
        sweeping = true;
    }

    public void Dispose()
    {
        if (showing)
            error.Write(EraseLine);
    }

    private void Show(string activity, int points)
    {
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        lock (gate)
        {
            if (seconds < due)
                return;
            showing = error is TolerantWriter { IsTerminalError: true };
            due = seconds + (showing ? TerminalSeconds : LogSeconds);
            string line = FormattableString.Invariant($"{seconds:F0} s, {points} points: {activity}");
            error.Write(showing ? EraseLine + line : line + Environment.NewLine);
        }
    }
}
