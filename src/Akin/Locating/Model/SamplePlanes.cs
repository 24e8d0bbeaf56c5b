using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>
/// A picture in the common format, with its channels one below the other in a single plane. Samples keep their own units:
/// 8-bit ones are bytes, and the others floats, which hold 16 bits exactly.
/// </summary>
internal sealed unsafe class SamplePlanes : IDisposable
{
    /// <summary>Float samples are refused beyond this, so that sums of their squares stay finite in single precision.</summary>
    private const float MagnitudeLimit = 1e12f;

    private readonly Picture picture;
    private int magnitudeBits;

    /// <summary>Makes room for a picture. <see cref="LoadRows"/> fills it.</summary>
    public SamplePlanes(Picture picture, CommonFormat format)
    {
        (this.picture, Format, Width, Height) = (picture, format, picture.Width, picture.Height);
        Bytes = format.SampleType == SampleType.UInt8 ? new Plane<byte>(Width, Height * Channels) : null;
        Floats = Bytes is null ? new Plane<float>(Width, Height * Channels) : null;
    }

    public CommonFormat Format { get; }

    public int Width { get; }

    public int Height { get; }

    public int Channels => Format.Channels;

    public Plane<byte>? Bytes { get; }

    public Plane<float>? Floats { get; }

    /// <summary>The greatest magnitude among float samples, which scales their rounding errors. It is 0 for whole numbers.</summary>
    public float FloatMagnitude => BitConverter.Int32BitsToSingle(magnitudeBits);

    public float this[int channel, int x, int y] => Bytes is null ? FloatRow(channel, y)[x] : ByteRow(channel, y)[x];

    public static SamplePlanes Load(Picture picture, CommonFormat format)
    {
        var planes = new SamplePlanes(picture, format);
        planes.LoadRows(0, picture.Height);
        return planes;
    }

    [MethodImpl(Jit.Inline)]
    public byte* ByteRow(int channel, int y) => Bytes!.Row((channel * Height) + y);

    [MethodImpl(Jit.Inline)]
    public float* FloatRow(int channel, int y) => Floats!.Row((channel * Height) + y);

    /// <summary>A view to read at any point and under any blur, for as long as the planes are not disposed.</summary>
    public ScaleSpace ToScaleSpace() => Bytes is null ? ScaleSpace.Of(Floats!, Channels) : ScaleSpace.Of(Bytes, Channels);

    public void LoadRows(int top, int bottom)
    {
        for (int y = top; y < bottom; y++)
        {
            for (int c = 0; c < Channels; c++)
            {
                if (Bytes is not null)
                {
                    PixelRows.Read(picture, 0, y, Format.ChannelAt(c), new Span<byte>(ByteRow(c, y), Width));
                }
                else if (Format.SampleType == SampleType.UInt16)
                {
                    PixelRows.ReadLevels(picture, y, Format.ChannelAt(c), SampleType.UInt16, FloatRow(c, y));
                }
                else
                {
                    PixelRows.Read(picture, 0, y, Format.ChannelAt(c), new Span<float>(FloatRow(c, y), Width));
                    NoteMagnitude(Lanes.Run(new Magnitude(FloatRow(c, y), Width)).Bits);
                }
            }
        }
    }

    /// <summary>Refuses what no cost can take. The role names the picture in the message.</summary>
    public void RequireUsable(string role)
    {
        if (!(FloatMagnitude <= MagnitudeLimit))
        {
            string kind = float.IsFinite(FloatMagnitude) ? "a sample beyond ±1e12" : "a NaN or infinite sample";
            throw new ArgumentException($"The {role} has {kind}. Replace it with an ordinary number.");
        }
    }

    /// <summary>Writes samples less a centre, and nothing past the end of the target.</summary>
    public void ReadFloats(int channel, int x, int y, float center, Span<float> target)
    {
        fixed (float* output = target)
        {
            if (Bytes is null)
            {
                Lanes.Run(new Centering<float>(FloatRow(channel, y) + x, center, output, target.Length));
            }
            else
            {
                Lanes.Run(new Centering<byte>(ByteRow(channel, y) + x, center, output, target.Length));
            }
        }
    }

    public void Dispose()
    {
        Bytes?.Dispose();
        Floats?.Dispose();
    }

    private void NoteMagnitude(int bits)
    {
        for (int seen = magnitudeBits; bits > seen;)
        {
            seen = Interlocked.CompareExchange(ref magnitudeBits, bits, seen);
        }
    }

    /// <summary>Without their sign, floats order as their bits do, with NaN above infinity.</summary>
    private struct Magnitude(float* row, int count) : IKernel
    {
        public int Bits { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V greatest = default;
            for (int x = 0; x < count; x += L.Count<int>())
            {
                V inside = L.Less<int>(L.Indices<int>(), L.Create(count - x));
                greatest = L.Max<int>(greatest, L.And(L.Abs<float>(L.Load(row + x)), inside));
            }

            V result = greatest;
            for (int i = 0; i < L.Count<int>(); i++)
            {
                Bits = Math.Max(Bits, ((int*)&result)[i]);
            }
        }
    }

    private readonly struct Centering<T>(T* source, float center, float* target, int count) : IKernel
        where T : unmanaged
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            T* from = source;
            float* to = target;
            V offset = L.Create(center);
            nint last = count - L.Count<float>();
            if (last < 0)
            {
                V few = L.Subtract<float>(Compute.Floats.Load<L, V, T>(from), offset);
                new Span<float>(&few, count).CopyTo(new Span<float>(to, count));
                return;
            }

            for (nint x = 0; x < last; x += L.Count<float>())
            {
                L.Store(L.Subtract<float>(Compute.Floats.Load<L, V, T>(from + x), offset), to + x);
            }

            L.Store(L.Subtract<float>(Compute.Floats.Load<L, V, T>(from + last), offset), to + last);
        }
    }
}
