using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>
/// Writes PNG in bands that are deflated side by side. A band that ends with a flush stops on a byte, and refers to nothing before it,
/// so the bands join into one ordinary zlib stream. Their height depends only on the picture, and so do the bytes of the file.
/// </summary>
internal static class PngEncoder
{
    private const int BandBytes = 1 << 18, BandsPerThread = 16;

    // The usual level 6 takes up to four times as long, for files that are 2% to 8% smaller.
    private static readonly ZLibCompressionOptions Options = new() { CompressionLevel = 3 };

    /// <summary>Writes a picture in one of the four stored layouts, at 8 or 16 bits.</summary>
    public static void Write(Stream stream, Picture picture, PixelLayout layout, SampleType type, Work work)
    {
        Span<byte> header = stackalloc byte[13];
        header.Clear();
        BinaryPrimitives.WriteInt32BigEndian(header, picture.Width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], picture.Height);
        header[8] = (byte)(8 * type.Bytes());
        header[9] = layout switch { PixelLayout.Gray => 0, PixelLayout.Rgb => 2, PixelLayout.GrayAlpha => 4, _ => 6 };
        stream.Write([0x89, .. "PNG\r\n\u001A\n"u8]);
        WriteChunk(stream, "IHDR"u8, header);

        // Only so many bands wait in memory at once.
        int height = Math.Max(1, BandBytes / (picture.Width * layout.Channels() * type.Bytes()));
        int count = ((picture.Height - 1) / height) + 1;
        var bands = new Band[Math.Min(count, (long)BandsPerThread * work.Threads)];
        uint adler = 1;
        for (int first = 0; first < count; first += bands.Length)
        {
            int wave = Math.Min(bands.Length, count - first);
            work.For(wave, i =>
            {
                int top = (first + i) * height;
                bands[i] = Deflate(picture, layout, type, top, Math.Min(picture.Height, top + height));
            });
            foreach (Band band in bands.AsSpan(0, wave))
            {
                WriteChunk(stream, "IDAT"u8, band.Deflated);
                adler = Adler32.Join(adler, band.Adler, band.RawLength);
            }
        }

        // An empty last block, and the checksum of all bands.
        Span<byte> end = [3, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(end[2..], adler);
        WriteChunk(stream, "IDAT"u8, end);
        WriteChunk(stream, "IEND"u8, []);
    }

    private static Band Deflate(Picture picture, PixelLayout layout, SampleType type, int top, int bottom)
    {
        using Scratch<byte> rows = PngRows.Filter(picture, layout, type, top, bottom);
        var output = new MemoryStream((int)(rows.Length / 2));
        int end;
        using (var zlib = new ZLibStream(output, Options, leaveOpen: true))
        {
            zlib.Write(rows.Span);
            zlib.Flush();
            end = (int)output.Length;
        }

        // Only the first band keeps zlib's header. Of its trailer, the checksum is of use.
        byte[] bytes = output.GetBuffer();
        int start = top == 0 ? 0 : 2;
        uint adler = BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan((int)output.Length - 4));
        return new Band(new ArraySegment<byte>(bytes, start, end - start), adler, rows.Length);
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> name, ReadOnlySpan<byte> data)
    {
        var crc = new Crc32();
        crc.Append(name);
        crc.Append(data);
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        stream.Write(number);
        stream.Write(name);
        stream.Write(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, crc.GetCurrentHashAsUInt32());
        stream.Write(number);
    }

    private readonly record struct Band(ArraySegment<byte> Deflated, uint Adler, long RawLength);
}
