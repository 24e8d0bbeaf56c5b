using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Akin.Motion;

namespace Akin.IO;

/// <summary>Block motion as CSV. A frame's rows depend on nothing else, so the files of parts of a video can be joined.</summary>
public static class MotionCsv
{
    /// <summary>Writes the vectors of one pair of frames to a file, which appears whole or not at all.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(string path, MotionField field)
    {
        ArgumentNullException.ThrowIfNull(field);
        using var file = new AtomicFile(path);
        WriteVectors(file, field);
        file.Commit();
    }

    /// <summary>
    /// Writes a row of <c>frame,x,y,width,height,dx,dy,cost</c> for each block. A time adds the column <c>time</c>, in seconds.
    /// For a video, ask for the header with its first pair only.
    /// </summary>
    public static void WriteVectors(Stream stream, MotionField field, long frame = 0, TimeSpan? time = null, bool withHeader = true)
    {
        byte[] end = Begin(stream, field, withHeader ? "frame,x,y,width,height,dx,dy,cost" : null, time);
        Span<byte> line = stackalloc byte[256];
        for (int i = 0; i < field.Vectors.Count; i++)
        {
            MotionVector vector = field.Vectors[i];
            (int x, int y, int width, int height) = vector.Block;
            Utf8.TryWrite(line, CultureInfo.InvariantCulture, $"{frame},{x},{y},{width},{height}", out int length);
            length = Append(line, Append(line, Append(line, length, vector.Dx), vector.Dy), vector.Cost);
            end.CopyTo(line[length..]);
            stream.Write(line[..(length + end.Length)]);
        }
    }

    /// <summary>
    /// The same for one row of <c>frame,dx,dy,angle,scale,cut</c>. Without a camera its four cells are empty, and <c>cut</c> is 1 if the
    /// next frame starts a new shot.
    /// </summary>
    public static void WriteCamera(Stream stream, MotionField field, long frame = 0, TimeSpan? time = null, bool withHeader = true)
    {
        static double? Round(double? value, int places) => value is { } known ? Math.Round(known, places) + 0.0 : null;
        byte[] end = Begin(stream, field, withHeader ? "frame,dx,dy,angle,scale,cut" : null, time);
        (CameraMotion? camera, int cut) = (field.Camera, field.IsCut ? 1 : 0);
        stream.Write(Encoding.UTF8.GetBytes(FormattableString.Invariant(
            $"{frame},{Round(camera?.Dx, 3)},{Round(camera?.Dy, 3)},{Round(camera?.Angle, 4)},{Round(camera?.Scale, 6)},{cut}")));
        stream.Write(end);
    }

    /// <summary>Writes the header, if there is one, and returns what ends each row.</summary>
    private static byte[] Begin(Stream stream, MotionField field, string? header, TimeSpan? time)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(field);
        stream.Write(header is null ? [] : Encoding.UTF8.GetBytes(header + (time is null ? "\n" : ",time\n")));
        return Encoding.UTF8.GetBytes(time is { } at ? FormattableString.Invariant($",{at.TotalSeconds:0.######}\n") : "\n");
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
