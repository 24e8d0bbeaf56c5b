using System.Runtime.CompilerServices;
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
        var ranges = new (float Low, float High)[floats[0].Height];
        work.Rows(floats[0].Width, ranges.Length, (top, bottom) => Lanes.Run(new RowRanges(floats, ranges, top, bottom)));
        Range = new SampleRange(ranges.Min(range => range.Low), ranges.Max(range => range.High), unit);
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
            ? new Samples([.. channels.Select(channel => Planes.From<byte>(picture, channel, work, CensusFeatures.Radius))])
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

    private static Plane<float> ReadFloats(Picture picture, Channel channel, SampleType type, Work work)
    {
        if (type == SampleType.Float32)
        {
            return Planes.From<float>(picture, channel, work, Border);
        }

        var plane = new Plane<float>(picture.Width, picture.Height, Border);
        work.Rows(plane.Width, plane.Height, (top, bottom) => Lanes.Run(new WholeRows(picture, channel, type, plane, top, bottom)));
        plane.ExtendEdges();
        return plane;
    }

    private readonly struct WholeRows(Picture picture, Channel channel, SampleType type, Plane<float> plane, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = plane.Width;
            using var line = new Scratch<ushort>(width);
            for (int y = top; y < bottom; y++)
            {
                if (type == SampleType.UInt8)
                {
                    PixelRows.Read(picture, 0, y, channel, new Span<byte>(line.Pointer, width));
                }
                else
                {
                    PixelRows.Read(picture, 0, y, channel, line.Span);
                }

                float* row = plane.Row(y);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    V whole = type == SampleType.UInt8 ? L.LoadBytesAs32((byte*)line.Pointer + x) : L.LoadUInt16As32(line.Pointer + x);
                    L.Store(L.Int32ToSingle(whole), row + x);
                }
            }
        }
    }

    private readonly struct RowRanges(Plane<float>[] planes, (float Low, float High)[] ranges, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<float>(), width = planes[0].Width;
            float* lows = stackalloc float[2 * n], highs = lows + n;
            for (int y = top; y < bottom; y++)
            {
                float low = planes[0][0, y], high = low;
                foreach (Plane<float> plane in planes)
                {
                    float* row = plane.Row(y);
                    V least = L.Create(low), most = L.Create(high);
                    int x = 0;
                    for (; x + n <= width; x += n)
                    {
                        least = L.Min<float>(least, L.Load(row + x));
                        most = L.Max<float>(most, L.Load(row + x));
                    }

                    L.Store(least, lows);
                    L.Store(most, highs);
                    for (int i = 0; i < n; i++)
                    {
                        float rest = row[Math.Min(x + i, width - 1)];
                        low = Math.Min(low, Math.Min(lows[i], rest));
                        high = Math.Max(high, Math.Max(highs[i], rest));
                    }
                }

                ranges[y] = (low, high);
            }
        }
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
