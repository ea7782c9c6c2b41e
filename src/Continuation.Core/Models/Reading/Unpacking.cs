using System.Buffers.Binary;
using System.IO.Compression;

namespace Continuation.Models.Reading;

/// <summary>Decompresses in memory, and stops at a limit whatever size the data claims to have.</summary>
internal static class Unpacking
{
    private const int Chunk = 1 << 16;

    // A gzip stream ends with the checksum and the length of its content, of four bytes each.
    private const int TrailerLength = 8;

    private static ReadOnlySpan<byte> EndMark => "\0end of the data\0"u8;

    public static bool IsGzip(ReadOnlySpan<byte> bytes) => bytes is [0x1F, 0x8B, ..];

    public static bool IsZip(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>The start of a stream: all of it, or else more bytes than the limit.</summary>
    public static byte[] ReadPast(Stream stream, int limit)
    {
        using var content = new MemoryStream();
        byte[] chunk = new byte[Math.Min(Chunk, limit + 1)];
        while (content.Length <= limit && stream.Read(chunk) is > 0 and int count)
            content.Write(chunk, 0, count);
        return content.ToArray();
    }

    /// <summary>Null if the content is longer than the limit.</summary>
    /// <exception cref="InvalidDataException">The data is damaged or cut short.</exception>
    public static byte[]? Gunzip(ReadOnlySpan<byte> packed, int limit)
    {
        // GZipStream passes over a missing end in silence, but then never reaches a member that is added.
        using var marked = new MemoryStream([.. packed, .. Gzip(EndMark)]);
        using var stream = new GZipStream(marked, CompressionMode.Decompress);
        byte[] content = ReadPast(stream, limit + EndMark.Length);
        return content.Length > limit + EndMark.Length ? null
            : content.AsSpan().EndsWith(EndMark) ? content[..^EndMark.Length]
            : throw new InvalidDataException();
    }

    /// <summary>The CRC-32 that zip and gzip share.</summary>
    public static uint Checksum(ReadOnlySpan<byte> content) => content.IsEmpty
        ? 0
        : BinaryPrimitives.ReadUInt32LittleEndian(Gzip(content).AsSpan(^TrailerLength));

    private static byte[] Gzip(ReadOnlySpan<byte> content)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(content);
        return packed.ToArray();
    }
}
