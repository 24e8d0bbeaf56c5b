using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// The 3 x 3 median, which keeps a line two pixels wide where <see cref="MedianFilter"/> does not. With each column sorted, it is the
/// median of the greatest low, the median middle and the least high.
/// </summary>
internal static unsafe class SmallMedian
{
    /// <summary>The source holds no NaN, and this fills its border.</summary>
    public static void Apply(Plane<float> source, Plane<float> target, Work work)
    {
        Debug.Assert(source.Border >= 1 && source != target);
        source.ExtendEdges();
        work.EachRow(source.Width, source.Height, new Filtering(source, target));
    }

    [MethodImpl(Jit.Inline)]
    private static V Middle<L, V>(V a, V b, V c) where L : struct, ILanes<V> where V : unmanaged =>
        L.Max<float>(L.Min<float>(a, b), L.Min<float>(L.Max<float>(a, b), c));

    [MethodImpl(Jit.Inline)]
    private static void SortColumn<L, V>(float* at, nint down, out V low, out V middle, out V high)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V a = L.Load(at - down), b = L.Load(at), c = L.Load(at + down), lesser = L.Min<float>(a, b), greater = L.Max<float>(a, b);
        low = L.Min<float>(lesser, c);
        middle = L.Max<float>(lesser, L.Min<float>(greater, c));
        high = L.Max<float>(greater, c);
    }

    private readonly struct Filtering(Plane<float> source, Plane<float> target) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = source.Row(y), output = target.Row(y);
            for (nint x = 0, width = source.Width, down = source.Stride; x < width; x += L.Count<float>())
            {
                SortColumn<L, V>(row + x - 1, down, out V a0, out V a1, out V a2);
                SortColumn<L, V>(row + x, down, out V b0, out V b1, out V b2);
                SortColumn<L, V>(row + x + 1, down, out V c0, out V c1, out V c2);
                V low = L.Max<float>(L.Max<float>(a0, b0), c0), high = L.Min<float>(L.Min<float>(a2, b2), c2);
                L.Store(Middle<L, V>(low, Middle<L, V>(a1, b1, c1), high), output + x);
            }
        }
    }
}
