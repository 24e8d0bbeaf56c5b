using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// Brute force for the small blocks of a coarse level, which keeps several candidates. Each pixel is stored with the one below it, so
/// that any eight bytes are 4 x 2 pixels, and one sum of absolute differences prices them at every fourth dx with no shuffle.
/// </summary>
internal sealed unsafe class Scout(Plane<byte> first, Plane<byte> second, Work work) : IDisposable
{
    public const int LargestSide = 16;

    // A key is a cost in 12 bits above the row of a band.
    private const int RowBits = 4, BandRows = 1 << RowBits;

    /// <summary>Candidates this near each other are one minimum.</summary>
    private const int Near = 2;

    private readonly Plane<byte> from = first;
    private readonly Plane<ushort> pairs = Pairs(second, work);

    /// <summary>
    /// Finds the best few places, in order, for a block whose width is a multiple of 4 and whose height is even. They must cost less than
    /// the slack times the cost of a known vector. Places that are not needed are None. Costs are rounded to 12 bits.
    /// </summary>
    public void Search(Box block, int radius, (int Dx, int Dy) known, double slack, Span<Displacement> kept) =>
        Lanes.Run(new Searcher(this, block, radius, known, slack, kept));

    public void Dispose() => pairs.Dispose();

    private static Plane<ushort> Pairs(Plane<byte> plane, Work work)
    {
        var pairs = new Plane<ushort>(plane.Width, plane.Height);
        work.EachRow(plane.Width, plane.Height, new Pairing(plane, pairs));
        return pairs;
    }

    private readonly struct Pairing(Plane<byte> plane, Plane<ushort> pairs) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* upper = plane.Row(y), lower = plane.Row(Math.Min(y + 1, plane.Height - 1));
            ushort* target = pairs.Row(y);
            for (nint x = 0, width = plane.Width; x < width; x += L.Count<ushort>())
            {
                L.Store(L.Or(L.LoadBytesAs16(upper + x), L.ShiftLeft<ushort>(L.LoadBytesAs16(lower + x), 8)), target + x);
            }
        }
    }

    private readonly ref struct Searcher(Scout scout, Box block, int radius, (int Dx, int Dy) known, double slack, Span<Displacement> kept)
        : IKernel
    {
        private readonly Span<Displacement> kept = kept;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            const int MostWords = LargestSide * LargestSide / 8;
            ulong* words = stackalloc ulong[MostWords];
            nint* offsets = stackalloc nint[MostWords];
            ushort* keys = stackalloc ushort[L.Count<ushort>()];
            Plane<ushort> pairs = scout.pairs;
            int count = Pack(words, offsets), shift = BitOperations.Log2((uint)((2 * count) - 1)) - 1, n = L.Count<ushort>();
            Box reach = new Box(-block.X, -block.Y, pairs.Width - block.Width + 1, pairs.Height - block.Height + 1)
                .Intersect(Displacement.Within(radius));
            ushort* home = pairs.Row(block.Y) + block.X;
            nint stride = pairs.Stride;

            (int knownX, int knownY) = (Math.Clamp(known.Dx, reach.X, reach.Right - 1), Math.Clamp(known.Dy, reach.Y, reach.Bottom - 1));
            V knownKeys = Band<L, V>(home + (knownY * stride) + knownX, stride, 1, words, offsets, count, shift);
            int limit = (int)Math.Min(4095, slack * (L.First<ushort>(knownKeys) >> RowBits));
            kept.Fill(Displacement.None);
            for (int top = reach.Y; top < reach.Bottom; top += BandRows)
            {
                int rows = Math.Min(BandRows, reach.Bottom - top);
                for (int left = reach.X; left < reach.Right; left += n)
                {
                    V least = Band<L, V>(home + (top * stride) + left, stride, rows, words, offsets, count, shift);
                    ulong under = L.MaskBits<ushort>(L.Less<short>(L.ShiftRight<ushort>(least, RowBits), L.Create((short)limit)));
                    L.Store(least, keys);
                    for (under &= (1UL << Math.Min(n, reach.Right - left)) - 1; under != 0; under &= under - 1)
                    {
                        int lane = BitOperations.TrailingZeroCount(under), cost = keys[lane] >> RowBits;
                        if (cost < limit)
                        {
                            Keep(new Displacement(left + lane, top + (keys[lane] & (BandRows - 1)), cost));
                            limit = kept[^1].IsNone ? limit : (int)kept[^1].Cost;
                        }
                    }
                }
            }
        }

        /// <summary>For each dx, the least key of some rows. A sum is at most 16 x 16 x 255, which fits 16 bits.</summary>
        [MethodImpl(Jit.Kernel)]
        private static V Band<L, V>(ushort* at, nint stride, int rows, ulong* words, nint* offsets, int count, int shift)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V least = L.Create(ushort.MaxValue), row = default, word0 = L.Create(words[0]), word1 = L.Create(words[1]);
            nint second = offsets[1];
            for (; rows > 0; rows--, at += stride, row = L.Add<ushort>(row, L.Create((ushort)1)))
            {
                V sum0 = L.Add<int>(Sad<L, V>(word0, at), Sad<L, V>(word1, at + second));
                V sum1 = L.Add<int>(Sad<L, V>(word0, at + 1), Sad<L, V>(word1, at + second + 1));
                V sum2 = L.Add<int>(Sad<L, V>(word0, at + 2), Sad<L, V>(word1, at + second + 2));
                V sum3 = L.Add<int>(Sad<L, V>(word0, at + 3), Sad<L, V>(word1, at + second + 3));
                for (nint i = 2; i < count; i++)
                {
                    V word = L.Create(words[i]);
                    ushort* part = at + offsets[i];
                    sum0 = L.Add<int>(sum0, Sad<L, V>(word, part));
                    sum1 = L.Add<int>(sum1, Sad<L, V>(word, part + 1));
                    sum2 = L.Add<int>(sum2, Sad<L, V>(word, part + 2));
                    sum3 = L.Add<int>(sum3, Sad<L, V>(word, part + 3));
                }

                V sums = L.Or(L.Or(sum0, L.ShiftLeft<int>(sum1, 16)), L.ShiftLeft<long>(L.Or(sum2, L.ShiftLeft<int>(sum3, 16)), 32));
                least = L.Min<ushort>(least, L.Or(L.ShiftLeft<ushort>(L.ShiftRight<ushort>(sums, shift), RowBits), row));
            }

            return least;
        }

        [MethodImpl(Jit.Inline)]
        private static V Sad<L, V>(V word, ushort* at) where L : struct, ILanes<V> where V : unmanaged =>
            L.SumAbsoluteDifferences(word, L.Load(at));

        /// <summary>Cuts the block into words of 4 x 2 pixels, and returns their number.</summary>
        [MethodImpl(Jit.Inline)]
        private int Pack(ulong* words, nint* offsets)
        {
            int count = 0;
            for (int y = 0; y < block.Height; y += 2)
            {
                byte* upper = scout.from.Row(block.Y + y) + block.X, lower = upper + scout.from.Stride;
                for (int x = 0; x < block.Width; x += 4, count++)
                {
                    (words[count], offsets[count]) = (Spread(upper + x) | (Spread(lower + x) << 8), (y * scout.pairs.Stride) + x);
                }
            }

            return count;
        }

        [MethodImpl(Jit.Inline)]
        private static ulong Spread(byte* four) => four[0] | ((ulong)four[1] << 16) | ((ulong)four[2] << 32) | ((ulong)four[3] << 48);

        /// <summary>Puts a candidate in the place of one near it, or else of the worst.</summary>
        [MethodImpl(Jit.Inline)]
        private void Keep(Displacement candidate)
        {
            int i = 0;
            while (i < kept.Length - 1 && !kept[i].IsNone
                && ((uint)(kept[i].Dx - candidate.Dx + Near) > 2 * Near || (uint)(kept[i].Dy - candidate.Dy + Near) > 2 * Near))
            {
                i++;
            }

            if (candidate.Cost < kept[i].Cost)
            {
                for (; i > 0 && candidate.Cost < kept[i - 1].Cost; i--)
                {
                    kept[i] = kept[i - 1];
                }

                kept[i] = candidate;
            }
        }
    }
}
