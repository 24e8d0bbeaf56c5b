using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Fields;

/// <summary>
/// Moves the edges of a field onto the picture's (Sun, Roth and Black, 2010): each value becomes the median of 5 x 5 neighbours,
/// weighted by how like their colour is and by whether they are trusted. Each lane bisects between its least and greatest value, so
/// nothing is sorted.
/// </summary>
/// <param name="Guide">The picture's colours.</param>
/// <param name="Spacing">The pixels between the neighbours, at most 4.</param>
internal sealed unsafe record WeightedMedian(ColorGuide Guide, int Spacing)
{
    private const int Taps = 25;

    /// <summary>A hole weighs as much as a colour 20 levels further off: a fifth.</summary>
    private const byte HoleSteps = 5;

    /// <summary>Not 0 where the field is not trusted. It needs a border of twice the spacing.</summary>
    public Plane<byte>? Holes { get; init; }

    /// <summary>Where the field bends by less than this across the neighbours, it is left alone. With 0, every value is filtered.</summary>
    public float Calm { get; init; }

    /// <summary>
    /// For a flow, its slopes in cells of 2^ShapeBits pixels a side. At the rim of a slope the neighbours all lie to one side, and so does
    /// their median. So a change that the slope explains is not made.
    /// </summary>
    public Plane<Slopes>? Shape { get; init; }

    public int ShapeBits { get; init; }

    /// <summary>
    /// Filters a map in place, whose values lie in the given range. They come out in sixteenths, or as fine as 16 bits allow.
    /// </summary>
    public void Apply(Plane<float> map, float least, float greatest, Work work) => Apply([map], least, greatest, 16, work);

    /// <summary>Filters each component of a flow in place, to 64ths of a pixel.</summary>
    public void Apply(FlowPlanes flow, Work work)
    {
        (float least, float greatest) = Extremes.Of([flow.U, flow.V], work);
        Apply([flow.U, flow.V], MathF.Floor(least), greatest, 64, work);
    }

    private void Apply(Plane<float>[] maps, float least, float greatest, float finest, Work work)
    {
        var stretch = new Stretch(least, Math.Min(finest, MathF.ScaleB(1, MathF.ILogB(ushort.MaxValue / (greatest - least + 1)))));
        Plane<ushort>[] values = Array.ConvertAll(maps, map => new Plane<ushort>(map.Width, map.Height, 2 * Spacing));
        for (int i = 0; i < maps.Length; i++)
        {
            work.EachRow(maps[i].Width, maps[i].Height, new Quantizing(maps[i], values[i], stretch));
            values[i].ExtendEdges();
        }

        Holes?.ExtendEdges();
        work.EachRow(maps[0].Width, maps[0].Height, new Filtering(this, values, maps, stretch));
        Array.ForEach(values, plane => plane.Dispose());
    }

    /// <summary>The weights of a vector of bytes' worth of pixels, as two halves of 16 bits.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Weigh<L, V>(int x, int y, V* weights) where L : struct, ILanes<V> where V : unmanaged
    {
        ColorGuide.Row colors = Guide.RowAt(y);
        int step = Spacing;
        for (int dy = -2 * step; dy <= 2 * step; dy += step)
        {
            byte* marks = Holes is null ? null : Holes.Row(y + dy) + x;
            nint down = dy * Guide.Stride;
            for (nint dx = -2 * step; dx <= 2 * step; dx += step, weights++)
            {
                V weight = colors.Weights<L, V>(x, down + dx, marks is null ? default : ColorGuide.Handicaps<L, V>(marks + dx, HoleSteps));
                weights[0] = L.WidenLower<byte>(weight);
                weights[Taps] = L.WidenUpper<byte>(weight);
            }
        }
    }

    /// <summary>The least value at or below which half of the weight lies. The weights sum to at most 25 x 255.</summary>
    [MethodImpl(Jit.Kernel)]
    private V Median<L, V>(ushort* center, nint down, V* weights, V* taps) where L : struct, ILanes<V> where V : unmanaged
    {
        V low = L.Load(center), high = low, total = default;
        nint step = Spacing, tap = 0;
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

    private readonly struct Quantizing(Plane<float> map, Plane<ushort> values, Stretch stretch) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = map.Row(y);
            ushort* target = values.Row(y);
            Stretch steps = stretch;
            for (nint x = 0, width = map.Width; x < width; x += L.Count<ushort>())
            {
                V first = L.Round(steps.Of<L, V>(L.Load(row + x))), second = L.Round(steps.Of<L, V>(L.Load(row + x + L.Count<float>())));
                L.Store(L.NarrowToUInt16(L.TruncateToInt32(first), L.TruncateToInt32(second)), target + x);
            }
        }
    }

    private readonly struct Filtering(WeightedMedian filter, Plane<ushort>[] values, Plane<float>[] maps, Stretch stretch) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            V* weights = stackalloc V[3 * Taps], taps = weights + (2 * Taps);
            float* slack = stackalloc float[L.Count<ushort>()];
            int width = maps[0].Width, n = L.Count<ushort>(), weighed = -1;
            for (int x = 0; x < width; x += n)
            {
                V rough = filter.Calm == 0 ? L.Create(-1) : Rough<L, V>(x, y);
                if ((L.MaskBits<ushort>(rough) & ((1UL << Math.Min(n, width - x)) - 1)) == 0)
                {
                    continue;
                }

                int start = x & -L.Count<byte>();
                if (weighed != start)
                {
                    filter.Weigh<L, V>(weighed = start, y, weights);
                }

                for (int i = 0; i < maps.Length; i++)
                {
                    if (filter.Shape is not null)
                    {
                        Slack(x, y, Math.Min(n, width - x), i, slack);
                    }

                    V median = filter.Median<L, V>(values[i].Row(y) + x, values[i].Stride, weights + (x == start ? 0 : Taps), taps);
                    Write<L, V>(L.WidenLower<ushort>(median), L.WidenLower<short>(rough), maps[i].Row(y) + x, slack);
                    if (x + (n / 2) < width)
                    {
                        float* upper = maps[i].Row(y) + x + (n / 2);
                        Write<L, V>(L.WidenUpper<ushort>(median), L.WidenUpper<short>(rough), upper, slack + (n / 2));
                    }
                }
            }
        }

        /// <summary>The size of the second difference, which is zero on any slope.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Bend<L, V>(ushort* at, nint step) where L : struct, ILanes<V> where V : unmanaged =>
            L.Abs<short>(L.Subtract<short>(L.Add<short>(L.Load(at - step), L.Load(at + step)), L.Add<short>(L.Load(at), L.Load(at))));

        [MethodImpl(Jit.Inline)]
        private V Rough<L, V>(int x, int y) where L : struct, ILanes<V> where V : unmanaged
        {
            V across = default, down = default;
            foreach (Plane<ushort> plane in values)
            {
                across = L.AddSaturate<ushort>(across, Bend<L, V>(plane.Row(y) + x, 2 * filter.Spacing));
                down = L.AddSaturate<ushort>(down, Bend<L, V>(plane.Row(y) + x, 2 * filter.Spacing * plane.Stride));
            }

            return L.Less<ushort>(L.Create((ushort)(filter.Calm * stretch.Gain)), L.Max<ushort>(across, down));
        }

        /// <summary>How far the slopes carry one component from some pixels to their furthest neighbours.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Slack(int x, int y, int count, int component, float* slack)
        {
            int bits = filter.ShapeBits;
            Slopes* cells = filter.Shape!.Row(y >> bits);
            float reach = 2 * filter.Spacing * Slopes.Unit;
            for (int i = 0; i < count; i++)
            {
                slack[i] = reach * cells[(x + i) >> bits].SizeOf(component);
            }
        }

        [MethodImpl(Jit.Inline)]
        private void Write<L, V>(V median, V mask, float* target, float* slack) where L : struct, ILanes<V> where V : unmanaged
        {
            V value = L.AddProduct(L.Int32ToSingle(median), L.Create(1 / stretch.Gain), L.Create(stretch.Black));
            if (filter.Shape is not null)
            {
                mask = L.AndNot(mask, L.Less<float>(L.Abs<float>(L.Subtract<float>(value, L.Load(target))), L.Load(slack)));
            }

            L.Store(L.Select<int>(mask, value, L.Load(target)), target);
        }
    }
}
