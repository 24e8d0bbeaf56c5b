using System.Buffers.Binary;

namespace Akin.IO;

/// <summary>
/// Counts the frames of an AVI against its header. AVI has no times, so where chunks are lost FFmpeg closes the gap, and nothing shows.
/// </summary>
internal static class AviChunks
{
    private const int HeaderBytes = 8, ListBytes = 12, LengthField = 32, MaxStreams = 100;

    public static ContainerDamage Walk(Stream file)
    {
        List<long> promised = [];
        long[] chunks = new long[MaxStreams], packets = new long[MaxStreams];
        long[]? beforeBreak = null;
        bool isCut = false;
        Span<byte> header = stackalloc byte[HeaderBytes + LengthField + 4];
        for (long at = 0, retried = 0, length = file.Length; at + HeaderBytes <= length;)
        {
            file.Position = at;
            header.Clear();
            file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
            long size = BinaryPrimitives.ReadUInt32LittleEndian(header[4..]);
            if (header.StartsWith("RIFF"u8) || header.StartsWith("LIST"u8))
            {
                isCut |= size > length - at - HeaderBytes;
                at += ListBytes;
                continue;
            }

            // Some writers pad between chunks, or start one a byte early. Only the count tells that from a hole.
            int stream = VideoStreamOf(header);
            if (size > length - at - HeaderBytes || (stream < 0 && !IsOtherChunk(header)))
            {
                beforeBreak ??= [.. packets];
                at = NextVideoChunk(file, at == retried ? at + 1 : at - 1);
                retried = at;
                continue;
            }

            if (header.StartsWith("strh"u8) && promised.Count < MaxStreams)
            {
                promised.Add(header[HeaderBytes..].StartsWith("vids"u8) ? BinaryPrimitives.ReadUInt32LittleEndian(header[^4..]) : 0);
            }
            else if (stream >= 0)
            {
                // An empty chunk repeats the frame before, and is no packet.
                (chunks[stream], packets[stream]) = (chunks[stream] + 1, packets[stream] + Math.Min(1, size));
            }

            at += HeaderBytes + size + (size & 1);
        }

        // A writer that cannot seek leaves a length of 2^30 or more.
        return new ContainerDamage(false, Enumerable.Range(0, promised.Count)
            .Where(stream => (isCut || beforeBreak is not null) && chunks[stream] < promised[stream] && promised[stream] < 1 << 30)
            .ToDictionary(stream => stream, stream => (beforeBreak ?? packets)[stream]));
    }

    private static int VideoStreamOf(ReadOnlySpan<byte> name) =>
        name is [>= (byte)'0' and <= (byte)'9', >= (byte)'0' and <= (byte)'9', (byte)'d', (byte)'b' or (byte)'c', ..]
            ? (10 * (name[0] - '0')) + name[1] - '0'
            : -1;

    private static bool IsOtherChunk(ReadOnlySpan<byte> header) => !header[..4].ContainsAnyExceptInRange((byte)' ', (byte)'z');

    private static long NextVideoChunk(Stream file, long from)
    {
        file.Position = from;
        Span<byte> last = stackalloc byte[4];
        last.Clear();
        for (int next; VideoStreamOf(last) < 0; last[3] = (byte)next)
        {
            if ((next = file.ReadByte()) < 0)
            {
                return file.Length;
            }

            last[1..].CopyTo(last);
        }

        return file.Position - last.Length;
    }
}
