using System.Text;

namespace Continuation.Cli;

/// <summary>Notes a failure to write and goes on, so that a full disk behind a log does not cost the result.</summary>
internal sealed class TolerantWriter : TextWriter
{
    private readonly TextWriter inner;

    public TolerantWriter(TextWriter inner)
        : base(inner.FormatProvider) => (this.inner, NewLine) = (inner, inner.NewLine);

    public override Encoding Encoding => inner.Encoding;

    /// <summary>Why the first text that was lost could not be written.</summary>
    public string? Failure { get; private set; }

    public bool IsTerminalError => inner == Console.Error && !Console.IsErrorRedirected;

    public override void Write(char value) => Try(() => inner.Write(value));

    public override void Write(char[] buffer, int index, int count) => Try(() => inner.Write(buffer, index, count));

    public override void Write(string? value) => Try(() => inner.Write(value));

    public override void WriteLine(string? value) => Try(() => inner.WriteLine(value));

    public override void Flush() => Try(inner.Flush);

    private void Try(Action write)
    {
        try
        {
            write();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // A closed stream is reported as one that may not be used, with the true cause inside.
            Failure ??= (problem.InnerException ?? problem).Message;
        }
    }
}
