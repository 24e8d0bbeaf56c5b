using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>One number at each pixel for a distance to look at: a float, a byte, or two bytes side by side.</summary>
internal readonly unsafe record struct Feature(Plane<float>? Floats, Plane<byte>? Low = null, Plane<byte>? High = null)
{
    public static Feature Of(Plane<byte> low, Plane<byte>? high = null) => new(null, low, high);

    /// <summary>
    /// Fills a line from column x of row y, taking the nearest pixel for those outside. Whole lanes count units up from the lowest level.
    /// It may overrun the line by one vector.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public void Read<L, V, T>(int x, int y, SampleRange range, T* line, int count)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged, INumber<T>
    {
        int width = Floats?.Width ?? Low!.Width, height = Floats?.Height ?? Low!.Height;
        int from = Math.Clamp(x, 0, width - 1), before = Math.Clamp(from - x, 0, count - 1);
        int inside = Math.Min(count - before, width - from);
        y = Math.Clamp(y, 0, height - 1);
        if (Floats is not null)
        {
            Convert<L, V, T>(Floats.Row(y) + from, range, line + before, inside);
        }
        else
        {
            Cache.Prefetch(Low!.Row(y) + Low.Stride + from, inside);
            Cache.Prefetch(High is null ? null : High.Row(y) + High.Stride + from, High is null ? 0 : inside);
            Convert<L, V, T>(Low.Row(y) + from, High is null ? null : High.Row(y) + from, line + before, inside);
        }

        new Span<T>(line, before).Fill(line[before]);
        new Span<T>(line + before + inside, count - before - inside).Fill(line[before + inside - 1]);
    }

    [MethodImpl(Jit.Inline)]
    private static void Convert<L, V, T>(float* source, SampleRange range, T* line, int count)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V low = L.Create((float)range.Low), gain = L.Create((float)(1 / range.Unit));
        for (nint x = 0; x < count; x += L.Count<T>())
        {
            V value = L.Load(source + x);
            L.Store(
                typeof(T) == typeof(double) ? L.WidenLower<float>(value)
                : typeof(T) == typeof(int) ? Whole<L, V>(value, low, gain)
                : L.NarrowToUInt16(Whole<L, V>(value, low, gain), Whole<L, V>(L.Load(source + x + L.Count<float>()), low, gain)),
                line + x);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Convert<L, V, T>(byte* low, byte* high, T* line, int count)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        for (nint x = 0; x < count; x += L.Count<T>())
        {
            V value = Widen<L, V, T>(low + x);
            value = high is null ? value : L.Or(value, L.ShiftLeft<ushort>(Widen<L, V, T>(high + x), 8));
            L.Store(typeof(T) == typeof(double) ? L.WidenLower<float>(L.Int32ToSingle(value)) : value, line + x);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Whole<L, V>(V value, V low, V gain) where L : struct, ILanes<V> where V : unmanaged =>
        L.TruncateToInt32(L.Multiply<float>(L.Subtract<float>(value, low), gain));

    [MethodImpl(Jit.Inline)]
    private static V Widen<L, V, T>(byte* source) where L : struct, ILanes<V> where V : unmanaged =>
        typeof(T) == typeof(ushort) ? L.LoadBytesAs16(source) : L.LoadBytesAs32(source);
}
