using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Matching;

/// <summary>
/// Projects blocks onto the sums of their 4 x 4 cells, which bound <c>sad</c> and <c>ssd</c>: if two cells of n samples differ in sum
/// by d, their SAD is at least d and their SSD at least d² / n. It holds the sum of the cell at every pixel of the second frame.
/// </summary>
internal sealed unsafe class CellSums : IDisposable
{
    public const int Across = 4, Count = Across * Across;

    // Sixteen squares of this stay below 2^31.
    private const int MaxSum = 8191;

    // Trying a survivor alone costs about as much as scanning this many displacements.
    private const int TryPrice = 10;

    private const int TileWidth = 32, TileHeight = 8;

    private readonly BlockCost cost;
    private readonly int shift;

    public CellSums(BlockCost cost, Work work)
    {
        (this.cost, Side) = (cost, cost.MaxSide / Across);
        while (Greatest > MaxSum)
        {
            shift++;
        }

        Sums = new Plane<short>(cost.Second.Width - Side + 1, cost.Second.Height - Side + 1);
        work.Bands(Sums.Height, 64, (top, bottom) => Lanes.Run(new Summer(this, top, bottom)));
    }

    /// <summary>Of a cell.</summary>
    public int Side { get; }

    public Plane<short> Sums { get; }

    /// <summary>The sum of a white cell.</summary>
    public int Greatest => (255 * CellSamples) >> shift;

    public bool IsSquared => cost.Kind == CostKind.Ssd;

    /// <summary>Sums that were rounded down to fit may differ by this much less than they seem to.</summary>
    public short Slack => (short)Math.Min(1, shift);

    private int CellSamples => Side * Side * cost.Second.PixelBytes;

    public static bool Serves(BlockCost cost) =>
        cost is { Kind: CostKind.Sad or CostKind.Ssd, Second.IsBytes: true }
        && Math.Min(cost.Second.Width, cost.Second.Height) >= cost.MaxSide;

    /// <summary>
    /// A bound above the ceiling rules out a cost as low as the given one, and a bound that reaches the tie rules out a lower one.
    /// </summary>
    public (int Ceiling, int Tie) Limits(double best)
    {
        long limit = (long)best * (IsSquared ? CellSamples : 1);
        int bits = IsSquared ? 2 * shift : shift;
        return (int.CreateSaturating(limit >> bits), int.CreateSaturating((limit + (1L << bits) - 1) >> bits));
    }

    /// <summary>The sums of the cells of a block of the first frame, row by row. A partial block lacks some, which are -1.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Project(Box block, short* sums)
    {
        SearchFrame first = cost.First;
        for (int i = 0, rowBytes = Side * first.PixelBytes; i < Count; i++)
        {
            int left = i % Across * Side, top = i / Across * Side, sum = 0;
            bool fits = left + Side <= block.Width && top + Side <= block.Height;
            for (int y = 0; fits && y < Side; y++)
            {
                byte* row = first.At(block.X + left, block.Y + top + y);
                for (int x = 0; x < rowBytes; x++)
                {
                    sum += row[x];
                }
            }

            sums[i] = (short)(fits ? sum >> shift : -1);
        }
    }

    /// <summary>Successive elimination: bounds every displacement of a window, a vector at a time, and prices the survivors.</summary>
    public void Sieve(BlockProbe probe, short* projection, Box window, ref Displacement best)
    {
        if (Math.Min(probe.Block.Width, probe.Block.Height) < Side)
        {
            probe.Scan(window, ref best);
            return;
        }

        best = Lanes.Run(new Siever(this, probe, projection, window, best)).Best;
    }

    public void Dispose() => Sums.Dispose();

    private struct Siever(CellSums cells, BlockProbe probe, short* projection, Box window, Displacement start) : IKernel
    {
        private Displacement best = start;

        public readonly Displacement Best => best;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            uint* survivors = stackalloc uint[TileHeight];
            for (int dy = window.Y; dy < window.Bottom; dy += TileHeight)
            {
                for (int dx = window.X; dx < window.Right; dx += TileWidth)
                {
                    var tile = new Box(dx, dy, Math.Min(TileWidth, window.Right - dx), Math.Min(TileHeight, window.Bottom - dy));
                    int count = cells.IsSquared ? Bound<L, V, int>(tile, survivors) : Bound<L, V, ushort>(tile, survivors);
                    probe.Visits += tile.Height;

                    // Noise leaves the bound no bite, and then time must not depend on it.
                    if (count * TryPrice > tile.Area)
                    {
                        probe.Scan(tile, ref best);
                        continue;
                    }

                    for (int y = 0; count > 0; y++)
                    {
                        for (uint left = survivors[y]; left != 0; left &= left - 1, count--)
                        {
                            probe.Try(dx + BitOperations.TrailingZeroCount(left), dy + y, ref best);
                        }
                    }
                }
            }
        }

        /// <summary>
        /// Sets a bit for each survivor, and counts them. Four rows go at once. The sums of SAD saturate, which keeps them bounds.
        /// </summary>
        [MethodImpl(Jit.Kernel)]
        private readonly int Bound<L, V, TSum>(Box tile, uint* survivors)
            where L : struct, ILanes<V> where V : unmanaged where TSum : unmanaged, INumber<TSum>
        {
            V ceiling = L.Create(TSum.CreateSaturating(cells.Limits(best.Cost).Ceiling)), slack = L.Create(cells.Slack);
            nint stride = cells.Sums.Stride, side = cells.Side;
            short* sums = projection, corner = cells.Sums.Row(probe.Block.Y + tile.Y) + probe.Block.X + tile.X;
            uint inside = uint.MaxValue >> (TileWidth - tile.Width);
            int count = 0;
            for (int y = 0; y < tile.Height; y += 4)
            {
                // Rows past the tile's last repeat it.
                nint row1 = Math.Min(1, tile.Height - 1 - y) * stride, row2 = Math.Min(2, tile.Height - 1 - y) * stride;
                nint row3 = Math.Min(3, tile.Height - 1 - y) * stride;
                uint alive0 = 0, alive1 = 0, alive2 = 0, alive3 = 0;
                for (int x = 0; x < tile.Width; x += L.Count<TSum>())
                {
                    V sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                    for (nint cellRow = 0; cellRow < Across; cellRow++)
                    {
                        short* at = corner + ((y + (cellRow * side)) * stride) + x;
                        for (short* cell = sums + (cellRow * Across), end = cell + Across; cell < end && *cell >= 0; cell++, at += side)
                        {
                            V ours = L.Create(TSum.CreateTruncating(*cell));
                            sum0 = Add<L, V, TSum>(sum0, ours, at, slack);
                            sum1 = Add<L, V, TSum>(sum1, ours, at + row1, slack);
                            sum2 = Add<L, V, TSum>(sum2, ours, at + row2, slack);
                            sum3 = Add<L, V, TSum>(sum3, ours, at + row3, slack);
                        }

                        V least = L.Min<TSum>(L.Min<TSum>(sum0, sum1), L.Min<TSum>(sum2, sum3));
                        if (cellRow == 1 && L.MaskBits<TSum>(L.LessOrEqual<TSum>(least, ceiling)) == 0)
                        {
                            break;
                        }
                    }

                    alive0 |= (uint)L.MaskBits<TSum>(L.LessOrEqual<TSum>(sum0, ceiling)) << x;
                    alive1 |= (uint)L.MaskBits<TSum>(L.LessOrEqual<TSum>(sum1, ceiling)) << x;
                    alive2 |= (uint)L.MaskBits<TSum>(L.LessOrEqual<TSum>(sum2, ceiling)) << x;
                    alive3 |= (uint)L.MaskBits<TSum>(L.LessOrEqual<TSum>(sum3, ceiling)) << x;
                }

                (survivors[y], survivors[y + 1], survivors[y + 2], survivors[y + 3]) = (alive0, alive1, alive2, alive3);
            }

            for (int y = 0; y < tile.Height; y++)
            {
                count += BitOperations.PopCount(survivors[y] &= inside);
            }

            return count;
        }

        [MethodImpl(Jit.Inline)]
        private static V Add<L, V, TSum>(V sum, V ours, short* at, V slack) where L : struct, ILanes<V> where V : unmanaged
        {
            V theirs = typeof(TSum) == typeof(int) ? L.LoadUInt16As32((ushort*)at) : L.Load(at);
            V gap = L.SubtractSaturate<ushort>(L.Abs<short>(L.Subtract<short>(ours, theirs)), slack);
            return typeof(TSum) == typeof(int) ? L.Add<int>(sum, L.MultiplyAddPairs(gap, gap)) : L.AddSaturate<ushort>(sum, gap);
        }
    }

    private readonly struct Summer(CellSums cells, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            SearchFrame frame = cells.cost.Second;
            int side = cells.Side, channels = frame.PixelBytes, samples = frame.Width * channels, shift = cells.shift;
            int width = cells.Sums.Width;
            using Scratch<int> columns = new(samples), windows = new(samples + 1);
            int* sums = windows.Pointer;
            for (int y = top; y < bottom; y++)
            {
                for (int x = 0; x < samples; x += L.Count<int>())
                {
                    V sum = default;
                    for (int row = 0; row < side; row++)
                    {
                        sum = L.Add<int>(sum, L.LoadBytesAs32(frame.At(0, y + row) + x));
                    }

                    L.Store(sum, columns.Pointer + x);
                }

                WindowSums.Slide<L, V, int>(columns.Pointer, samples, side * channels, sums);
                short* target = cells.Sums.Row(y);
                for (nint x = 0; x < width; x++)
                {
                    target[x] = (short)(sums[x * channels] >> shift);
                }
            }
        }
    }
}
