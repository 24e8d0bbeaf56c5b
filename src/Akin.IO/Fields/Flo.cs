using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.IO;

/// <summary>Middlebury's .flo: a tag, the size, and little-endian (dx, dy) pairs from the top row.</summary>
internal static class Flo
{
    private const float GreatestKnown = 1e9f, Unknown = 1e10f;

    public static ReadOnlySpan<byte> Magic => "PIEH"u8;

    public static FlowField Read(Stream stream)
    {
        Span<byte> header = stackalloc byte[12];
        stream.ReadExactly(header);
        int width = BinaryPrimitives.ReadInt32LittleEndian(header[4..]), height = BinaryPrimitives.ReadInt32LittleEndian(header[8..]);
        StoredPicture.RequireSize(width, height);
        stream.Require(2L * sizeof(float) * width * height);

        FlowField flow = Allocate(width, height);
        var pairs = new float[2 * width];
        for (int y = 0; y < height; y++)
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(pairs.AsSpan()));
            ByteOrder.Convert(MemoryMarshal.AsBytes(pairs.AsSpan()), sizeof(float), bigEndian: false);
            SplitRow(pairs, flow, y);
        }

        return flow;
    }

    public static void Write(Stream stream, FlowField flow)
    {
        Span<byte> size = stackalloc byte[8];
        BinaryPrimitives.WriteInt32LittleEndian(size, flow.Width);
        BinaryPrimitives.WriteInt32LittleEndian(size[4..], flow.Height);
        stream.Write([.. Magic, .. size]);
        WriteVectors(stream, flow, Unknown, bigEndian: false);
    }

    public static void WriteVectors(Stream stream, FlowField flow, float unknown, bool bigEndian)
    {
        Span<float> pairs = new float[2 * flow.Width];
        for (int y = 0; y < flow.Height; y++)
        {
            ReadOnlySpan<float> dx = flow.Dx.Row<float>(y), dy = flow.Dy.Row<float>(y);
            for (int x = 0; x < dx.Length; x++)
            {
                (pairs[2 * x], pairs[(2 * x) + 1]) = IsKnown(dx[x], dy[x]) ? (dx[x], dy[x]) : (unknown, unknown);
            }

            ByteOrder.Convert(MemoryMarshal.AsBytes(pairs), sizeof(float), bigEndian);
            stream.Write(MemoryMarshal.AsBytes(pairs));
        }
    }

    /// <summary>The flow in a float picture with two channels.</summary>
    public static FlowField Split(Picture pairs)
    {
        FlowField flow = Allocate(pairs.Width, pairs.Height);
        for (int y = 0; y < pairs.Height; y++)
        {
            SplitRow(pairs.Row<float>(y), flow, y);
        }

        return flow;
    }

    public static FlowField Allocate(int width, int height) => new(
        Picture.AllocateMap(width, height),
        Picture.AllocateMap(width, height));

    public static bool IsKnown(float dx, float dy) => Math.Abs(dx) <= GreatestKnown && Math.Abs(dy) <= GreatestKnown;

    private static void SplitRow(ReadOnlySpan<float> pairs, FlowField flow, int y)
    {
        Span<float> dx = flow.Dx.WritableRow<float>(y), dy = flow.Dy.WritableRow<float>(y);
        for (int x = 0; x < dx.Length; x++)
        {
            (dx[x], dy[x]) = IsKnown(pairs[2 * x], pairs[(2 * x) + 1]) ? (pairs[2 * x], pairs[(2 * x) + 1]) : (float.NaN, float.NaN);
        }
    }
}
