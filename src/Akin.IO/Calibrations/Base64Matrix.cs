using System.Buffers.Binary;

namespace Akin.IO;

/// <summary>A matrix as OpenCV's BASE64 flag saves it: 24 bytes that name the type, as "1d" does, and then little-endian numbers.</summary>
internal static class Base64Matrix
{
    private const int Header = 24, MaxLetters = 1024;

    /// <summary>The numbers, or null if the text is no small matrix of floats or doubles.</summary>
    public static double[]? Read(string text)
    {
        byte[] bytes = new byte[MaxLetters];
        if (text.Length > MaxLetters
            || !Convert.TryFromBase64String(text.Replace("$base64$", "", StringComparison.Ordinal), bytes, out int length)
            || length < Header || bytes is not [(byte)'1', (byte)'d' or (byte)'f', (byte)' ', ..])
        {
            return null;
        }

        int size = bytes[1] == 'd' ? sizeof(double) : sizeof(float);
        return [.. bytes[Header..length].Chunk(size).Where(number => number.Length == size).Select(number =>
            size == sizeof(double) ? BinaryPrimitives.ReadDoubleLittleEndian(number) : BinaryPrimitives.ReadSingleLittleEndian(number))];
    }
}
