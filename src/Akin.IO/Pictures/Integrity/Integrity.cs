using System.Buffers.Binary;

namespace Akin.IO;

/// <summary>
/// Finds out whether a file holds all the pixels that its header promises. The decoders fill in what is missing, as a viewer should,
/// but a match against made-up pixels is a wrong answer. The checks also run before a false header can claim memory.
/// </summary>
internal static class Integrity
{
    /// <summary>The most bytes that one byte of deflate data can stand for.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>Checks a file, and returns it without any bytes after the picture's end that would trouble a decoder.</summary>
    public static ReadOnlySpan<byte> Check(byte[] file, PictureFormat format)
    {
        switch (format)
        {
            case PictureFormat.Png: return file.AsSpan(0, CheckPng(file));
            case PictureFormat.WebP: return Part(file, 0, 8 + Number(file, 4, 4));
            case PictureFormat.Jpeg: JpegIntegrity.Check(file); break;
            case PictureFormat.Gif: CheckGif(file); break;
            case PictureFormat.Bmp: BmpHeader.Of(file)?.Check(file); break;
            case PictureFormat.Tiff: TiffIntegrity.Check(new TiffDirectory(file)); break;
        }

        return file;
    }

    public static InvalidDataException TooFewPixels() =>
        new("It is damaged: its data do not fill the size that its header promises. Copy or save it again.");

    /// <summary>Some decoders stop short of our own limit, and would call a larger file damaged.</summary>
    public static void RequireDecodable(string format, long width, long height, int maxPixels)
    {
        if (width * height > maxPixels)
        {
            throw new InvalidDataException(
                $"Its size is {width} x {height}, past the limit of {maxPixels} pixels for a {format}. Convert it to PNG.");
        }
    }

    /// <summary>Bytes that must be there.</summary>
    public static ReadOnlySpan<byte> Part(ReadOnlySpan<byte> file, long at, long length) =>
        at >= 0 && length >= 0 && at <= file.Length - length ? file.Slice((int)at, (int)length) : throw InputFile.CutOff();

    /// <summary>An unsigned number of 1, 2, 4 or 8 bytes that must be there.</summary>
    public static long Number(ReadOnlySpan<byte> file, long at, int bytes, bool bigEndian = false)
    {
        Span<byte> padded = stackalloc byte[8];
        padded.Clear();
        Part(file, at, bytes).CopyTo(bigEndian ? padded[^bytes..] : padded);
        return bigEndian ? BinaryPrimitives.ReadInt64BigEndian(padded) : BinaryPrimitives.ReadInt64LittleEndian(padded);
    }

    private static int CheckPng(ReadOnlySpan<byte> file)
    {
        if (!Part(file, 0, 16).SequenceEqual<byte>([0x89, .. "PNG\r\n\x1A\n\0\0\0\rIHDR"u8]))
        {
            throw new InvalidDataException("It is a PNG with a damaged start, as after a transfer in text mode. Copy it again.");
        }

        long width = Number(file, 16, 4, bigEndian: true), height = Number(file, 20, 4, bigEndian: true), at = 8, data = 0;
        StoredPicture.RequireSize(width, height);
        long bits = Number(file, 24, 1) * Number(file, 25, 1) switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };
        for (bool ended = false; !ended;)
        {
            ReadOnlySpan<byte> chunk = Part(file, at, 12 + Number(file, at, 4, bigEndian: true));
            data += chunk[4..].StartsWith("IDAT"u8) ? chunk.Length : 0;
            ended = chunk[4..].StartsWith("IEND"u8);
            at += chunk.Length;
        }

        return data * DeflateRatio >= width * height * bits / 8 ? (int)at : throw TooFewPixels();
    }

    /// <summary>Only the first frame is read, so only it must be whole.</summary>
    private static void CheckGif(ReadOnlySpan<byte> file)
    {
        const byte Extension = 0x21, Frame = 0x2C;
        static int PaletteBytes(long flags) => (flags & 0x80) == 0 ? 0 : 6 << (int)(flags & 7);

        RequireDecodable("GIF", Number(file, 6, 2), Number(file, 8, 2), 1 << 26);
        long at = 13 + PaletteBytes(Number(file, 10, 1));
        while (Number(file, at, 1) == Extension)
        {
            at = CopyBlocks(file, at + 2, Stream.Null);
        }

        if (file[(int)at] != Frame)
        {
            throw TooFewPixels();
        }

        long pixels = Number(file, at + 5, 2) * Number(file, at + 7, 2);
        at += 10 + PaletteBytes(Number(file, at + 9, 1));
        using var codes = new MemoryStream();
        CopyBlocks(file, at + 1, codes);
        if (Lzw.DecodedLength(codes.GetBuffer().AsSpan(0, (int)codes.Length), file[(int)at], tiff: false) < pixels)
        {
            throw TooFewPixels();
        }
    }

    private static long CopyBlocks(ReadOnlySpan<byte> file, long at, Stream target)
    {
        for (long length; (length = Number(file, at++, 1)) > 0; at += length)
        {
            target.Write(Part(file, at, length));
        }

        return at;
    }
}
