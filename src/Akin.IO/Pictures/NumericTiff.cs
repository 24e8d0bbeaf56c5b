using Akin.Imaging;

namespace Akin.IO;

/// <summary>
/// TIFF pages of plain numbers, as scientific programs use them. Doubles, signed and 32-bit integers become floats and keep their
/// values, like the same types in .npy.
/// </summary>
internal static class NumericTiff
{
    /// <summary>Whether the samples are of a type that has no agreed white.</summary>
    public static bool HoldsNumbers(TiffDirectory tiff) =>
        (KindOf(tiff), tiff.Get(TiffTag.BitsPerSample)) is ('i', 8 or 16 or 32 or 64) or ('u', 32 or 64) or ('f', 64);

    /// <summary>Reads every sample of a page that passed <see cref="TiffIntegrity"/>, as it is stored.</summary>
    public static Picture Read(TiffDirectory tiff, int page)
    {
        long bits = tiff.Get(TiffTag.BitsPerSample), channels = tiff.Get(TiffTag.SamplesPerPixel, 1);
        bool isPlain = tiff.Get(TiffTag.Compression, 1) == 1 && tiff.Get(TiffTag.FillOrder, 1) == 1 && tiff.Count(TiffTag.TileOffsets) == 0
            && (channels == 1 || tiff.Get(TiffTag.Planar) != 2) && tiff.Get(TiffTag.Predictor, 1) == 1;
        if ((KindOf(tiff), bits) is not (('i' or 'u', 8) or (_, 16 or 32 or 64)) || (bits == 64 && !isPlain))
        {
            throw new InvalidDataException(
                $"It is a TIFF with samples of {bits} bits, packed in a way that Akin does not read. Save it as floats or .npy.");
        }

        using var stream = new MemoryStream(isPlain ? tiff.File : Codecs.TiffSamples(tiff.File, page));
        bool isBigEndian = isPlain ? tiff.BigEndian : !BitConverter.IsLittleEndian;
        var samples = new NpyHeader(KindOf(tiff), (int)bits / 8, []) { BigEndian = isBigEndian };
        SampleType type = samples.Kind != 'u' || bits > 16 ? SampleType.Float32 : bits == 8 ? SampleType.UInt8 : SampleType.UInt16;
        int width = (int)tiff.Get(TiffTag.Width), height = (int)tiff.Get(TiffTag.Height);
        Picture picture = Picture.Allocate(width, height, StoredPicture.LayoutOf((int)channels), type);
        for (int y = 0; y < picture.Height; y++)
        {
            if (isPlain && y % tiff.RowsPerStrip == 0)
            {
                stream.Position = tiff.Get(TiffTag.StripOffsets, index: y / tiff.RowsPerStrip);
            }

            switch (type)
            {
                case SampleType.UInt8: Npy.ReadNext(stream, samples, picture.WritableRow<byte>(y)); break;
                case SampleType.UInt16: Npy.ReadNext(stream, samples, picture.WritableRow<ushort>(y)); break;
                default: Npy.ReadNext(stream, samples, picture.WritableRow<float>(y)); break;
            }
        }

        return picture;
    }

    /// <summary>Writes a float picture in a stored layout as one strip, which needs no buffer and no predictor in the reader.</summary>
    public static void Write(Stream stream, Picture picture)
    {
        const ushort Short = 3, Long = 4;
        const int BitsAt = 8, FormatsAt = 16, DirectoryAt = 24, PixelsAt = 256;
        long bytes = (long)picture.RowBytes(0).Length * picture.Height;
        if (bytes > Array.MaxLength - PixelsAt)
        {
            throw new ArgumentException($"A TIFF of {picture.SizeText} floats would pass 2 GB. Use .pfm or .npy.");
        }

        // Up to two shorts stand in their entry, and more at an offset.
        int channels = picture.Channels;
        long EachChannel(int value, int at) => channels > 2 ? at : channels == 2 ? value * 0x10001 : value;
        (TiffTag Tag, ushort Type, int Count, long Value)[] entries =
        [
            (TiffTag.Width, Long, 1, picture.Width),
            (TiffTag.Height, Long, 1, picture.Height),
            (TiffTag.BitsPerSample, Short, channels, EachChannel(32, BitsAt)),
            (TiffTag.Compression, Short, 1, 1),
            (TiffTag.Photometric, Short, 1, picture.IsColor ? 2 : 1),
            (TiffTag.StripOffsets, Long, 1, PixelsAt),
            (TiffTag.SamplesPerPixel, Short, 1, channels),
            (TiffTag.RowsPerStrip, Long, 1, picture.Height),
            (TiffTag.StripBytes, Long, 1, bytes),
            (TiffTag.Planar, Short, 1, 1),
            (TiffTag.ExtraSamples, Short, picture.HasAlpha ? 1 : 0, 2),
            (TiffTag.SampleFormat, Short, channels, EachChannel(3, FormatsAt)),
        ];
        entries = Array.FindAll(entries, entry => entry.Count > 0);

        var header = new byte[PixelsAt];
        using (var writer = new BinaryWriter(new MemoryStream(header)))
        {
            writer.Write([.. "II*\0"u8, DirectoryAt, 0, 0, 0, 32, 0, 32, 0, 32, 0, 32, 0, 3, 0, 3, 0, 3, 0, 3, 0]);
            writer.Write((ushort)entries.Length);
            foreach ((TiffTag tag, ushort type, int count, long value) in entries)
            {
                writer.Write((ushort)tag);
                writer.Write(type);
                writer.Write(count);
                writer.Write((uint)value);
            }
        }

        stream.Write(header);
        var row = new byte[picture.RowBytes(0).Length];
        for (int y = 0; y < picture.Height; y++)
        {
            picture.RowBytes(y).CopyTo(row);
            ByteOrder.Convert(row, sizeof(float), bigEndian: false);
            stream.Write(row);
        }
    }

    private static char KindOf(TiffDirectory tiff) => tiff.Get(TiffTag.SampleFormat) switch { 2 => 'i', 3 => 'f', _ => 'u' };
}
