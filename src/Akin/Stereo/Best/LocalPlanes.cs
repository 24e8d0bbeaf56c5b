using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Gives each pixel the slanted plane that fits the disparities around it, where neighbours of its own colour count most. In each pass
/// a pixel tries its own plane and eight neighbours', keeps the one of least truncated error, and refits that by robust least squares.
/// The taps spread from pass to pass, so planes grow from the edges of a plain surface across it. Pixels are the lanes.
/// </summary>
internal static unsafe class LocalPlanes
{
    private const int Radius = 3, Side = (2 * Radius) + 1, WidestSpacing = 12, Border = Radius * WidestSpacing;

    /// <summary>A disparity further than this from a plane belongs to another surface.</summary>
    private const float Tolerance = 1.5f;

    /// <summary>Beside the picture. It fits no plane, so whatever weight it gets does not count.</summary>
    private const float Nowhere = 1e9f;

    /// <summary>A hole weighs a twentieth.</summary>
    private const byte HoleSteps = 9;

    /// <summary>A new map of each pixel's disparity on its own plane.</summary>
    public static Plane<float> Fit(Plane<float> map, Plane<byte> holes, ColorGuide guide, Work work)
    {
        using Plane<float> values = NewPlane(map);
        using PlaneField even = new(NewPlane(map), NewPlane(map), NewPlane(map)), odd = new(NewPlane(map), NewPlane(map), NewPlane(map));
        for (int y = 0; y < map.Height; y++)
        {
            map.RowSpan(y).CopyTo(values.RowSpan(y));
            map.RowSpan(y).CopyTo(even.Value.RowSpan(y));
            even.Across.RowSpan(y).Clear();
            even.Down.RowSpan(y).Clear();
        }

        (PlaneField from, PlaneField to) = (even, odd);
        ReadOnlySpan<int> spacings = [2, 5, WidestSpacing];
        for (int i = 0; i < spacings.Length; i++)
        {
            int spacing = spacings[i];
            work.Bands(map.Height, 8, (top, bottom) => Lanes.Run(new Pass(values, holes, guide, from, to, spacing, top, bottom)));
            (from, to) = (to, from);
            work.Report((i + 1.0) / spacings.Length);
        }

        var fitted = new Plane<float>(map.Width, map.Height);
        for (int y = 0; y < map.Height; y++)
        {
            from.Value.RowSpan(y).CopyTo(fitted.RowSpan(y));
        }

        return fitted;
    }

    private static Plane<float> NewPlane(Plane<float> like)
    {
        var plane = new Plane<float>(like.Width, like.Height, Border);
        for (int y = 0; y < plane.Height; y++)
        {
            FenceRow(plane, y);
        }

        return plane;
    }

    private static void FenceRow(Plane<float> plane, int y)
    {
        new Span<float>(plane.Row(y) - Border, Border).Fill(Nowhere);
        new Span<float>(plane.Row(y) + plane.Width, Border).Fill(Nowhere);
    }

    /// <summary>Each pixel's plane: its disparity there, and its slope along x and y.</summary>
    private sealed record PlaneField(Plane<float> Value, Plane<float> Across, Plane<float> Down) : IDisposable
    {
        public void Dispose()
        {
            Value.Dispose();
            Across.Dispose();
            Down.Dispose();
        }
    }

    private readonly struct Pass(
        Plane<float> values, Plane<byte> holes, ColorGuide guide, PlaneField from, PlaneField to, int spacing, int top, int bottom)
        : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // Each tap is a vector of disparities and one of weights.
            using Scratch<V> bytes = new(Side * Side), taps = new(2 * Side * Side);
            for (int y = top; y < bottom; y++)
            {
                int first = -Math.Min(Radius, y / spacing), rows = Math.Min(Radius, (values.Height - 1 - y) / spacing) - first + 1;
                for (int x = 0; x < values.Width; x += L.Count<float>())
                {
                    int part = x % L.Count<byte>();
                    if (part == 0)
                    {
                        Weigh<L, V>(x, y, first, rows, bytes.Pointer);
                    }

                    Gather<L, V>(x, y, first, rows, (byte*)bytes.Pointer + part, taps.Pointer);
                    Choose<L, V>(x, y, first, rows, taps.Pointer);
                    Refit<L, V>(x, y, first, rows, taps.Pointer);
                }

                FenceRow(to.Value, y);
                FenceRow(to.Across, y);
                FenceRow(to.Down, y);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Plus<L, V>(V sum, V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<float>(sum, L.Multiply<float>(a, b));

        [MethodImpl(Jit.Inline)]
        private static V Minus<L, V>(V sum, V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            L.Subtract<float>(sum, L.Multiply<float>(a, b));

        [MethodImpl(Jit.Kernel)]
        private void Weigh<L, V>(int x, int y, int first, int rows, V* weights) where L : struct, ILanes<V> where V : unmanaged
        {
            ColorGuide.Row colors = guide.RowAt(y);
            for (int dy = first * spacing; rows-- > 0; dy += spacing)
            {
                byte* marks = holes.Row(y + dy) + x;
                for (nint i = 0, down = dy * guide.Stride, dx = -Radius * spacing; i < Side; i++, dx += spacing)
                {
                    *weights++ = colors.Weights<L, V>(x, down + dx, ColorGuide.Handicaps<L, V>(marks + dx, HoleSteps));
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void Gather<L, V>(int x, int y, int first, int rows, byte* weights, V* taps) where L : struct, ILanes<V> where V : unmanaged
        {
            for (int j = 0; j < rows; j++)
            {
                float* at = values.Row(y + ((first + j) * spacing)) + x - (Radius * spacing);
                for (int i = 0; i < Side; i++, at += spacing, weights += sizeof(V), taps += 2)
                {
                    V value = taps[0] = L.Load(at);
                    taps[1] = L.And(L.Int32ToSingle(L.LoadBytesAs32(weights)), L.Less<float>(value, L.Create(Nowhere)));
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void Choose<L, V>(int x, int y, int first, int rows, V* taps) where L : struct, ILanes<V> where V : unmanaged
        {
            ReadOnlySpan<sbyte> neighbors = [0, 0, 1, 0, -1, 0, 0, 1, 0, -1, Radius, 0, -Radius, 0, 0, Radius, 0, -Radius];
            V least = L.Create(float.MaxValue), bestValue = default, bestAcross = default, bestDown = default;
            V limit = L.Create(Tolerance * Tolerance), step = L.Create((float)spacing);
            for (int n = 0; n < neighbors.Length; n += 2)
            {
                int dx = neighbors[n] * spacing, dy = neighbors[n + 1] * spacing;
                if ((uint)(y + dy) >= (uint)values.Height)
                {
                    continue;
                }

                V across = L.Load(from.Across.Row(y + dy) + x + dx), down = L.Load(from.Down.Row(y + dy) + x + dx);
                V there = L.Load(from.Value.Row(y + dy) + x + dx);
                V value = Minus<L, V>(Minus<L, V>(there, across, L.Create((float)dx)), down, L.Create((float)dy));
                V one = L.Multiply<float>(across, step), two = L.Add<float>(one, one), three = L.Add<float>(two, one), error = default;
                V* tap = taps;
                for (int j = 0; j < rows; j++, tap += 2 * Side)
                {
                    V middle = Plus<L, V>(value, down, L.Create((float)((first + j) * spacing)));
                    V inner = L.Add<float>(Loss(tap + (2 * Radius), middle, limit), Pair(tap, 1, middle, one, limit));
                    V outer = L.Add<float>(Pair(tap, 2, middle, two, limit), Pair(tap, 3, middle, three, limit));
                    error = L.Add<float>(error, L.Add<float>(inner, outer));
                }

                V wins = L.And(L.Less<float>(error, least), L.Less<float>(there, L.Create(Nowhere)));
                least = L.Select<float>(wins, error, least);
                bestValue = L.Select<float>(wins, value, bestValue);
                bestAcross = L.Select<float>(wins, across, bestAcross);
                bestDown = L.Select<float>(wins, down, bestDown);
            }

            L.Store(bestValue, to.Value.Row(y) + x);
            L.Store(bestAcross, to.Across.Row(y) + x);
            L.Store(bestDown, to.Down.Row(y) + x);

            [MethodImpl(Jit.Inline)]
            static V Pair(V* row, int apart, V middle, V rise, V limit) => L.Add<float>(
                Loss(row + (2 * (Radius - apart)), L.Subtract<float>(middle, rise), limit),
                Loss(row + (2 * (Radius + apart)), L.Add<float>(middle, rise), limit));

            [MethodImpl(Jit.Inline)]
            static V Loss(V* tap, V expected, V limit)
            {
                V residual = L.Subtract<float>(expected, tap[0]);
                return L.Multiply<float>(L.Min<float>(L.Multiply<float>(residual, residual), limit), tap[1]);
            }
        }

        /// <summary>Fits a correction to the residuals, each weighted by 1 - (residual / tolerance)² as far as that is positive.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Refit<L, V>(int x, int y, int first, int rows, V* tap) where L : struct, ILanes<V> where V : unmanaged
        {
            float* valueAt = to.Value.Row(y) + x, acrossAt = to.Across.Row(y) + x, downAt = to.Down.Row(y) + x;
            V value = L.Load(valueAt), across = L.Load(acrossAt), down = L.Load(downAt);
            V limit = L.Create(Tolerance * Tolerance), step = L.Create((float)spacing), one = L.Create(1f);
            V total = L.Create(1e-3f), sx = default, sy = default, sr = default, xx = default;
            V xy = default, yy = default, xr = default, yr = default;
            for (int j = 0; j < rows; j++)
            {
                V dy = L.Create((float)((first + j) * spacing)), dx = L.Create((float)(-Radius * spacing));
                V middle = Plus<L, V>(value, down, dy);
                V rowTotal = default, rowX = default, rowR = default;
                for (int i = 0; i < Side; i++, tap += 2, dx = L.Add<float>(dx, step))
                {
                    V r = L.Subtract<float>(tap[0], Plus<L, V>(middle, across, dx));
                    V weight = L.Multiply<float>(L.Max<float>(Minus<L, V>(limit, r, r), default), tap[1]);
                    V weightX = L.Multiply<float>(weight, dx);
                    rowTotal = L.Add<float>(rowTotal, weight);
                    rowX = L.Add<float>(rowX, weightX);
                    rowR = Plus<L, V>(rowR, weight, r);
                    xx = Plus<L, V>(xx, weightX, dx);
                    xr = Plus<L, V>(xr, weightX, r);
                }

                total = L.Add<float>(total, rowTotal);
                sx = L.Add<float>(sx, rowX);
                sr = L.Add<float>(sr, rowR);
                sy = Plus<L, V>(sy, rowTotal, dy);
                yy = Plus<L, V>(yy, L.Multiply<float>(rowTotal, dy), dy);
                xy = Plus<L, V>(xy, rowX, dy);
                yr = Plus<L, V>(yr, rowR, dy);
            }

            // Covariances. One more square pixel of variance keeps the system solvable when the weight lies along a line.
            V share = L.Divide<float>(one, total);
            sx = L.Multiply<float>(sx, share);
            sy = L.Multiply<float>(sy, share);
            sr = L.Multiply<float>(sr, share);
            xx = Minus<L, V>(Plus<L, V>(one, xx, share), sx, sx);
            yy = Minus<L, V>(Plus<L, V>(one, yy, share), sy, sy);
            xy = Minus<L, V>(L.Multiply<float>(xy, share), sx, sy);
            xr = Minus<L, V>(L.Multiply<float>(xr, share), sx, sr);
            yr = Minus<L, V>(L.Multiply<float>(yr, share), sy, sr);
            V determinant = Minus<L, V>(L.Multiply<float>(xx, yy), xy, xy);
            V moreAcross = L.Divide<float>(Minus<L, V>(L.Multiply<float>(xr, yy), yr, xy), determinant);
            V moreDown = L.Divide<float>(Minus<L, V>(L.Multiply<float>(yr, xx), xr, xy), determinant);
            L.Store(Minus<L, V>(Minus<L, V>(L.Add<float>(value, sr), moreAcross, sx), moreDown, sy), valueAt);
            L.Store(L.Add<float>(across, moreAcross), acrossAt);
            L.Store(L.Add<float>(down, moreDown), downAt);
        }
    }
}
