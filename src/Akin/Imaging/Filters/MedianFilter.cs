using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// The 5 x 5 median. Once a window's columns and then its rows are sorted, its median is the median of three: the greatest of the
/// diagonal before the middle one, the median of the middle one, and the least of the one after. Five windows share each column.
/// </summary>
internal static unsafe class MedianFilter
{
    public const int Radius = 2;

    /// <summary>The source holds no NaN, and this fills its border.</summary>
    public static void Apply(Plane<float> source, Plane<float> target, Work work)
    {
        Debug.Assert(source.Border >= Radius && source != target);
        source.ExtendEdges();
        work.Rows(source.Width, source.Height, (top, bottom) => Lanes.Run(new Rows(source, target, top, bottom)));
    }

    /// <summary>
    /// Turns floats into integers of the same order, and back. Processors have up to twice as many units for the least of integers.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static V Ordinal<L, V>(V bits) where L : struct, ILanes<V> where V : unmanaged =>
        L.Xor(bits, L.ShiftRight<uint>(L.ShiftRight<int>(bits, 31), 1));

    [MethodImpl(Jit.Inline)]
    private static void Order<L, V>(ref V low, ref V high) where L : struct, ILanes<V> where V : unmanaged
    {
        V least = L.Min<int>(low, high);
        high = L.Max<int>(low, high);
        low = least;
    }

    /// <summary>The JIT drops the steps that lead only to results which the caller ignores.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Sort<L, V>(ref V a, ref V b, ref V c, ref V d, ref V e) where L : struct, ILanes<V> where V : unmanaged
    {
        Order<L, V>(ref a, ref d);
        Order<L, V>(ref b, ref e);
        Order<L, V>(ref a, ref c);
        Order<L, V>(ref b, ref d);
        Order<L, V>(ref a, ref b);
        Order<L, V>(ref c, ref e);
        Order<L, V>(ref b, ref c);
        Order<L, V>(ref d, ref e);
        Order<L, V>(ref c, ref d);
    }

    [MethodImpl(Jit.Inline)]
    private static V Middle<L, V>(V a, V b, V c) where L : struct, ILanes<V> where V : unmanaged =>
        L.Max<int>(L.Min<int>(a, b), L.Min<int>(L.Max<int>(a, b), c));

    private readonly struct Rows(Plane<float> source, Plane<float> target, int top, int bottom) : IKernel
    {
        // A run of pixels whose sorted columns stay in the first cache.
        private const int RunLength = 512, Pitch = RunLength + 16;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using Scratch<int> ranks = new(5 * Pitch);
            for (int y = top; y < bottom; y++)
            {
                for (int x = 0; x < source.Width; x += RunLength)
                {
                    int count = Math.Min(RunLength, source.Width - x);
                    SortColumns<L, V>(source.Row(y) + x - Radius, source.Stride, ranks.Pointer, count + (2 * Radius));
                    Medians<L, V>(ranks.Pointer, target.Row(y) + x, count);
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void SortColumns<L, V>(float* row, nint down, int* ranks, int count) where L : struct, ILanes<V> where V : unmanaged
        {
            for (float* end = row + count; row < end; row += L.Count<float>(), ranks += L.Count<int>())
            {
                V a = Ordinal<L, V>(L.Load(row - (2 * down))), b = Ordinal<L, V>(L.Load(row - down)), c = Ordinal<L, V>(L.Load(row));
                V d = Ordinal<L, V>(L.Load(row + down)), e = Ordinal<L, V>(L.Load(row + (2 * down)));
                Sort<L, V>(ref a, ref b, ref c, ref d, ref e);
                L.Store(a, ranks);
                L.Store(b, ranks + Pitch);
                L.Store(c, ranks + (2 * Pitch));
                L.Store(d, ranks + (3 * Pitch));
                L.Store(e, ranks + (4 * Pitch));
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Medians<L, V>(int* ranks, float* target, int count) where L : struct, ILanes<V> where V : unmanaged
        {
            for (float* end = target + count; target < end; target += L.Count<float>(), ranks += L.Count<int>())
            {
                SortRow<L, V>(ranks, out _, out _, out _, out V before, out V a);
                SortRow<L, V>(ranks + Pitch, out _, out _, out V left, out V b, out V after);
                before = L.Max<int>(before, left);
                Order<L, V>(ref a, ref b);
                SortRow<L, V>(ranks + (2 * Pitch), out _, out left, out V center, out V right, out _);
                before = L.Max<int>(before, left);
                after = L.Min<int>(after, right);
                SortRow<L, V>(ranks + (3 * Pitch), out left, out V c, out right, out _, out _);
                before = L.Max<int>(before, left);
                after = L.Min<int>(after, right);
                SortRow<L, V>(ranks + (4 * Pitch), out V d, out right, out _, out _, out _);
                after = L.Min<int>(after, right);
                Order<L, V>(ref c, ref d);

                // The least and the greatest of four cannot be the median of five.
                L.Store(Ordinal<L, V>(Middle<L, V>(before, Middle<L, V>(L.Max<int>(a, c), L.Min<int>(b, d), center), after)), target);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void SortRow<L, V>(int* row, out V a, out V b, out V c, out V d, out V e)
            where L : struct, ILanes<V> where V : unmanaged
        {
            (a, b, c, d, e) = (L.Load(row), L.Load(row + 1), L.Load(row + 2), L.Load(row + 3), L.Load(row + 4));
            Sort<L, V>(ref a, ref b, ref c, ref d, ref e);
        }
    }
}
