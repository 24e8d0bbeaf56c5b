using System.Globalization;
using System.Text.Unicode;
using Akin.Motion;

namespace Akin.IO;

/// <summary>Block vectors as CSV. A frame's rows depend on nothing else, so the files of parts of a video can be joined.</summary>
internal static class MotionCsv
{
    public static ReadOnlySpan<byte> Header => "frame,x,y,width,height,dx,dy,cost\n"u8;

    public static void WriteRows(Stream stream, long frame, MotionField field)
    {
        Span<byte> line = stackalloc byte[256];
        for (int i = 0; i < field.Vectors.Count; i++)
        {
            MotionVector vector = field.Vectors[i];
            (int x, int y, int width, int height) = vector.Block;
            Utf8.TryWrite(line, CultureInfo.InvariantCulture, $"{frame},{x},{y},{width},{height}", out int length);
            length = Append(line, Append(line, Append(line, length, vector.Dx), vector.Dy), vector.Cost);
            line[length++] = (byte)'\n';
            stream.Write(line[..length]);
        }
    }

    // Most values are whole, and an integer is printed several times faster than the same double.
    private static int Append(Span<byte> line, int length, double value)
    {
        line[length++] = (byte)',';
        _ = value == (int)value
            ? ((int)value).TryFormat(line[length..], out int written, provider: CultureInfo.InvariantCulture)
            : value.TryFormat(line[length..], out written, provider: CultureInfo.InvariantCulture);
        return length + written;
    }
}
