using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// An exact nearest-neighbour tree over all the blocks of a frame, projected onto their <see cref="CellSums"/>.
/// </summary>
/// <remarks>
/// Blocks are sorted along a Z-order curve through their mean, two slopes and twist, and packed sixteen to a node under bounding
/// boxes. A node's children lie side by side in the lanes, two dimensions to each 32-bit element. A ninth pair holds x and y,
/// so that a node whose blocks can only tie, and are all farther away, falls too.
/// </remarks>
internal sealed unsafe class ProjectionTree : IDisposable
{
    // A position takes about 50 bytes.
    private const int MaxPositions = 1 << 24;

    private const int Fan = 16, CellPairs = CellSums.Count / 2, NodeInts = (CellPairs + 1) * Fan;

    private readonly CellSums cells;

    // From the leaves up. In the leaves, whose children are single blocks, low and high are one.
    private readonly List<(Scratch<int> Low, Scratch<int> High, int Children)> levels = [];

    public ProjectionTree(BlockCost cost, CellSums cells, Work work)
    {
        this.cells = cells;
        int columns = cost.Second.Width - cost.MaxSide + 1, count = columns * (cost.Second.Height - cost.MaxSide + 1);
        using Scratch<ulong> order = Sort(columns, count, work);
        Scratch<int> leaves = Nodes(count);
        levels.Add((leaves, leaves, count));
        work.Bands(Lanes.RoundUp(count, Fan), 1 << 14, (from, to) => FillLeaves(order.Pointer, count, from, to));
        while (count > Fan)
        {
            count = (count + Fan - 1) / Fan;
            levels.Add((Nodes(count), Nodes(count), count));
            work.Bands(Lanes.RoundUp(count, Fan), 1 << 10, Enclose);
        }
    }

    public static bool Fits(SearchFrame frame) =>
        Math.Max(frame.Width, frame.Height) <= short.MaxValue && frame.Width * frame.Height <= MaxPositions;

    /// <summary>Finds the best place in the whole frame for a block of the full size. The better the start, the more is pruned.</summary>
    public void Search(BlockProbe probe, ref Displacement best)
    {
        short* query = stackalloc short[2 * (CellPairs + 1)];
        cells.Project(probe.Block, query);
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

    /// <summary>Every position as its key, y and x, in the order of the keys.</summary>
    private Scratch<ulong> Sort(int columns, int count, Work work)
    {
        var order = new Scratch<ulong>(count);
        using var spare = new Scratch<ulong>(count);
        int keyShift = BitOperations.Log2((uint)(CellSums.Count * cells.Greatest)) - 7;
        work.Rows(columns, count / columns, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                Keys(y, keyShift, order.Pointer + ((long)y * columns), columns);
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
    private void Keys(int y, int keyShift, ulong* target, int columns)
    {
        Plane<short> sums = cells.Sums;
        nint across = cells.Side, down = across * sums.Stride;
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
    private void FillLeaves(ulong* order, int count, int from, int to)
    {
        int* leaves = levels[0].Low.Pointer;
        Plane<short> sums = cells.Sums;
        nint across = cells.Side, down = across * sums.Stride;
        for (int i = from; i < to; i++)
        {
            int position = (int)order[Math.Min(i, count - 1)];
            int* target = leaves + ((long)(i / Fan) * NodeInts) + (i % Fan);
            short* row = sums.Row(position >> 16) + (position & 0xFFFF);
            for (int y = 0; y < CellSums.Across; y++, row += down, target += 2 * Fan)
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

    private struct Descent(ProjectionTree tree, BlockProbe probe, int* query, Displacement start) : IKernel
    {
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
            (ceiling, tie) = tree.cells.Limits(best.Cost);
            length = (int)best.LengthSquared;
        }

        [MethodImpl(Jit.Kernel)]
        private void Visit<L, V>(int depth, int node) where L : struct, ILanes<V> where V : unmanaged
        {
            (Scratch<int> lows, Scratch<int> highs, int children) = tree.levels[depth];
            int* low = lows.Pointer + ((long)node * NodeInts), high = highs.Pointer + ((long)node * NodeInts);
            V slack = L.Create(tree.cells.Slack), ones = L.Create((short)1);
            bool squared = tree.cells.IsSquared;
            uint alive = 0;
            for (int lane = 0; lane < Fan; lane += L.Count<int>())
            {
                V bound = default;
                for (int pair = 0; pair < CellPairs; pair++)
                {
                    V gap = L.SubtractSaturate<ushort>(
                        Gap<L, V>(query[pair], low + (pair * Fan) + lane, high + (pair * Fan) + lane), slack);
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

                int position = low[(CellPairs * Fan) + child], dx = (position & 0xFFFF) - probe.Block.X;
                int dy = (position >> 16) - probe.Block.Y;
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
