using System.IO.Compression;
using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>Checks that every strip or tile of a TIFF page lies in the file, and is large enough for its pixels.</summary>
internal static class TiffIntegrity
{
    private const int Uncompressed = 1, LzwCodes = 5, Deflate = 8, OldDeflate = 32946, PackBits = 32773, YCbCr = 6;

    public static void Check(TiffDirectory tiff)
    {
        long width = tiff.Get(TiffTag.Width), height = tiff.Get(TiffTag.Height);
        StoredPicture.RequireSize(width, height);
        bool tiled = tiff.Count(TiffTag.TileOffsets) > 0;
        long partWidth = tiled ? tiff.Get(TiffTag.TileWidth) : width;
        long partHeight = tiled ? tiff.Get(TiffTag.TileHeight) : tiff.RowsPerStrip;
        long samples = tiff.Get(TiffTag.SamplesPerPixel, 1), bits = tiff.Get(TiffTag.BitsPerSample, 1);
        if (partWidth is < 1 or > 1 << 26 || partHeight is < 1 or > 1 << 26 || samples is < 1 or > 64 || bits is < 1 or > 64)
        {
            throw new InvalidDataException("It is a TIFF whose tiles, channels or depth are out of all proportion. Save it again.");
        }

        long planes = tiff.Get(TiffTag.Planar) == 2 ? samples : 1, rowBytes = ((partWidth * (samples / planes) * bits) + 7) / 8;
        long down = (height + partHeight - 1) / partHeight, count = planes * down * ((width + partWidth - 1) / partWidth);
        (TiffTag offsets, TiffTag sizes) = tiled ? (TiffTag.TileOffsets, TiffTag.TileBytes) : (TiffTag.StripOffsets, TiffTag.StripBytes);
        if (tiff.Count(offsets) < count)
        {
            throw TooFewPixels();
        }

        // Subsampled chroma, and bits in reverse order, are left to the decoder.
        long compression = tiff.Get(TiffTag.Photometric) == YCbCr || tiff.Get(TiffTag.FillOrder) == 2
            ? 0
            : tiff.Get(TiffTag.Compression, 1);
        for (long i = 0; i < count; i++)
        {
            long at = tiff.Get(offsets, index: i), length = Part(tiff.File, at, tiff.Get(sizes, tiff.File.Length - at, i)).Length;
            long needed = rowBytes * (tiled ? partHeight : Math.Min(partHeight, height - (i % down * partHeight)));

            // A false width or height shows in the last part, so only that one is unpacked. The others are held to what they could hold.
            long held = i == count - 1
                ? Unpacked(tiff.File, (int)at, (int)length, compression, needed)
                : length * GreatestRatio(compression);
            if (GreatestRatio(compression) > 0 && held < needed)
            {
                throw TooFewPixels();
            }
        }
    }

    private static int GreatestRatio(long compression) =>
        compression switch { Uncompressed => 1, PackBits => 64, Deflate or OldDeflate => DeflateRatio, LzwCodes => 4096, _ => 0 };

    private static long Unpacked(byte[] file, int at, int length, long compression, long needed)
    {
        ReadOnlySpan<byte> data = file.AsSpan(at, length);
        return compression switch
        {
            // Files from before TIFF 6 pack their codes as GIF does.
            LzwCodes => Lzw.DecodedLength(data, 8, tiff: data is not [0, var second, ..] || (second & 1) == 0),
            Deflate or OldDeflate => Inflated(new MemoryStream(file, at, length), needed),
            PackBits => UnpackedRuns(data),
            _ => length,
        };
    }

    private static long Inflated(Stream data, long needed)
    {
        using var inflater = new ZLibStream(data, CompressionMode.Decompress);
        var block = new byte[1 << 14];
        long total = 0;
        try
        {
            for (int read; total < needed && (read = inflater.Read(block)) > 0;)
            {
                total += read;
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw TooFewPixels();
        }

        return total;
    }

    private static long UnpackedRuns(ReadOnlySpan<byte> data)
    {
        long total = 0;
        for (int at = 0; at < data.Length - 1;)
        {
            int code = (sbyte)data[at++];
            int stored = code >= 0 ? Math.Min(code + 1, data.Length - at) : code == sbyte.MinValue ? 0 : 1;
            total += code >= 0 ? stored : stored * (1 - code);
            at += stored;
        }

        return total;
    }
}
