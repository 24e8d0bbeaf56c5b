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
}
