using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using static Akin.Matching.IStripProbe;

namespace Akin.Matching;

/// <summary>Sums a loss over 8-bit blocks.</summary>
/// <remarks>
/// A scan gives each 64-bit element its own dx, so nothing is ever summed across a vector. It takes the block in slices eight
/// samples wide, spreads the second frame's rows so that element i holds the eight samples under the slice at dx + i, and prices
/// four values of dy at once. After each slice it drops the tiles whose partial sums have all passed the best cost.
/// </remarks>
internal sealed unsafe class ByteLossProbe<L, V, TLoss> : PackedProbe<L, V>, IStripProbe
    where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, IByteLoss<V>
{
    private readonly TLoss loss;
    private readonly double unit;
    private readonly Scratch<V> memory;
    private readonly V* patterns, sums, spread;
    private readonly ulong* slices;

    // 0 until the loaded block is first scanned.
    private int sliceCount;
    private int patternWidth;

    public ByteLossProbe(BlockCost cost, TLoss loss)
        : base(cost)
    {
        (this.loss, unit) = (loss, TLoss.IsExact ? 1 : cost.Table!.Unit);
        int spreadRows = StripHeight + cost.MaxSide, words = cost.MaxSide * (((cost.MaxSide * First.PixelBytes) + 7) / 8);
        memory = new Scratch<V>(2 + StripHeight + TileRows + spreadRows + (words / L.Count<ulong>()) + 1);
        patterns = memory.Pointer;
        sums = patterns + 2;
        spread = sums + StripHeight + TileRows;
        slices = (ulong*)(spread + spreadRows);
    }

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
        Visits += window.Area;
        for (int dy = window.Y; dy < window.Bottom; dy += StripHeight)
        {
            for (int dx = window.X; dx < window.Right; dx += L.Count<long>())
            {
                var strip = new Box(dx, dy, Math.Min(L.Count<long>(), window.Right - dx), Math.Min(StripHeight, window.Bottom - dy));
                ScanStrip(strip, (1u << ((strip.Height + TileRows - 1) / TileRows)) - 1, ref best);
            }
        }
    }

    public override void Dispose()
    {
        memory.Dispose();
        base.Dispose();
    }

    protected override void Pack(bool resized)
    {
        base.Pack(resized);
        sliceCount = 0;
    }

    [MethodImpl(Jit.Kernel)]
    private void Slice()
    {
        int count = sliceCount = (RowBytes + 7) / 8, lastWidth = RowBytes - (8 * (count - 1)), height = Block.Height;
        for (int i = 0; patternWidth != lastWidth && i < L.Count<byte>(); i++)
        {
            // Grey rows are loaded once for the whole vector, colour rows once for each pair of elements.
            int index = (i % 8) + (First.PixelBytes == 1 ? i / 8 : i / 8 % 2 * First.PixelBytes);
            ((byte*)patterns)[i] = (byte)index;
            ((byte*)(patterns + 1))[i] = (byte)(i % 8 < lastWidth ? index : 0x80);
        }

        patternWidth = lastWidth;
        ulong* target = slices;
        nint stride = First.Stride;
        for (int slice = 0; slice < count; slice++)
        {
            ulong mask = slice < count - 1 ? ulong.MaxValue : ulong.MaxValue >> (64 - (8 * lastWidth));
            byte* source = First.At(Block.X, Block.Y) + (8 * slice);
            for (int y = 0; y < height; y++, source += stride)
            {
                *target++ = Unsafe.ReadUnaligned<ulong>(source) & mask;
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    public void ScanStrip(Box strip, uint live, ref Displacement best)
    {
        if (sliceCount == 0)
        {
            Slice();
        }

        TLoss rho = loss;
        nint height = Block.Height, stride = Second.Stride, pixelBytes = Second.PixelBytes;
        V ceiling = Ceiling(strip, best);
        for (int slice = 0; slice < sliceCount && live != 0; slice++)
        {
            bool isLast = slice == sliceCount - 1;
            V pattern = patterns[isLast ? 1 : 0];
            nint top = TileRows * BitOperations.TrailingZeroCount(live);
            V* end = spread + Math.Min(strip.Height, TileRows * (BitOperations.Log2(live) + 1)) + height - 1;
            byte* source = Moved(strip.X, strip.Y) + (top * stride) + (8 * slice);
            for (V* target = spread + top; target < end; target++, source += stride)
            {
                V samples = pixelBytes == 1 ? L.LoadRepeatedBlock(source) : L.LoadBlocks(source, 2 * pixelBytes);
                *target = L.ShuffleBlocks(samples, pattern);
            }

            ulong* words = slices + (slice * height);
            for (uint tiles = live; tiles != 0; tiles &= tiles - 1)
            {
                int tile = BitOperations.TrailingZeroCount(tiles);
                V* tileSums = sums + (TileRows * tile), rows = spread + (TileRows * tile);
                V sum0 = default, sum1 = default, sum2 = default, sum3 = default, row0 = rows[0], row1 = rows[1], row2 = rows[2];
                if (slice > 0)
                {
                    (sum0, sum1, sum2, sum3) = (tileSums[0], tileSums[1], tileSums[2], tileSums[3]);
                }

                // Four turns bring the rows back to their registers.
                rows += 3;
                ulong* word = words, stop = words + height;
                for (; word + 3 < stop; word += 4, rows += 4)
                {
                    V row3 = rows[0];
                    Price(rho, word, row0, row1, row2, row3, ref sum0, ref sum1, ref sum2, ref sum3);
                    row0 = rows[1];
                    Price(rho, word + 1, row1, row2, row3, row0, ref sum0, ref sum1, ref sum2, ref sum3);
                    row1 = rows[2];
                    Price(rho, word + 2, row2, row3, row0, row1, ref sum0, ref sum1, ref sum2, ref sum3);
                    row2 = rows[3];
                    Price(rho, word + 3, row3, row0, row1, row2, ref sum0, ref sum1, ref sum2, ref sum3);
                }

                for (; word < stop; word++, rows++)
                {
                    Price(rho, word, rows[-3], rows[-2], rows[-1], rows[0], ref sum0, ref sum1, ref sum2, ref sum3);
                }

                V least = L.Min<int>(L.Min<int>(sum0, sum1), L.Min<int>(sum2, sum3));
                if (Under(least, ceiling) == 0)
                {
                    live &= ~(1u << tile);
                    continue;
                }

                tileSums[0] = sum0;
                tileSums[1] = sum1;
                tileSums[2] = sum2;
                tileSums[3] = sum3;
            }
        }

        if (live != 0)
        {
            Collect(strip, live, ceiling, ref best);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Price(TLoss rho, ulong* word, V row0, V row1, V row2, V row3, ref V sum0, ref V sum1, ref V sum2, ref V sum3)
    {
        V samples = L.Create(*word);
        sum0 = L.Add<long>(sum0, rho.Of(samples, row0));
        sum1 = L.Add<long>(sum1, rho.Of(samples, row1));
        sum2 = L.Add<long>(sum2, rho.Of(samples, row2));
        sum3 = L.Add<long>(sum3, rho.Of(samples, row3));
    }

    /// <summary>Offers the displacements of the live tiles that stayed under the ceiling.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Collect(Box strip, uint live, V ceiling, ref Displacement best)
    {
        // The last tile may reach past the strip.
        V* rows = sums;
        rows[strip.Height] = rows[strip.Height + 1] = rows[strip.Height + 2] = L.Create(int.MaxValue);
        if (TLoss.IsExact)
        {
            // Only the least sum can win, and finding it in the lanes saves a mispredicted branch for each improvement.
            V least = L.Create(int.MaxValue);
            for (uint tiles = live; tiles != 0; tiles &= tiles - 1)
            {
                V* tile = rows + (TileRows * BitOperations.TrailingZeroCount(tiles));
                least = L.Min<int>(least, L.Min<int>(L.Min<int>(tile[0], tile[1]), L.Min<int>(tile[2], tile[3])));
            }

            least = L.Select<int>(L.Less<int>(least, ceiling), least, L.Create(int.MaxValue - 1));
            ceiling = L.Min<int>(ceiling, L.Create(L.LeastInt32(least) + 1));
        }

        for (; live != 0; live &= live - 1)
        {
            // Sixteen bits for each row of the tile, of which every second is a dx.
            int top = TileRows * BitOperations.TrailingZeroCount(live);
            V* tile = rows + top;
            ulong under = Under(tile[0], ceiling) | (Under(tile[1], ceiling) << 16)
                | (Under(tile[2], ceiling) << 32) | (Under(tile[3], ceiling) << 48);
            for (; under != 0; under &= under - 1)
            {
                int bit = BitOperations.TrailingZeroCount(under), x = (bit & 15) >> 1, y = bit >> 4, dx = strip.X + x;
                int dy = strip.Y + top + y;
                byte* samples = Moved(dx, dy);
                var candidate = new Displacement(dx, dy, Settle(((long*)(tile + y))[x], samples, samples, Second.Stride, best.Cost));
                if (candidate.Beats(best))
                {
                    best = candidate;
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static ulong Under(V sums, V ceiling) => L.MaskBits<int>(L.Less<int>(sums, ceiling));

    /// <summary>The least sum that cannot win, and 0 in the elements past the strip's width.</summary>
    [MethodImpl(Jit.Inline)]
    private V Ceiling(Box strip, in Displacement best)
    {
        double limit = TLoss.IsExact ? best.Cost : best.Cost / unit;
        long ceiling = limit >= int.MaxValue - 1 ? int.MaxValue
            : double.ConvertToIntegerNative<long>(limit) + ((TLoss.IsExact || limit == 0) && best.IsShorterThanAll(strip) ? 0 : 1);
        return L.And(L.Create(ceiling), L.Less<int>(L.Indices<int>(), L.Create(2 * strip.Width)));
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
}
