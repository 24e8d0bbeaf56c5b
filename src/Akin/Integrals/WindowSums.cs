using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Integrals;

/// <summary>
/// Window sums along a row (Facciolo et al., section 2). The caller keeps a sum for each column as rows enter and leave,
/// and these slide along those column sums. T has 32 or 64 bits. Integers may wrap on the way: a window's sum is exact if it fits.
/// Rows are scratch memory, and may be overrun by one vector.
/// </summary>
internal static unsafe class WindowSums
{
    /// <summary>sums[x] = columns[0] + ... + columns[x]: a row of a summed-area table. It may work in place.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Accumulate<L, V, T>(T* columns, int count, T* sums)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V carry = default;
        for (nint x = 0; x < count; x += L.Count<T>())
        {
            L.Store(RunningSum<L, V, T>(L.Load(columns + x), ref carry), sums + x);
        }
    }

    /// <summary>One vector of <see cref="Accumulate"/>. The carry holds the sum so far in every element.</summary>
    [MethodImpl(Jit.Inline)]
    public static V RunningSum<L, V, T>(V values, ref V carry)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V prefix = L.PrefixSum<T>(values), sums = L.Add<T>(prefix, carry);
        carry = L.Add<T>(carry, L.RepeatLast<T>(prefix));
        return sums;
    }

    /// <summary>
    /// sums[x] = columns[x] + ... + columns[x + window - 1] for the count - window + 1 windows that fit.
    /// The sums need room for count + 1 elements and must not overlap the columns.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static void Slide<L, V, T>(T* columns, int count, int window, T* sums)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        sums[0] = default;
        Accumulate<L, V, T>(columns, count, sums + 1);
        for (nint x = 0; x <= count - window; x += L.Count<T>())
        {
            L.Store(L.Subtract<T>(L.Load(sums + x + window), L.Load(sums + x)), sums + x);
        }
    }

    /// <summary>A vector of sums of three or five elements, a step apart. For windows this short, adding beats sliding.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Along<L, V, T>(T* first, nint step, int window) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        Debug.Assert(window is 3 or 5);
        V sum = L.Add<T>(L.Add<T>(L.Load(first), L.Load(first + step)), L.Load(first + (2 * step)));
        return window == 3 ? sum : L.Add<T>(sum, L.Add<T>(L.Load(first + (3 * step)), L.Load(first + (4 * step))));
    }

    /// <summary>A vector of sums of 3 x 3 or 5 x 5 elements, from their top left corners.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Square<L, V, T>(T* corner, nint stride, int side) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V sum = Along<L, V, T>(corner, 1, side);
        for (int y = 1; y < side; y++)
        {
            sum = L.Add<T>(sum, Along<L, V, T>(corner + (y * stride), 1, side));
        }

        return sum;
    }
}
