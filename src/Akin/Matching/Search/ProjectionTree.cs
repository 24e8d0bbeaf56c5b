using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Matching;

/// <summary>
/// An exact nearest-neighbour tree over all the blocks of a frame, for <c>sad</c> and <c>ssd</c>. A block is projected onto the sums
/// of its 4 x 4 cells. If two cells of n samples differ in sum by d, their SAD is at least d and their SSD at least d² / n.
/// </summary>
/// <remarks>
/// Blocks are sorted along a Z-order curve through their mean, two slopes and twist, and packed sixteen to a node under bounding
/// boxes. A node's children lie side by side in the lanes, two dimensions to each 32-bit element. A ninth pair holds x and y,
/// so that a node whose blocks can only tie, and are all farther away, falls too.
/// </remarks>
internal sealed unsafe class ProjectionTree : IDisposable
{
    /// <summary>A position takes about 50 bytes.</summary>
    private const int MaxPositions = 1 << 24;

    private const int Fan = 16, Cells = 4, CellPairs = Cells * Cells / 2, NodeInts = (CellPairs + 1) * Fan;

    // Sixteen squares of this stay below 2^31.
    private const int MaxProjection = 8191;

    private readonly SearchFrame frame;
    private readonly int side, cell, shift;
    private readonly bool squared;

    // From the leaves up. In the leaves, whose children are single blocks, low and high are one.
    private readonly List<(Scratch<int> Low, Scratch<int> High, int Children)> levels = [];

    public ProjectionTree(BlockCost cost, Work work)
    {
        (frame, side, cell, squared) = (cost.Second, cost.MaxSide, cost.MaxSide / Cells, cost.Kind == CostKind.Ssd);
        while ((255 * cell * cell * frame.PixelBytes) >> shift > MaxProjection)
        {
            shift++;
        }

        using Plane<short> sums = CellSums(work);
        int count = (frame.Width - side + 1) * (frame.Height - side + 1);
        using Scratch<ulong> order = Sort(sums, count, work);
        Scratch<int> leaves = Nodes(count);
        levels.Add((leaves, leaves, count));
        work.Bands(Lanes.RoundUp(count, Fan), 1 << 14, (from, to) => FillLeaves(sums, order.Pointer, count, from, to));
        while (count > Fan)
        {
            count = (count + Fan - 1) / Fan;
            levels.Add((Nodes(count), Nodes(count), count));
            work.Bands(Lanes.RoundUp(count, Fan), 1 << 10, Enclose);
        }
    }

    public static bool Serves(BlockCost cost) =>
        cost is { Kind: CostKind.Sad or CostKind.Ssd, Second: { IsBytes: true, Width: <= short.MaxValue, Height: <= short.MaxValue } frame }
        && Math.Min(frame.Width, frame.Height) >= cost.MaxSide && frame.Width * frame.Height <= MaxPositions;

    /// <summary>Finds the best place in the whole frame for a block of the full size. The better the start, the more is pruned.</summary>
    public void Search(BlockProbe probe, SearchFrame first, ref Displacement best)
    {
        short* query = stackalloc short[2 * (CellPairs + 1)];
        for (int i = 0; i < Cells * Cells; i++)
        {
            int sum = 0;
            for (int y = 0; y < cell; y++)
            {
                byte* row = first.At(probe.Block.X + (i % Cells * cell), probe.Block.Y + (i / Cells * cell) + y);
                for (int x = 0; x < cell * first.PixelBytes; x++)
                {
                    sum += row[x];
                }
            }

            query[i] = (short)(sum >> shift);
        }

        (query[2 * CellPairs], query[(2 * CellPairs) + 1]) = ((short)probe.Block.X, (short)probe.Block.Y);
        best = Lanes.Run(new Descent(this, probe, (int*)query, best)).Best;
    }

    public void Dispose()
    {
        foreach ((Scratch<int> low, Scratch<int> high, _) in levels)
        {
            low.Dispose();
            high.Dispose();
        }
    }

    private static Scratch<int> Nodes(int children) => new((children + Fan - 1L) / Fan * NodeInts);

    /// <summary>Puts three zero bits after each of eight.</summary>
    private static uint Spread(int value)
    {
        uint bits = (uint)value;
        bits = (bits | (bits << 12)) & 0x000F000F;
        bits = (bits | (bits << 6)) & 0x03030303;
        return (bits | (bits << 3)) & 0x11111111;
    }

    private Plane<short> CellSums(Work work)
    {
        var sums = new Plane<short>(frame.Width - cell + 1, frame.Height - cell + 1);
        work.Bands(sums.Height, 64, (top, bottom) => Lanes.Run(new CellSummer(this, sums, top, bottom)));
        return sums;
    }

    /// <summary>Every position as its key, y and x, in the order of the keys.</summary>
    private Scratch<ulong> Sort(Plane<short> sums, int count, Work work)
    {
        var order = new Scratch<ulong>(count);
        using var spare = new Scratch<ulong>(count);
        int columns = frame.Width - side + 1;
        int keyShift = BitOperations.Log2((uint)(Cells * Cells * ((255 * cell * cell * frame.PixelBytes) >> shift))) - 7;
        work.Rows(columns, count / columns, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                Keys(sums, y, keyShift, order.Pointer + ((long)y * columns), columns);
            }
        });
        for (int digit = 32; digit < 64; digit += 16)
        {
            SortByDigit(order.Pointer, spare.Pointer, count, digit);
            SortByDigit(spare.Pointer, order.Pointer, count, digit + 8);
        }

        return order;
    }

    [MethodImpl(Jit.Kernel)]
    private void Keys(Plane<short> sums, int y, int keyShift, ulong* target, int columns)
    {
        nint across = cell, down = cell * sums.Stride;
        for (int x = 0; x < columns; x++)
        {
            short* upper = sums.Row(y) + x, lower = upper + (2 * down);
            int a = Quarter(upper, across, down), b = Quarter(upper + (2 * across), across, down);
            int c = Quarter(lower, across, down), d = Quarter(lower + (2 * across), across, down);

            // The offset keeps the many flat blocks off the curve's greatest jumps.
            const int Middle = 0x55;
            uint key = (Spread((a + b + c + d) >> keyShift) << 3) | (Spread((((a + b - c - d) >> keyShift) + Middle) & 255) << 2)
                | (Spread((((a - b + c - d) >> keyShift) + Middle) & 255) << 1) | Spread((((a - b - c + d) >> keyShift) + Middle) & 255);
            target[x] = ((ulong)key << 32) | (uint)(y << 16) | (uint)x;
        }

        [MethodImpl(Jit.Inline)]
        static int Quarter(short* at, nint across, nint down) => at[0] + at[across] + at[down] + at[down + across];
    }

    [MethodImpl(Jit.Kernel)]
    private static void SortByDigit(ulong* source, ulong* target, int count, int digit)
    {
        Span<int> starts = stackalloc int[256];
        starts.Clear();
        for (int i = 0; i < count; i++)
        {
            starts[(byte)(source[i] >> digit)]++;
        }

        for (int i = 0, total = 0; i < starts.Length; i++)
        {
            (starts[i], total) = (total, total + starts[i]);
        }

        for (int i = 0; i < count; i++)
        {
            target[starts[(byte)(source[i] >> digit)]++] = source[i];
        }
    }

    // The last node of each level is filled up with copies of its last child.
    [MethodImpl(Jit.Kernel)]
    private void FillLeaves(Plane<short> sums, ulong* order, int count, int from, int to)
    {
        int* leaves = levels[0].Low.Pointer;
        nint across = cell, down = cell * sums.Stride;
        for (int i = from; i < to; i++)
        {
            int position = (int)order[Math.Min(i, count - 1)];
            int* target = leaves + ((long)(i / Fan) * NodeInts) + (i % Fan);
            short* row = sums.Row(position >> 16) + (position & 0xFFFF);
            for (int y = 0; y < Cells; y++, row += down, target += 2 * Fan)
            {
                target[0] = (ushort)row[0] | (row[across] << 16);
                target[Fan] = (ushort)row[2 * across] | (row[3 * across] << 16);
            }

            *target = position;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Enclose(int from, int to)
    {
        (Scratch<int> childLow, Scratch<int> childHigh, _) = levels[^2];
        (Scratch<int> low, Scratch<int> high, int count) = levels[^1];
        for (int i = from; i < to; i++)
        {
            long source = (long)Math.Min(i, count - 1) * NodeInts, target = ((long)(i / Fan) * NodeInts) + (i % Fan);
            for (int at = 0; at < NodeInts; at += Fan)
            {
                Vector128<short> least = Vector128.Create(short.MaxValue), most = default;
                for (long child = source + at; child < source + at + Fan; child += Vector128<int>.Count)
                {
                    least = Vector128.Min(least, Vector128.Load(childLow.Pointer + child).AsInt16());
                    most = Vector128.Max(most, Vector128.Load(childHigh.Pointer + child).AsInt16());
                }

                least = Vector128.Min(least, Vector128.Shuffle(least.AsInt64(), Vector128.Create(1L, 0)).AsInt16());
                most = Vector128.Max(most, Vector128.Shuffle(most.AsInt64(), Vector128.Create(1L, 0)).AsInt16());
                low[target + at] = Vector128.Min(least, (least.AsInt64() >> 32).AsInt16()).AsInt32().ToScalar();
                high[target + at] = Vector128.Max(most, (most.AsInt64() >> 32).AsInt16()).AsInt32().ToScalar();
            }
        }
    }

    private readonly struct CellSummer(ProjectionTree tree, Plane<short> sums, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int cell = tree.cell, channels = tree.frame.PixelBytes, samples = tree.frame.Width * channels, shift = tree.shift;
            using Scratch<int> columns = new(samples), windows = new(samples + 1);
            for (int y = top; y < bottom; y++)
            {
                for (int x = 0; x < samples; x += L.Count<int>())
                {
                    V sum = default;
                    for (int row = 0; row < cell; row++)
                    {
                        sum = L.Add<int>(sum, L.LoadBytesAs32(tree.frame.At(0, y + row) + x));
                    }

                    L.Store(sum, columns.Pointer + x);
                }

                WindowSums.Slide<L, V, int>(columns.Pointer, samples, cell * channels, windows.Pointer);
                short* target = sums.Row(y);
                for (int x = 0; x < sums.Width; x++)
                {
                    target[x] = (short)(windows[x * channels] >> shift);
                }
            }
        }
    }

    private struct Descent(ProjectionTree tree, BlockProbe probe, int* query, Displacement start) : IKernel
    {
        // What one unit of a bound costs is scale / samples.
        private readonly long scale = 1L << (tree.squared ? 2 * tree.shift : tree.shift);
        private readonly long samples = tree.squared ? tree.cell * tree.cell * tree.frame.PixelBytes : 1;
        private Displacement best = start;
        private int ceiling, tie, length;

        public readonly Displacement Best => best;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            Tighten();
            Visit<L, V>(tree.levels.Count - 1, 0);
        }

        /// <summary>A child falls if its bound is above the ceiling, or reaches the tie from farther away than the best.</summary>
        private void Tighten()
        {
            long limit = (long)best.Cost * samples;
            (ceiling, tie) = (int.CreateSaturating(limit / scale), int.CreateSaturating((limit + scale - 1) / scale));
            length = (int)best.LengthSquared;
        }

        [MethodImpl(Jit.Kernel)]
        private void Visit<L, V>(int depth, int node) where L : struct, ILanes<V> where V : unmanaged
        {
            (Scratch<int> lows, Scratch<int> highs, int children) = tree.levels[depth];
            int* low = lows.Pointer + ((long)node * NodeInts), high = highs.Pointer + ((long)node * NodeInts);

            // Projections that were rounded down may differ by one less than they seem to.
            V slack = L.Create((short)Math.Min(1, tree.shift)), ones = L.Create((short)1);
            bool squared = tree.squared;
            uint alive = 0;
            for (int lane = 0; lane < Fan; lane += L.Count<int>())
            {
                V bound = default;
                for (int pair = 0; pair < CellPairs; pair++)
                {
                    V gap = L.SubtractSaturate<ushort>(Gap<L, V>(query[pair], low + (pair * Fan) + lane, high + (pair * Fan) + lane), slack);
                    bound = L.Add<int>(bound, L.MultiplyAddPairs(gap, squared ? gap : ones));
                }

                V away = Gap<L, V>(query[CellPairs], low + (CellPairs * Fan) + lane, high + (CellPairs * Fan) + lane);
                V near = L.LessOrEqual<int>(L.MultiplyAddPairs(away, away), L.Create(length));
                V passes = L.Or(L.Less<int>(bound, L.Create(tie)), L.And(near, L.LessOrEqual<int>(bound, L.Create(ceiling))));
                alive |= (uint)L.MaskBits<int>(passes) << lane;
            }

            probe.Visits++;
            for (alive &= (1u << Math.Min(Fan, children - (node * Fan))) - 1; alive != 0; alive &= alive - 1)
            {
                int child = BitOperations.TrailingZeroCount(alive);
                if (depth > 0)
                {
                    Visit<L, V>(depth - 1, (node * Fan) + child);
                    continue;
                }

                int position = low[(CellPairs * Fan) + child], dx = (position & 0xFFFF) - probe.Block.X, dy = (position >> 16) - probe.Block.Y;
                probe.Try(dx, dy, ref best);
                if (best.Dx == dx && best.Dy == dy)
                {
                    Tighten();
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Gap<L, V>(int pair, int* low, int* high) where L : struct, ILanes<V> where V : unmanaged
        {
            V point = L.Create(pair);
            return L.Or(L.SubtractSaturate<ushort>(L.Load(low), point), L.SubtractSaturate<ushort>(point, L.Load(high)));
        }
    }
}
