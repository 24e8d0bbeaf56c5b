using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>
/// Planes of a view in the levels of its <see cref="Exposure"/>. No multiplication is fused with an addition, so that every machine
/// gives the same bits.
/// </summary>
internal static unsafe class Levels
{
    /// <summary>The byte that stands for no gradient. The steepest rise is twice this.</summary>
    public const byte Flat = 123;

    /// <summary>
    /// Luma with a border of 2. It is not rounded, since a fraction of a level still orders the pixels of a smooth surface.
    /// Each channel is also written to the guide, if there is one.
    /// </summary>
    public static Plane<float> Luma(Picture picture, ByteStretch stretch, int channels, Plane<byte>[]? guide, Work work)
    {
        var luma = new Plane<float>(picture.Width, picture.Height, border: 2);
        work.Rows(
            picture.Width, picture.Height, (top, bottom) => Lanes.Run(new LumaRows(picture, stretch, channels, guide, luma, top, bottom)));
        luma.ExtendEdges();
        Array.ForEach(guide ?? [], plane => plane.ExtendEdges());
        return luma;
    }

    /// <summary>Twice the right neighbour less the left, clipped, plus <see cref="Flat"/>.</summary>
    public static Plane<byte> Gradient(Plane<float> luma, Work work)
    {
        var gradient = new Plane<byte>(luma.Width, luma.Height);
        work.Rows(luma.Width, luma.Height, (top, bottom) => Lanes.Run(new GradientRows(luma, gradient, top, bottom)));
        return gradient;
    }

    /// <summary>A new plane, moved by a share of the way toward its 3 x 3 binomial blur.</summary>
    public static Plane<float> Soften(Plane<float> luma, float share, Work work)
    {
        var soft = new Plane<float>(luma.Width, luma.Height, luma.Border);
        work.Rows(luma.Width, luma.Height, (top, bottom) => Lanes.Run(new SoftRows(luma, soft, share, top, bottom)));
        soft.ExtendEdges();
        return soft;
    }

    [MethodImpl(Jit.Inline)]
    private static void StoreBytes<L, V>(float* values, byte* target, int width, float most) where L : struct, ILanes<V> where V : unmanaged
    {
        int n = L.Count<float>();
        V top = L.Create(most);
        for (nint x = 0; x < width; x += 4 * n)
        {
            V low = L.NarrowToUInt16(Whole(values + x, top), Whole(values + x + n, top));
            L.Store(L.NarrowToBytes(low, L.NarrowToUInt16(Whole(values + x + (2 * n), top), Whole(values + x + (3 * n), top))), target + x);
        }

        [MethodImpl(Jit.Inline)]
        static V Whole(float* at, V top) => L.TruncateToInt32(L.Round(L.Min<float>(L.Load(at), top)));
    }

    private readonly struct LumaRows(
        Picture picture, ByteStretch stretch, int channels, Plane<byte>[]? guide, Plane<float> luma, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = picture.Width;
            using var line = new Scratch<float>(width);
            float* samples = line.Pointer;
            ReadOnlySpan<float> weights = channels == 1 ? [1f] : [0.299f, 0.587f, 0.114f];
            V black = L.Create(stretch.Black), gain = L.Create(stretch.Gain), lowest = L.Create(-1e6f), highest = L.Create(1e6f);
            for (int y = top; y < bottom; y++)
            {
                float* row = luma.Row(y);
                for (int c = 0; c < channels; c++)
                {
                    PixelRows.Read(picture, 0, y, channels == 1 ? Channel.Luma : (Channel)c, line.Span);
                    V weight = L.Create(weights[c]);
                    for (nint x = 0; x < width; x += L.Count<float>())
                    {
                        V level = L.Multiply<float>(L.Subtract<float>(L.Load(samples + x), black), gain);
                        level = L.Min<float>(L.Max<float>(level, lowest), highest);
                        L.Store(level, samples + x);
                        L.Store(L.Add<float>(c == 0 ? default : L.Load(row + x), L.Multiply<float>(level, weight)), row + x);
                    }

                    if (guide is not null)
                    {
                        StoreBytes<L, V>(samples, guide[c].Row(y), width, byte.MaxValue);
                    }
                }
            }
        }
    }

    private readonly struct GradientRows(Plane<float> luma, Plane<byte> gradient, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = luma.Width;
            using var line = new Scratch<float>(width);
            float* values = line.Pointer;
            for (int y = top; y < bottom; y++)
            {
                float* row = luma.Row(y);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    V rise = L.Subtract<float>(L.Load(row + x + 1), L.Load(row + x - 1));
                    L.Store(L.Add<float>(L.Add<float>(rise, rise), L.Create((float)Flat)), values + x);
                }

                StoreBytes<L, V>(values, gradient.Row(y), width, 2 * Flat);
            }
        }
    }

    private readonly struct SoftRows(Plane<float> luma, Plane<float> soft, float share, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = luma.Width, down = luma.Stride;
            V own = L.Create(1 - share), blurred = L.Create(share / 16);
            for (int y = top; y < bottom; y++)
            {
                float* row = luma.Row(y), target = soft.Row(y);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    V sum = Binomial(Across(row + x - down), Across(row + x), Across(row + x + down));
                    L.Store(L.Add<float>(L.Multiply<float>(L.Load(row + x), own), L.Multiply<float>(sum, blurred)), target + x);
                }
            }

            [MethodImpl(Jit.Inline)]
            static V Across(float* at) => Binomial(L.Load(at - 1), L.Load(at), L.Load(at + 1));

            [MethodImpl(Jit.Inline)]
            static V Binomial(V a, V b, V c) => L.Add<float>(L.Add<float>(a, c), L.Add<float>(b, b));
        }
    }
}
