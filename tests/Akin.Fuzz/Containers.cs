using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace Akin.Fuzz;

/// <summary>Puts files together field by field, for the kinds that no encoder at hand writes.</summary>
internal static class Containers
{
    public static byte[] BigEndian(params int[] words) => [.. words.SelectMany(word => LittleEndian(word).Reverse())];

    public static byte[] LittleEndian(params int[] words) =>
        [.. from word in words from n in Enumerable.Range(0, 4) select (byte)(word >> (8 * n))];

    public static byte[] Zlib(byte[] bytes) => Seeds.Written(stream =>
    {
        using var zlib = new ZLibStream(stream, CompressionLevel.Optimal, leaveOpen: true);
        zlib.Write(bytes);
    });

    public static byte[] Chunk(string name, byte[] data)
    {
        byte[] body = [.. Encoding.ASCII.GetBytes(name), .. data];
        return [.. BigEndian(data.Length), .. body, .. BigEndian((int)Crc32.HashToUInt32(body))];
    }

    public static byte[] Chunks(params (string Name, byte[] Data)[] chunks) =>
        [0x89, .. "PNG\r\n\x1A\n"u8, .. chunks.SelectMany(chunk => Chunk(chunk.Name, chunk.Data)), .. Chunk("IEND", [])];

    public static (string, byte[]) Header((int Width, int Height, byte Depth, byte ColorType, byte Interlace) form) =>
        ("IHDR", [.. BigEndian(form.Width, form.Height), form.Depth, form.ColorType, 0, 0, form.Interlace]);

    /// <summary>A PNG of the given rows, each with its filter byte.</summary>
    public static byte[] Png((int, int, byte, byte, byte) form, byte[] rows, params (string, byte[])[] chunks) =>
        Chunks([Header(form), .. chunks, ("IDAT", Zlib(rows))]);

    /// <summary>Puts chunks after a PNG's header.</summary>
    public static byte[] With(byte[] png, params (string Name, byte[] Data)[] chunks) =>
        [.. png[..33], .. chunks.SelectMany(chunk => Chunk(chunk.Name, chunk.Data)), .. png[33..]];

    /// <summary>Mends the checksums of a PNG, without which a fuzzer would never get past them.</summary>
    public static Stream WithRightChecksums(Stream stream)
    {
        byte[] png = Seeds.Written(stream.CopyTo);
        for (long at = 8, length; at + 12 <= png.Length; at += 12 + length)
        {
            length = BinaryPrimitives.ReadUInt32BigEndian(png.AsSpan((int)at));
            if (at + 12 + length <= png.Length)
            {
                BigEndian((int)Crc32.HashToUInt32(png.AsSpan((int)at + 4, 4 + (int)length))).CopyTo(png, at + 8 + length);
            }
        }

        return new MemoryStream(png);
    }

    public static byte[] Exif(int orientation) =>
        [.. "II*\0"u8, .. LittleEndian(8), 1, 0, .. LittleEndian(274 | (3 << 16), 1, orientation, 0)];

    /// <summary>A TIFF of one strip, whose fields are all shorts.</summary>
    public static byte[] Tiff(int width, int height, byte[] strip, params (int Tag, int[] Values)[] fields)
    {
        List<byte> data = [.. strip], entries = [];
        fields = [(256, [width]), (257, [height]), (273, [8]), (279, [strip.Length]), .. fields];
        foreach ((int tag, int[] values) in fields.OrderBy(field => field.Tag))
        {
            byte[] shorts = [.. values.SelectMany(value => LittleEndian(value)[..2])];
            entries.AddRange(LittleEndian(tag | (3 << 16), values.Length));
            entries.AddRange(shorts.Length <= 4 ? [.. shorts, .. new byte[4 - shorts.Length]] : LittleEndian(8 + data.Count));
            data.AddRange(shorts.Length <= 4 ? [] : shorts);
        }

        return [.. "II*\0"u8, .. LittleEndian(8 + data.Count), .. data, (byte)fields.Length, 0, .. entries, 0, 0, 0, 0];
    }

    /// <summary>Two JPEGs under a multi-picture index that gives the second a type.</summary>
    public static byte[] Mpo(int type, params byte[][] jpegs)
    {
        const int SegmentBytes = 66, IndexStart = 10;
        int first = jpegs[0].Length + SegmentBytes;
        return
        [
            0xFF, 0xD8, 0xFF, 0xE2, 0, SegmentBytes - 2, .. "MPF\0II*\0"u8, .. LittleEndian(8), 1, 0,
            .. LittleEndian(0xB002 | (7 << 16), 32, 26, 0, 0x030000, first, 0, 0, type, jpegs[1].Length, first - IndexStart, 0),
            .. jpegs[0][2..], .. jpegs[1],
        ];
    }
}
