using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Matching;

/// <summary>
/// The layout of the aggregation. A row is cut into as many strips as a vector has lanes, and lane i of vector j holds pixel i S + j,
/// for strips of length S. A pixel's neighbour is then in the same lane of the next vector, so a window slides by one addition and one
/// subtraction whatever its size, an offset is an aligned step, and the search for the least cost never crosses lanes.
/// </summary>
internal static unsafe class Strips
{
    /// <summary>
    /// Lays a line out as count vectors, a stride apart. Vectors from S on continue each strip into the next.
    /// The spare memory holds 2 S vectors.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static void Spread<L, V, T>(T* line, int strip, V* target, nint stride, int count, V* spare)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        nint n = L.Count<T>(), j = 0;
        if (typeof(T) == typeof(ushort))
        {
            // Zipping the two halves of an array, once for each bit of the lane's number, transposes it.
            V* first = spare, second = spare + strip;
            Zip<L, V>((ushort*)line, first, 1, strip);
            for (int bit = 2; bit < BitOperations.Log2((uint)n); bit++)
            {
                Zip<L, V>((ushort*)first, second, 1, strip);
                V* zipped = second;
                second = first;
                first = zipped;
            }

            Zip<L, V>((ushort*)first, target, stride, strip);
            j = strip;
        }

        for (; j < strip; j++)
        {
            T* lane = (T*)(target + (j * stride)), from = line + j;
            for (nint i = 0; i < n; i++, from += strip)
            {
                lane[i] = *from;
            }
        }

        for (T* last = line + ((n - 1) * strip); j < count; j++)
        {
            V* to = target + (j * stride);
            *to = L.Load((T*)(to - (strip * stride)) + 1);
            ((T*)to)[n - 1] = last[j];
        }
    }

    /// <summary>Turns S vectors, a stride apart, into a line, which may be overrun by one vector. The spare holds 2 S + 2.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Collect<L, V, T>(V* source, nint stride, int strip, T* line, V* spare)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        nint n = L.Count<T>();
        if (typeof(T) == typeof(ushort))
        {
            V* first = spare, second = spare + strip + 1;
            Unzip<L, V>(source, stride, strip, (ushort*)first);
            for (int bit = 2; bit < BitOperations.Log2((uint)n); bit++)
            {
                Unzip<L, V>(first, 1, strip, (ushort*)second);
                V* unzipped = second;
                second = first;
                first = unzipped;
            }

            Unzip<L, V>(first, 1, strip, (ushort*)line);
            return;
        }

        for (nint j = 0; j < strip; j++)
        {
            T* lane = (T*)(source + (j * stride)), to = line + j;
            for (nint i = 0; i < n; i++, to += strip)
            {
                *to = lane[i];
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Zip<L, V>(ushort* source, V* target, nint stride, int strip) where L : struct, ILanes<V> where V : unmanaged
    {
        nint half = (nint)strip * L.Count<int>();
        for (nint x = 0; x < half; x += L.Count<int>(), target += stride)
        {
            *target = L.Or(L.LoadUInt16As32(source + x), L.ShiftLeft<int>(L.LoadUInt16As32(source + half + x), 16));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Unzip<L, V>(V* source, nint stride, int strip, ushort* target) where L : struct, ILanes<V> where V : unmanaged
    {
        // The last even elements of an odd strip overrun the first odd ones, so they go first.
        nint half = (nint)strip * L.Count<int>(), pairs = strip / 2;
        if (strip % 2 == 1)
        {
            V last = source[(strip - 1) * stride];
            L.Store(L.EvenUInt16(last, last), (V*)target + pairs);
            L.Store(L.OddUInt16(last, last), (V*)(target + half) + pairs);
        }

        for (nint i = 0; i < pairs; i++, source += 2 * stride)
        {
            V a = *source, b = source[stride];
            L.Store(L.EvenUInt16(a, b), (V*)target + i);
            L.Store(L.OddUInt16(a, b), (V*)(target + half) + i);
        }
    }
}
