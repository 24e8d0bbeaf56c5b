using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// The median of 5 x 5 neighbours, one or two pixels apart, each weighted by how like its colour is and by whether it is trusted.
/// It moves the map's edges onto the picture's. Each lane bisects between its least and greatest value, so nothing is sorted.
/// </summary>
internal static unsafe class WeightedMedian
{
    public const int Radius = 4;

    private const int Taps = 25;

    /// <summary>A hole weighs as much as a colour 20 levels further off: a fifth.</summary>
    private const byte HoleSteps = 5;

    /// <summary>Filters a map in place. Its values lie in the range, and the holes have a border of <see cref="Radius"/>.</summary>
    public static void Apply(Plane<float> map, DisparityRange range, Plane<byte> holes, ColorGuide guide, int spacing, Work work)
    {
        // Sixteenths of a pixel, or as fine as 16 bits allow.
        float steps = Math.Min(16, 1 << BitOperations.Log2((uint)(ushort.MaxValue / range.Count)));
        using var values = new Plane<ushort>(map.Width, map.Height, Radius);
        work.Rows(map.Width, map.Height, (top, bottom) => Lanes.Run(new Quantize(map, values, range.Min, steps, top, bottom)));
        values.ExtendEdges();
        holes.ExtendEdges();
        work.Rows(
            map.Width, map.Height, (top, bottom) => Lanes.Run(new Rows(values, holes, guide, map, range.Min, steps, spacing, top, bottom)));
    }

    private readonly struct Quantize(Plane<float> map, Plane<ushort> values, float least, float steps, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V zero = L.Create(least), scale = L.Create(steps);
            for (int y = top; y < bottom; y++)
            {
                float* row = map.Row(y);
                ushort* target = values.Row(y);
                for (nint x = 0, width = map.Width; x < width; x += L.Count<ushort>())
                {
                    L.Store(L.NarrowToUInt16(Whole(row + x, zero, scale), Whole(row + x + L.Count<float>(), zero, scale)), target + x);
                }
            }

            [MethodImpl(Jit.Inline)]
            static V Whole(float* at, V zero, V scale) =>
                L.TruncateToInt32(L.Round(L.Multiply<float>(L.Subtract<float>(L.Load(at), zero), scale)));
        }
    }

    private readonly struct Rows(
        Plane<ushort> values, Plane<byte> holes, ColorGuide guide, Plane<float> map, float least, float steps, int spacing, int top, int bottom)
        : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using Scratch<V> weights = new(2 * Taps), taps = new(Taps);
            int width = map.Width, n = L.Count<float>();
            V zero = L.Create(least), unit = L.Create(1 / steps);
            for (int y = top; y < bottom; y++)
            {
                for (int x = 0; x < width; x += 2 * n)
                {
                    int half = x / (2 * n) % 2;
                    if (half == 0)
                    {
                        Weigh<L, V>(x, y, weights.Pointer);
                    }

                    V median = Median<L, V>(values.Row(y) + x, weights.Pointer + (half * Taps), taps.Pointer);
                    float* target = map.Row(y) + x;
                    L.Store(L.Add<float>(zero, L.Multiply<float>(L.Int32ToSingle(L.WidenLower<ushort>(median)), unit)), target);
                    if (x + n < width)
                    {
                        L.Store(L.Add<float>(zero, L.Multiply<float>(L.Int32ToSingle(L.WidenUpper<ushort>(median)), unit)), target + n);
                    }
                }
            }
        }

        /// <summary>The weights of a vector of bytes' worth of pixels, as two halves of 16 bits.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Weigh<L, V>(int x, int y, V* weights) where L : struct, ILanes<V> where V : unmanaged
        {
            ColorGuide.Row colors = guide.RowAt(y);
            int step = spacing;
            for (int dy = -2 * step; dy <= 2 * step; dy += step)
            {
                byte* marks = holes.Row(y + dy) + x;
                nint down = dy * guide.Stride;
                for (nint dx = -2 * step; dx <= 2 * step; dx += step, weights++)
                {
                    V weight = TapWeights.Of<L, V>(colors.Difference<L, V>(x, down + dx), marks + dx, L.Create(HoleSteps));
                    weights[0] = L.WidenLower<byte>(weight);
                    weights[Taps] = L.WidenUpper<byte>(weight);
                }
            }
        }

        /// <summary>The least value at or below which half of the weight lies. The weights sum to at most 25 x 255.</summary>
        [MethodImpl(Jit.Kernel)]
        private V Median<L, V>(ushort* center, V* weights, V* taps) where L : struct, ILanes<V> where V : unmanaged
        {
            V low = L.Load(center), high = low, total = default;
            nint down = values.Stride, step = spacing, tap = 0;
            for (ushort* row = center - (2 * step * down); tap < Taps; row += step * down)
            {
                for (nint dx = -2 * step; dx <= 2 * step; dx += step, tap++)
                {
                    V value = taps[tap] = L.Load(row + dx);
                    low = L.Min<ushort>(low, value);
                    high = L.Max<ushort>(high, value);
                    total = L.Add<ushort>(total, weights[tap]);
                }
            }

            while (L.MaskBits<ushort>(L.Less<ushort>(low, high)) != 0)
            {
                V middle = L.Add<ushort>(low, L.ShiftRight<ushort>(L.Subtract<ushort>(high, low), 1)), below = default;
                for (nint i = 0; i < Taps; i += 5)
                {
                    V* at = taps + i, weight = weights + i;
                    V first = L.Add<ushort>(Below<L, V>(at[0], weight[0], middle), Below<L, V>(at[1], weight[1], middle));
                    V second = L.Add<ushort>(Below<L, V>(at[2], weight[2], middle), Below<L, V>(at[3], weight[3], middle));
                    below = L.Add<ushort>(below, L.Add<ushort>(L.Add<ushort>(first, second), Below<L, V>(at[4], weight[4], middle)));
                }

                V enough = L.LessOrEqual<ushort>(total, L.Add<ushort>(below, below));
                high = L.Select<ushort>(enough, middle, high);
                low = L.Select<ushort>(enough, low, L.Add<ushort>(middle, L.Create((ushort)1)));
            }

            return low;
        }

        // Not a local function: the Native AOT compiler fails on some generic ones.
        [MethodImpl(Jit.Inline)]
        private static V Below<L, V>(V tap, V weight, V limit) where L : struct, ILanes<V> where V : unmanaged =>
            L.Select<ushort>(L.LessOrEqual<ushort>(tap, limit), weight, default);
    }
}
