using System.Text;
using System.Text.Unicode;

namespace Continuation.Models.Reading;

/// <summary>Reads a text file in whichever encoding an editor saved it, and also if it is gzipped.</summary>
internal static class TextFile
{
    private const int WesternCodePage = 1252;

    public static string Read(string path, string what = "a model", int limit = Limits.FileSize) =>
        Decode(Bytes(path, what, limit));

    public static byte[] Bytes(string path, string what, int limit)
    {
        try
        {
            if (Directory.Exists(path))
                throw new InputException($"'{Names.Printable(path)}' is a folder, not {what} file.");

            // A pipe has no length, so the limit applies to what is read.
            using FileStream file = File.OpenRead(path);
            byte[] bytes = Unpacking.ReadPast(file, limit);
            return bytes.Length > limit ? throw TooLarge(path, what, limit)
                : !Unpacking.IsGzip(bytes) ? bytes
                : Unpacking.Gunzip(bytes, limit) ?? throw TooLarge(path, what + ", once it is unpacked", limit);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"The gzipped file '{Names.Printable(path)}' is damaged or cut short.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new InputException($"Cannot read '{Names.Printable(path)}': {Names.Printable(error.Message)}", error);
        }
    }

    public static InputException TooLarge(string path, string what, int limit) =>
        new($"'{Names.Printable(path)}' is larger than the limit of {limit} bytes for {what}.");

    // Models are mostly ASCII, so UTF-16 without a byte-order mark shows in its zero bytes.
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!,
        };
        return encoding.GetString(bytes);
    }
}
