namespace Continuation.Reporting.Sweeps;

/// <summary>Text under a first line with its checksum. A rename is atomic, but a power cut or a broken copy can still leave part of a file.</summary>
internal static class Checksummed
{
    public static string Wrap(string body) => $"checksum {Manifest.Digest([body])}\n{body}";

    /// <summary>Undoes what a copy through Windows, git or an editor does to the ends of lines and of the file.</summary>
    public static string AsWritten(string text) => text.Replace("\r\n", "\n", StringComparison.Ordinal).TrimEnd('\n') + "\n";

    /// <summary>The text that was wrapped, or null if it is not whole.</summary>
    public static string? Unwrap(string text) => text.Split('\n', 2) is [_, var body] && Wrap(body) == text ? body : null;

    /// <summary>The same for the text of a file.</summary>
    public static string? Read(string path) => Unwrap(AsWritten(File.ReadAllText(path)));
}
