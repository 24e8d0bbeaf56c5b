using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Which of the 5 x 5 neighbours of each pixel are darker than it, in three planes of eight: the inner ring, the even places of the
/// outer ring, and its odd places (a knight's move).
/// </summary>
internal static unsafe class CensusTransform
{
    public const int Radius = 2;

    /// <summary>The three census planes, or the first two, of a plane whose border is at least 2.</summary>
    public static Plane<byte>[] Apply<T>(Plane<T> source, Work work, int planes = 3)
        where T : unmanaged
    {
        Plane<byte>[] census = [.. Enumerable.Range(0, planes).Select(_ => new Plane<byte>(source.Width, source.Height))];
        work.Rows(source.Width, source.Height, (top, bottom) => Lanes.Run(new CensusRows<T>(source, census, top, bottom)));
        return census;
    }

    /// <summary>Three planes of half the height, for pairs of rows: the inner ring of each, and the knight's moves of the upper.</summary>
    public static Plane<byte>[] OfRowPairs<T>(Plane<T> source, Work work)
        where T : unmanaged
    {
        Plane<byte>[] census = [.. Enumerable.Range(0, 3).Select(_ => new Plane<byte>(source.Width, Halving.Side(source.Height)))];
        work.EachRow(source.Width, census[0].Height, new CensusRows<T>(source, census, 0, 0));
        return census;
    }

    private readonly struct CensusRows<T>(Plane<T> source, Plane<byte>[] census, int top, int bottom) : IKernel, IRowKernel
        where T : unmanaged
    {
        void IRowKernel.Row<L, V>(int y)
        {
            nint down = source.Stride;
            T* upper = source.Row(2 * y);
            Row<L, V>(upper, census[0].Row(y), source.Width, 1, down - 1, down, down + 1);
            Row<L, V>(upper + down, census[1].Row(y), source.Width, 1, down - 1, down, down + 1);
            Row<L, V>(upper, census[2].Row(y), source.Width, down - 2, down + 2, (2 * down) - 1, (2 * down) + 1);
        }

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint down = source.Stride;
            for (int y = top; y < bottom; y++)
            {
                Row<L, V>(source.Row(y), census[0].Row(y), source.Width, 1, down - 1, down, down + 1);
                Row<L, V>(source.Row(y), census[1].Row(y), source.Width, 2, (2 * down) - 2, 2 * down, (2 * down) + 2);
                if (census.Length > 2)
                {
                    Row<L, V>(source.Row(y), census[2].Row(y), source.Width, down - 2, down + 2, (2 * down) - 1, (2 * down) + 1);
                }
            }
        }

        /// <summary>One bit for the neighbour at each of four steps, and one for its opposite.</summary>
        [MethodImpl(Jit.Kernel)]
        private static void Row<L, V>(T* row, byte* target, int width, nint a, nint b, nint c, nint d)
            where L : struct, ILanes<V> where V : unmanaged
        {
            // Wide samples give a part of a vector of bytes at a time, and the next store overwrites the rest.
            int n = L.Count<T>();
            byte* part = stackalloc byte[Lanes.MaxBytes];
            for (nint x = 0; x < width; x += n)
            {
                V center = L.Load(row + x), bits = default;
                bits = Pair<L, V>(Pair<L, V>(bits, center, row + x, a), center, row + x, b);
                bits = Pair<L, V>(Pair<L, V>(bits, center, row + x, c), center, row + x, d);
                bits = sizeof(T) == 4 ? L.NarrowToUInt16(bits, bits) : bits;
                bits = sizeof(T) >= 2 ? L.NarrowToBytes(bits, bits) : bits;
                if (sizeof(T) == 1 || x + L.Count<byte>() <= width)
                {
                    L.Store(bits, target + x);
                }
                else
                {
                    L.Store(bits, part);
                    Unsafe.CopyBlockUnaligned(target + x, part, (uint)n);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Pair<L, V>(V bits, V center, T* at, nint step) where L : struct, ILanes<V> where V : unmanaged =>
            Append<L, V>(Append<L, V>(bits, L.Less<T>(L.Load(at - step), center)), L.Less<T>(L.Load(at + step), center));

        // A set mask is -1, so this is 2 bits + 1.
        [MethodImpl(Jit.Inline)]
        private static V Append<L, V>(V bits, V mask) where L : struct, ILanes<V> where V : unmanaged =>
            sizeof(T) == 4 ? L.Subtract<int>(L.Add<int>(bits, bits), mask) : L.Subtract<T>(L.Add<T>(bits, bits), mask);
    }
}
