using System.Runtime.CompilerServices;

namespace Akin.Compute;

/// <summary>From 32-bit lanes to bytes.</summary>
internal static unsafe class Packing
{
    /// <summary>Four vectors of whole numbers below 32768 as one of bytes, clamped to 0..255.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Bytes<L, V>(V a, V b, V c, V d) where L : struct, ILanes<V> where V : unmanaged =>
        L.NarrowToBytes(L.NarrowToUInt16(a, b), L.NarrowToUInt16(c, d));

    /// <summary>Rounds a term to whole numbers from 0 to the greatest. It may overrun the target by a vector.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Round<L, V, TTerm>(TTerm term, byte* target, nint count, byte greatest = byte.MaxValue)
        where L : struct, ILanes<V> where V : unmanaged where TTerm : struct, IFloatTerm
    {
        V top = L.Create((float)greatest);
        for (nint i = 0, n = L.Count<float>(); i < count; i += 4 * n)
        {
            V a = Whole<L, V>(term.At<L, V>(i), top), b = Whole<L, V>(term.At<L, V>(i + n), top);
            V c = Whole<L, V>(term.At<L, V>(i + (2 * n)), top), d = Whole<L, V>(term.At<L, V>(i + (3 * n)), top);
            L.Store(Bytes<L, V>(a, b, c, d), target + i);
        }
    }

    /// <summary>The same for 16-bit samples.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Round<L, V, TTerm>(TTerm term, ushort* target, nint count)
        where L : struct, ILanes<V> where V : unmanaged where TTerm : struct, IFloatTerm
    {
        V top = L.Create((float)ushort.MaxValue);
        for (nint i = 0, n = L.Count<float>(); i < count; i += 2 * n)
        {
            L.Store(L.NarrowToUInt16(Whole<L, V>(term.At<L, V>(i), top), Whole<L, V>(term.At<L, V>(i + n), top)), target + i);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Whole<L, V>(V value, V top) where L : struct, ILanes<V> where V : unmanaged =>
        L.TruncateToInt32(L.Round(L.Min<float>(L.Max<float>(value, default), top)));
}
