using System.Buffers.Binary;

namespace Akin.IO;

/// <summary>What a video's container shows of damage by its own sizes and counts. FFmpeg passes over most of that without a word.</summary>
/// <param name="IsCut">Whether the file ends before its content does.</param>
/// <param name="PacketsBeforeLoss">For each stream that has lost packets, how many it has before the place.</param>
internal sealed record ContainerDamage(bool IsCut, Dictionary<int, long> PacketsBeforeLoss)
{
    public static ContainerDamage Of(Stream file)
    {
        file.Position = 0;
        ReadOnlySpan<byte> start = file.Peek(4096);
        return start.StartsWith("RIFF"u8) && Has(start, 8, "AVI "u8) ? AviChunks.Walk(file) : new(EndsEarly(file, start), []);
    }

    private static bool EndsEarly(Stream file, ReadOnlySpan<byte> start) => start switch
    {
        [0x1A, 0x45, 0xDF, 0xA3, ..] => IsMatroskaCut(start, file.Length),
        [0x30, 0x26, 0xB2, 0x75, ..] => IsAsfCut(start, file.Length),
        _ when start.StartsWith("OggS"u8) => IsOggCut(file),
        _ when Has(start, 4, "ftyp"u8) || Has(start, 4, "moov"u8) || Has(start, 4, "styp"u8) => IsMp4Cut(file),
        _ => file.Length % TransportStream.StrideOf(start) > 0,
    };

    private static bool Has(ReadOnlySpan<byte> bytes, int at, ReadOnlySpan<byte> text) => bytes.Length > at && bytes[at..].StartsWith(text);

    /// <summary>The object of file properties has the file's size, unless it is marked as a broadcast.</summary>
    private static bool IsAsfCut(ReadOnlySpan<byte> start, long length) =>
        start.IndexOf((ReadOnlySpan<byte>)[0xA1, 0xDC, 0xAB, 0x8C, 0x47, 0xA9, 0xCF, 0x11]) is >= 0 and var at && at + 88 < start.Length
        && (start[at + 88] & 1) == 0 && Integrity.Number(start, at + 40, 8) > length;

    /// <summary>The last page is marked as the last, and a page takes under 64 KB.</summary>
    private static bool IsOggCut(Stream file)
    {
        const int LastPage = 4, HeaderBytes = 27;
        file.Position = Math.Max(0, file.Length - (1 << 16));
        ReadOnlySpan<byte> page = file.Peek(1 << 16);
        page = page[Math.Max(0, page.LastIndexOf("OggS\0"u8))..];
        int length = page.Length < HeaderBytes ? int.MaxValue : HeaderBytes + page[HeaderBytes - 1];
        foreach (byte segment in length <= page.Length ? page[HeaderBytes..length] : [])
        {
            length += segment;
        }

        return length > page.Length || (page[5] & LastPage) == 0;
    }

    /// <summary>One segment follows the header. The first 1 bit of a size says how long it is, and all ones means unknown.</summary>
    private static bool IsMatroskaCut(ReadOnlySpan<byte> start, long length)
    {
        long at = 0;
        for (int element = 0; element < 2; element++)
        {
            if (at + 12 > start.Length || start[(int)at + 4] == 0)
            {
                return false;
            }

            int bytes = byte.LeadingZeroCount(start[(int)at + 4]) + 1;
            long unknown = (1L << (7 * bytes)) - 1, size = Integrity.Number(start, at + 4, bytes, bigEndian: true) & unknown;
            at = size == unknown ? length : at + 4 + bytes + size;
        }

        return at > length;
    }

    /// <summary>Cameras put trailers of their own after the last box, so only the boxes that hold the video count.</summary>
    private static bool IsMp4Cut(Stream file)
    {
        Span<byte> box = stackalloc byte[16];
        bool isFragmented = false;
        for (long at = 0, size; at + box.Length <= file.Length; at += size)
        {
            file.Position = at;
            file.ReadExactly(box);
            size = BinaryPrimitives.ReadUInt32BigEndian(box) is var small and not 1 ? small : BinaryPrimitives.ReadInt64BigEndian(box[8..]);
            isFragmented |= Has(box, 4, "moof"u8);
            if (size < 8 || size > file.Length - at)
            {
                // A size of 0 means the rest of the file.
                return Has(box, 4, "mdat"u8) ? size != 0 : isFragmented || Has(box, 4, "moov"u8);
            }
        }

        return false;
    }
}
