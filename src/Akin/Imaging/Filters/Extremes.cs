using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>Two rows of one length: the least and the greatest of some samples.</summary>
internal readonly unsafe struct RangeRow<T>(T* low, T* high)
    where T : unmanaged
{
    public readonly T* Low = low, High = high;

    /// <summary>Samples, each its own range.</summary>
    public RangeRow(T* samples)
        : this(samples, samples)
    {
    }
}

/// <summary>The least and the greatest sample: of whole planes, and running over windows (erosion and dilation).</summary>
internal static unsafe class Extremes
{
    /// <summary>
    /// Joins the ranges of several places, a step apart. A square takes one call down and one across, and a long window one call for
    /// each doubling. It reads ahead of what it writes, so it may work in place. It may overrun the target by a vector.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static void Running<L, V, T>(RangeRow<T> source, nint step, int window, nint count, RangeRow<T> target)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        T* lows = source.Low, highs = source.High, toLow = target.Low, toHigh = target.High;
        for (nint x = 0; window == 2 && x < count; x += L.Count<T>())
        {
            V least = L.Min<T>(L.Load(lows + x), L.Load(lows + x + step)), most = L.Max<T>(L.Load(highs + x), L.Load(highs + x + step));
            L.Store(least, toLow + x);
            L.Store(most, toHigh + x);
        }

        for (nint x = 0, last = (window - 1) * step; window != 2 && x < count; x += L.Count<T>())
        {
            V least = L.Load(lows + x), most = L.Load(highs + x);
            for (nint at = x + last; at != x; at -= step)
            {
                least = L.Min<T>(least, L.Load(lows + at));
                most = L.Max<T>(most, L.Load(highs + at));
            }

            L.Store(least, toLow + x);
            L.Store(most, toHigh + x);
        }
    }

    /// <summary>A vector of the greatest of each float and its two neighbours in the row.</summary>
    [MethodImpl(Jit.Inline)]
    public static V GreatestOfThree<L, V>(float* at) where L : struct, ILanes<V> where V : unmanaged =>
        L.Max<float>(L.Max<float>(L.Load(at - 1), L.Load(at)), L.Load(at + 1));

    /// <summary>Over planes of one size that hold no NaN.</summary>
    public static (float Low, float High) Of(Plane<float>[] planes, Work work)
    {
        int height = planes[0].Height;
        var rows = new (float Low, float High)[planes.Length * height];
        work.EachRow(planes[0].Width, rows.Length, new OfRows(planes, rows));
        return (rows.Min(row => row.Low), rows.Max(row => row.High));
    }

    private readonly struct OfRows(Plane<float>[] planes, (float Low, float High)[] rows) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            (int plane, int line) = Math.DivRem(y, planes[0].Height);
            float* row = planes[plane].Row(line);
            V first = L.Create(row[0]), least = first, most = first;
            for (int x = 0, width = planes[0].Width; x < width; x += L.Count<float>())
            {
                V samples = L.Select<float>(Floats.Before<L, V>(x, width), L.Load(row + x), first);
                (least, most) = (L.Min<float>(least, samples), L.Max<float>(most, samples));
            }

            (V lows, V highs, float low, float high) = (least, most, row[0], row[0]);
            for (int i = 0; i < L.Count<float>(); i++)
            {
                (low, high) = (float.MinNative(low, ((float*)&lows)[i]), float.MaxNative(high, ((float*)&highs)[i]));
            }

            rows[y] = (low, high);
        }
    }
}
