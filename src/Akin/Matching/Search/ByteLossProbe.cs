using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using static Akin.Matching.ITileProbe;

namespace Akin.Matching;

/// <summary>Sums a loss over 8-bit blocks.</summary>
/// <remarks>
/// A scan gives each 64-bit element its own dx, so nothing is summed across a vector. It takes the block in slices eight samples wide,
/// spreads each row of the second frame so that element i holds the eight samples under the slice at dx + i, and prices four values of
/// dy at once. It gives a tile up after a slice if all its partial sums have passed the best cost.
/// </remarks>
internal sealed unsafe class ByteLossProbe<L, V, TLoss> : PackedProbe<L, V>, ITileProbe
    where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, IByteLoss<V>
{
    private readonly TLoss loss;
    private readonly double unit;
    private V pattern, lastPattern;

    public ByteLossProbe(BlockCost cost, TLoss loss)
        : base(cost) => (this.loss, unit) = (loss, TLoss.IsExact ? 1 : cost.Table!.Unit);

    public override int CheapSide => 8;

    [MethodImpl(Jit.Kernel)]
    public override double Against(byte* samples, nint stride, double limit)
    {
        V total = default;
        V* packed = Packed;
        nint rowBytes = RowBytes;
        byte* row = samples;
        for (int rows = Block.Height; rows > 0; rows -= RowsPerVector, row += RowsPerVector * stride)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                total = L.Add<long>(total, loss.Of(packed[0], L.And(L.LoadBlocks(row + x, stride), packed[1])));
            }
        }

        return Settle(L.Sum<long>(total), samples, samples, stride, limit);
    }

    [MethodImpl(Jit.Kernel)]
    public override double Between(byte* low, byte* high, nint stride, double limit)
    {
        V total = default;
        V* packed = Packed;
        nint rowBytes = RowBytes, row = 0;
        for (int rows = Block.Height; rows > 0; rows -= RowsPerVector, row += RowsPerVector * stride)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V below = L.SubtractSaturate<byte>(L.LoadBlocks(low + row + x, stride), packed[0]);
                V above = L.SubtractSaturate<byte>(packed[0], L.LoadBlocks(high + row + x, stride));
                total = L.Add<long>(total, loss.Of(L.And(L.Or(below, above), packed[1])));
            }
        }

        // The table can only prune what the staircases nearly did.
        long sum = L.Sum<long>(total);
        return sum * unit < 0.8 * limit ? sum * unit : Settle(sum, low, high, stride, limit);
    }

    [MethodImpl(Jit.Kernel)]
    public override void Scan(Box window, ref Displacement best)
    {
        for (int dy = window.Y; dy < window.Bottom; dy += TileRows)
        {
            for (int dx = window.X; dx < window.Right; dx += L.Count<long>())
            {
                ScanTile(dx, dy, Math.Min(L.Count<long>(), window.Right - dx), Math.Min(TileRows, window.Bottom - dy), ref best);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    public void ScanTile(int dx, int dy, int columns, int rows, ref Displacement best)
    {
        if (Second.PixelBytes == 1)
        {
            ScanTile<byte>(dx, dy, columns, rows, ref best);
        }
        else
        {
            ScanTile<Triple>(dx, dy, columns, rows, ref best);
        }
    }

    [MethodImpl(Jit.Kernel)]
    protected override void Pack(bool resized)
    {
        base.Pack(resized);
        if (resized)
        {
            // Grey rows are loaded once for the whole vector, colour rows once for each pair of elements.
            V sample = L.And(L.Indices<byte>(), L.Create((byte)7)), element = L.ShiftRight<byte>(L.Indices<byte>(), 3);
            V odd = L.Equal<byte>(L.And(element, L.Create((byte)1)), L.Create((byte)1));
            pattern = L.Add<byte>(sample, First.PixelBytes == 1 ? element : L.And(odd, L.Create((byte)First.PixelBytes)));
            V isInside = L.LessOrEqual<byte>(sample, L.Create((byte)((RowBytes - 1) % 8)));
            lastPattern = L.Select<byte>(isInside, pattern, L.Create((byte)0x80));
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void ScanTile<TPixel>(int dx, int dy, int columns, int rows, ref Displacement best) where TPixel : unmanaged
    {
        Visits += columns * rows;
        TLoss rho = loss;
        nint stride = Second.Stride, rowBytes = RowBytes, pitch = (rowBytes + 15) / 16 * 2 * sizeof(V);
        V ceiling = Ceiling(best.Cost, columns), sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        byte* corner = Moved(dx, dy);
        for (nint x = 0; x < rowBytes; x += 8)
        {
            V spread = x + 8 < rowBytes ? pattern : lastPattern;
            byte* source = corner + x, words = (byte*)(Packed + (2 * (x >> 4))) + (x & 8);
            V row0 = Row<TPixel>(source, spread), row1 = Row<TPixel>(source + stride, spread);
            V row2 = Row<TPixel>(source + (2 * stride), spread);
            source += 3 * stride;

            // Four turns bring the rows back to their registers.
            int left = Block.Height;
            for (; left >= 4; left -= 4, words += 4 / RowsPerVector * pitch, source += 2 * stride)
            {
                V row3 = Row<TPixel>(source, spread);
                Price(rho, Word(words, 0, pitch), row0, row1, row2, row3, ref sum0, ref sum1, ref sum2, ref sum3);
                row0 = Row<TPixel>(source + stride, spread);
                Price(rho, Word(words, 1, pitch), row1, row2, row3, row0, ref sum0, ref sum1, ref sum2, ref sum3);
                source += 2 * stride;
                row1 = Row<TPixel>(source, spread);
                Price(rho, Word(words, 2, pitch), row2, row3, row0, row1, ref sum0, ref sum1, ref sum2, ref sum3);
                row2 = Row<TPixel>(source + stride, spread);
                Price(rho, Word(words, 3, pitch), row3, row0, row1, row2, ref sum0, ref sum1, ref sum2, ref sum3);
            }

            for (int y = 0; y < left; y++, source += stride)
            {
                V row3 = Row<TPixel>(source, spread);
                Price(rho, Word(words, y, pitch), row0, row1, row2, row3, ref sum0, ref sum1, ref sum2, ref sum3);
                row0 = row1;
                row1 = row2;
                row2 = row3;
            }

            if (Under(L.Min<int>(L.Min<int>(sum0, sum1), L.Min<int>(sum2, sum3)), ceiling) == 0)
            {
                return;
            }
        }

        Unsafe.SkipInit(out InlineArray4<V> kept);
        V* sums = (V*)&kept;
        sums[0] = sum0;
        sums[1] = rows > 1 ? sum1 : ceiling;
        sums[2] = rows > 2 ? sum2 : ceiling;
        sums[3] = rows > 3 ? sum3 : ceiling;
        Collect(new Box(dx, dy, columns, rows), sums, ref best);
    }

    [MethodImpl(Jit.Inline)]
    private static V Row<TPixel>(byte* source, V spread) where TPixel : unmanaged =>
        L.ShuffleBlocks(sizeof(TPixel) == 1 ? L.LoadRepeatedBlock(source) : L.LoadBlocks(source, 2 * sizeof(TPixel)), spread);

    /// <summary>Eight samples of one of four packed rows, whose vectors lie a pitch apart.</summary>
    [MethodImpl(Jit.Inline)]
    private static ulong* Word(byte* words, int row, nint pitch) =>
        (ulong*)(words + ((uint)row / (uint)RowsPerVector * pitch) + ((uint)row % (uint)RowsPerVector * 16));

    [MethodImpl(Jit.Inline)]
    private static void Price(TLoss rho, ulong* word, V row0, V row1, V row2, V row3, ref V sum0, ref V sum1, ref V sum2, ref V sum3)
    {
        V samples = L.Create(*word);
        sum0 = L.Add<long>(sum0, rho.Of(samples, row0));
        sum1 = L.Add<long>(sum1, rho.Of(samples, row1));
        sum2 = L.Add<long>(sum2, rho.Of(samples, row2));
        sum3 = L.Add<long>(sum3, rho.Of(samples, row3));
    }

    /// <summary>Offers the displacements of a tile that stayed under the ceiling.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Collect(Box tile, V* sums, ref Displacement best)
    {
        V ceiling = Ceiling(best.Cost, tile.Width);
        if (TLoss.IsExact)
        {
            // Only the least sum can win, and finding it in the lanes saves a mispredicted branch for each improvement.
            V rows = L.Min<int>(L.Min<int>(sums[0], sums[1]), L.Min<int>(sums[2], sums[3]));
            int least = L.LeastInt32(L.Select<int>(L.Less<int>(rows, ceiling), rows, L.Create(int.MaxValue - 1)));
            if (best.RulesOut(tile, least))
            {
                return;
            }

            ceiling = L.Min<int>(ceiling, L.Create(least + 1));
        }
        else if (best.RulesOut(tile, 0))
        {
            return;
        }

        // Sixteen bits for each row of the tile, of which every second is a dx.
        ulong under = Under(sums[0], ceiling) | (Under(sums[1], ceiling) << 16)
            | (Under(sums[2], ceiling) << 32) | (Under(sums[3], ceiling) << 48);
        for (; under != 0; under &= under - 1)
        {
            int bit = BitOperations.TrailingZeroCount(under), x = (bit & 15) >> 1, y = bit >> 4, dx = tile.X + x, dy = tile.Y + y;
            byte* samples = Moved(dx, dy);
            var candidate = new Displacement(dx, dy, Settle(((long*)(sums + y))[x], samples, samples, Second.Stride, best.Cost));
            if (candidate.Beats(best))
            {
                best = candidate;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static ulong Under(V sums, V ceiling) => L.MaskBits<int>(L.Less<int>(sums, ceiling));

    /// <summary>The least sum that cannot tie with a cost, and 0 in the elements past a tile's columns.</summary>
    [MethodImpl(Jit.Inline)]
    private V Ceiling(double cost, int columns)
    {
        long ceiling = double.ConvertToIntegerNative<long>(double.MinNative(TLoss.IsExact ? cost : cost / unit, int.MaxValue - 1)) + 1;
        return L.And(L.Create(ceiling), L.Less<int>(L.Indices<int>(), L.Create(2 * columns)));
    }

    [MethodImpl(Jit.Inline)]
    private double Settle(long sum, byte* low, byte* high, nint stride, double limit) =>
        TLoss.IsExact ? sum : sum * unit > limit ? sum * unit : SumTable(low, high, stride, limit);

    // In raster order whatever the vector width, so that the rounding is the same everywhere.
    [MethodImpl(Jit.Kernel)]
    private double SumTable(byte* low, byte* high, nint stride, double limit)
    {
        double total = 0;
        nint rowBytes = RowBytes;
        byte* block = First.At(Block.X, Block.Y), distances = stackalloc byte[BlockCost.LargestSide * 3];
        fixed (double* table = Cost.Table!.Values)
        {
            for (int y = Block.Height; y > 0 && total <= limit; y--, block += First.Stride, low += stride, high += stride)
            {
                for (nint at = 0; at < rowBytes; at += 16)
                {
                    Vector128<byte> samples = Vector128.Load(block + at);
                    Vector128<byte> below = Vector128.SubtractSaturate(Vector128.Load(low + at), samples);
                    (below | Vector128.SubtractSaturate(samples, Vector128.Load(high + at))).Store(distances + at);
                }

                double even = 0, odd = 0;
                nint x = 0;
                for (; x + 1 < rowBytes; x += 2)
                {
                    even += table[distances[x]];
                    odd += table[distances[x + 1]];
                }

                total += even + odd + (x < rowBytes ? table[distances[x]] : 0);
            }
        }

        return total;
    }

    private readonly record struct Triple(byte Red, byte Green, byte Blue);
}
