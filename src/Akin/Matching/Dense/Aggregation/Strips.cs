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
    /// <summary>Lays a line out as count vectors, a stride apart. Vectors from S on continue each strip into the next.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Spread<L, V, T>(T* line, nint strip, V* target, nint stride, nint count)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        Move<L, V, T, ToStrips>(line, strip, target, stride, count);

    /// <summary>Turns S vectors, a stride apart, into a line.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Collect<L, V, T>(V* source, nint stride, nint strip, T* line)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        Move<L, V, T, ToLine>(line, strip, source, stride, strip);

    /// <summary>Either way it is a transposition, which goes by squares as wide as a block of 16 bytes.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Move<L, V, T, TWay>(T* line, nint strip, V* vectors, nint stride, nint count)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged where TWay : struct
    {
        nint side = 16 / sizeof(T);
        if (count < side)
        {
            for (nint j = 0; j < count; j++)
            {
                for (nint i = 0; i < L.Count<T>(); i++)
                {
                    T* lane = (T*)(vectors + (j * stride)) + i, pixel = line + (i * strip) + j;
                    *(typeof(TWay) == typeof(ToLine) ? pixel : lane) = *(typeof(TWay) == typeof(ToLine) ? lane : pixel);
                }
            }

            return;
        }

        nint stripBytes = strip * sizeof(T), vectorBytes = stride * sizeof(V);
        for (nint next = 0; next < count; next += side)
        {
            // The last square overlaps the one before it.
            nint j = Math.Min(next, count - side);
            byte* pixels = (byte*)(line + j), lanes = (byte*)(vectors + (j * stride));
            if (typeof(TWay) == typeof(ToLine))
            {
                Square<L, V, TWay>.Transpose<T>(lanes, vectorBytes, pixels, stripBytes, side * stripBytes);
            }
            else
            {
                Square<L, V, TWay>.Transpose<T>(pixels, stripBytes, lanes, vectorBytes, side * stripBytes);
            }
        }
    }

    private readonly struct ToStrips;

    private readonly struct ToLine;

    /// <summary>In the line, the blocks of one vector lie a gap apart.</summary>
    private static class Square<L, V, TWay>
        where L : struct, ILanes<V> where V : unmanaged where TWay : struct
    {
        [MethodImpl(Jit.Inline)]
        public static void Transpose<T>(byte* from, nint fromStep, byte* to, nint toStep, nint gap)
            where T : unmanaged
        {
            V a = Next(ref from, fromStep, gap), b = Next(ref from, fromStep, gap);
            if (sizeof(T) == 8)
            {
                PutTwo(a, b, to, toStep, gap);
                return;
            }

            V c = Next(ref from, fromStep, gap), d = Next(ref from, fromStep, gap);
            if (sizeof(T) == 4)
            {
                PutFour(a, b, c, d, to, toStep, gap);
                return;
            }

            V e = Next(ref from, fromStep, gap), f = Next(ref from, fromStep, gap);
            V g = Next(ref from, fromStep, gap), h = Next(ref from, fromStep, gap);
            PutFour(Evens(a, b), Evens(c, d), Evens(e, f), Evens(g, h), to, 2 * toStep, gap);
            PutFour(Odds(a, b), Odds(c, d), Odds(e, f), Odds(g, h), to + toStep, 2 * toStep, gap);
        }

        [MethodImpl(Jit.Inline)]
        private static V Evens(V a, V b) => L.Or(L.And(a, L.Create(0xFFFF)), L.ShiftLeft<uint>(b, 16));

        [MethodImpl(Jit.Inline)]
        private static V Odds(V a, V b) => L.Or(L.ShiftRight<uint>(a, 16), L.AndNot(b, L.Create(0xFFFF)));

        [MethodImpl(Jit.Inline)]
        private static void PutFour(V a, V b, V c, V d, byte* to, nint step, nint gap)
        {
            PutTwo(L.ZipLowerBlocks<int>(a, b), L.ZipLowerBlocks<int>(c, d), to, step, gap);
            PutTwo(L.ZipUpperBlocks<int>(a, b), L.ZipUpperBlocks<int>(c, d), to + (2 * step), step, gap);
        }

        [MethodImpl(Jit.Inline)]
        private static void PutTwo(V a, V b, byte* to, nint step, nint gap)
        {
            if (typeof(TWay) == typeof(ToLine))
            {
                L.StoreBlocks(L.ZipLowerBlocks<long>(a, b), to, gap);
                L.StoreBlocks(L.ZipUpperBlocks<long>(a, b), to + step, gap);
            }
            else
            {
                L.Store(L.ZipLowerBlocks<long>(a, b), to);
                L.Store(L.ZipUpperBlocks<long>(a, b), to + step);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Next(ref byte* from, nint step, nint gap)
        {
            V row = typeof(TWay) == typeof(ToLine) ? L.Load(from) : L.LoadBlocks(from, gap);
            from += step;
            return row;
        }
    }
}
