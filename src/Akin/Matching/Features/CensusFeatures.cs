using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// What survives a change of exposure or lighting at each pixel: which of its 5 x 5 neighbours are darker, and its clipped gradient.
/// </summary>
internal sealed unsafe class CensusFeatures : IDisposable
{
    public const int GradientCap = 63;

    public const int Radius = 2;

    private CensusFeatures(Plane<byte> gray, Plane<byte>[] census, Work work) =>
        (Gray, Census, Gradient) = (gray, census, ClippedGradient(gray, vertical: false, work));

    /// <summary>Eight neighbours each: the inner ring, the even places of the outer ring, and its odd places (a knight's move).</summary>
    public Plane<byte>[] Census { get; }

    /// <summary>The horizontal <see cref="ClippedGradient"/> of <see cref="Gray"/>.</summary>
    public Plane<byte> Gradient { get; }

    /// <summary>Luma with a border of 2. Deeper samples are stretched from the pair's real range, such as 12 bits in 16.</summary>
    public Plane<byte> Gray { get; }

    public static (CensusFeatures First, CensusFeatures Second) OfPair(Picture first, Picture second, Work work) =>
        CommonFormat.Of(first, second).SampleType switch
        {
            SampleType.UInt8 => (OfBytes(first, work), OfBytes(second, work)),
            SampleType.UInt16 => OfDeepPair<ushort>(first, second, work),
            _ => OfDeepPair<float>(first, second, work),
        };

    /// <summary>The three census planes, or the first two, of a plane whose border is at least 2.</summary>
    public static Plane<byte>[] Transform<T>(Plane<T> source, Work work, int planes = 3)
        where T : unmanaged
    {
        Plane<byte>[] census = [.. Enumerable.Range(0, planes).Select(_ => new Plane<byte>(source.Width, source.Height))];
        work.Rows(source.Width, source.Height, (top, bottom) => Lanes.Run(new CensusRows<T>(source, census, top, bottom)));
        return census;
    }

    /// <summary>The next neighbour less the one before, clipped to the cap either way, plus the cap.</summary>
    public static Plane<byte> ClippedGradient(Plane<byte> gray, bool vertical, Work work)
    {
        var gradient = new Plane<byte>(gray.Width, gray.Height);
        nint step = vertical ? gray.Stride : 1;
        work.Rows(gray.Width, gray.Height, (top, bottom) => Lanes.Run(new GradientRows(gray, gradient, step, top, bottom)));
        return gradient;
    }

    public void Dispose()
    {
        Array.ForEach(Census, plane => plane.Dispose());
        Gradient.Dispose();
        Gray.Dispose();
    }

    private static CensusFeatures OfBytes(Picture picture, Work work)
    {
        Plane<byte> gray = Planes.From<byte>(picture, Channel.Luma, work, Radius);
        return new CensusFeatures(gray, Transform(gray, work), work);
    }

    private static (CensusFeatures, CensusFeatures) OfDeepPair<T>(Picture first, Picture second, Work work)
        where T : unmanaged, INumber<T>
    {
        using Plane<T> a = Planes.From<T>(first, Channel.Luma, work, Radius), b = Planes.From<T>(second, Channel.Luma, work, Radius);
        var stretch = ByteStretch.Of(a, b);
        return (new(stretch.Apply(a, work), Transform(a, work), work), new(stretch.Apply(b, work), Transform(b, work), work));
    }

    private readonly struct CensusRows<T>(Plane<T> source, Plane<byte>[] census, int top, int bottom) : IKernel
        where T : unmanaged
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint down = source.Stride;
            for (int y = top; y < bottom; y++)
            {
                Row<L, V>(source.Row(y), census[0].Row(y), source.Width, 1, down - 1, down, down + 1);
                Row<L, V>(source.Row(y), census[1].Row(y), source.Width, 2, (2 * down) - 2, 2 * down, (2 * down) + 2);
                if (census.Length > 2)
                {
                    Row<L, V>(source.Row(y), census[2].Row(y), source.Width, down - 2, down + 2, (2 * down) - 1, (2 * down) + 1);
                }
            }
        }

        /// <summary>One bit for the neighbour at each of four steps, and one for its opposite.</summary>
        [MethodImpl(Jit.Kernel)]
        private static void Row<L, V>(T* row, byte* target, int width, nint a, nint b, nint c, nint d)
            where L : struct, ILanes<V> where V : unmanaged
        {
            // Wide samples give a part of a vector of bytes at a time, and the next store overwrites the rest.
            int n = L.Count<T>();
            byte* part = stackalloc byte[Lanes.MaxBytes];
            for (nint x = 0; x < width; x += n)
            {
                V center = L.Load(row + x), bits = default;
                bits = Pair<L, V>(Pair<L, V>(bits, center, row + x, a), center, row + x, b);
                bits = Pair<L, V>(Pair<L, V>(bits, center, row + x, c), center, row + x, d);
                bits = sizeof(T) == 4 ? L.NarrowToUInt16(bits, bits) : bits;
                bits = sizeof(T) >= 2 ? L.NarrowToBytes(bits, bits) : bits;
                if (sizeof(T) == 1 || x + L.Count<byte>() <= width)
                {
                    L.Store(bits, target + x);
                }
                else
                {
                    L.Store(bits, part);
                    Unsafe.CopyBlockUnaligned(target + x, part, (uint)n);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Pair<L, V>(V bits, V center, T* at, nint step) where L : struct, ILanes<V> where V : unmanaged =>
            Append<L, V>(Append<L, V>(bits, L.Less<T>(L.Load(at - step), center)), L.Less<T>(L.Load(at + step), center));

        // A set mask is -1, so this is 2 bits + 1.
        [MethodImpl(Jit.Inline)]
        private static V Append<L, V>(V bits, V mask) where L : struct, ILanes<V> where V : unmanaged =>
            sizeof(T) == 4 ? L.Subtract<int>(L.Add<int>(bits, bits), mask) : L.Subtract<T>(L.Add<T>(bits, bits), mask);
    }

    private readonly struct GradientRows(Plane<byte> gray, Plane<byte> gradient, nint step, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = gray.Width;
            V cap = L.Create((byte)GradientCap);
            for (int y = top; y < bottom; y++)
            {
                byte* row = gray.Row(y), target = gradient.Row(y);
                for (nint x = 0; x < width; x += L.Count<byte>())
                {
                    V before = L.Load(row + x - step), next = L.Load(row + x + step);
                    V rise = L.Min<byte>(L.SubtractSaturate<byte>(next, before), cap);
                    V fall = L.Min<byte>(L.SubtractSaturate<byte>(before, next), cap);
                    L.Store(L.Subtract<byte>(L.Add<byte>(cap, rise), fall), target + x);
                }
            }
        }
    }
}
