using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>The channels of a picture in their own units, with the edges extended: bytes if they fit, or else floats.</summary>
internal sealed unsafe class Samples : IDisposable
{
    /// <summary>The border of float planes: the reach of the widest filter.</summary>
    public const int Border = 7;

    private Samples(Plane<byte>[] bytes) => (Bytes, Floats, Range) = (bytes, [], new SampleRange(0, 255, 1));

    /// <summary>Takes over planes whose borders are filled.</summary>
    public Samples(Plane<float>[] floats, double unit, Work work)
    {
        (Bytes, Floats) = ([], floats);
        (float low, float high) = Extremes.Of(floats, work);
        Range = new SampleRange(low, high, unit);
    }

    /// <summary>The channels, or none if they are floats.</summary>
    public Plane<byte>[] Bytes { get; }

    /// <summary>The channels, or none if they are bytes.</summary>
    public Plane<float>[] Floats { get; }

    public SampleRange Range { get; }

    public int Channels => Bytes.Length + Floats.Length;

    public static Samples Read(Picture picture, CommonFormat format, bool asFloats, Work work)
    {
        IEnumerable<Channel> channels = Enumerable.Range(0, format.Channels).Select(format.ChannelAt);
        return format.SampleType == SampleType.UInt8 && !asFloats
            ? new Samples([.. channels.Select(channel => Planes.From<byte>(picture, channel, work, CensusTransform.Radius))])
            : new Samples(
                [.. channels.Select(channel => ReadFloats(picture, channel, format.SampleType, work))],
                format.SampleType == SampleType.Float32 ? 0 : 1,
                work);
    }

    public void Dispose()
    {
        Array.ForEach(Bytes, plane => plane.Dispose());
        Array.ForEach(Floats, plane => plane.Dispose());
    }

    private static Plane<float> ReadFloats(Picture picture, Channel channel, SampleType units, Work work)
    {
        var plane = new Plane<float>(picture.Width, picture.Height, Border);
        work.Rows(plane.Width, plane.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                PixelRows.ReadLevels(picture, y, channel, units, plane.Row(y));
            }
        });
        plane.ExtendEdges();
        return plane;
    }
}

/// <summary>The values that samples take: from Low to High, and whole multiples of Unit, a power of two, unless that is 0.</summary>
internal readonly record struct SampleRange(double Low, double High, double Unit)
{
    /// <summary>The greatest difference.</summary>
    public double Span => High - Low;

    public double Peak => Math.Max(Math.Abs(Low), Math.Abs(High));

    public SampleRange Union(SampleRange other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High), Math.Min(Unit, other.Unit));
}
