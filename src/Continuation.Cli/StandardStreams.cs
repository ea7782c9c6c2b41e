using System.Text;

namespace Continuation.Cli;

/// <summary>Standard output and error, able to carry any character. The console's settings stay as they are.</summary>
internal static class StandardStreams
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public static (TextWriter Output, TextWriter Error) Open()
    {
        Encoding encoding = ForConsole(OperatingSystem.IsWindows());
        if (Console.OutputEncoding.CodePage != encoding.CodePage)
            Console.OutputEncoding = encoding;
        return (
            Console.IsOutputRedirected ? ForFile(Console.OpenStandardOutput()) : Console.Out,
            Console.IsErrorRedirected ? ForFile(Console.OpenStandardError()) : Console.Error);
    }

    /// <summary>
    /// On Windows, .NET selects any encoding but UTF-16 by setting the console's code page, which outlives the
    /// process. UTF-16 goes through the console's wide functions, so there is nothing to restore, even after a kill.
    /// </summary>
    public static Encoding ForConsole(bool isWindows) =>
        isWindows ? new UnicodeEncoding(bigEndian: false, byteOrderMark: false) : Utf8;

    /// <summary>A file or a pipe gets UTF-8 on every system.</summary>
    public static TextWriter ForFile(Stream stream) =>
        TextWriter.Synchronized(new StreamWriter(stream, Utf8) { AutoFlush = true });
}
