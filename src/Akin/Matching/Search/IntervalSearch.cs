using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Exact search by branch and bound, for any loss that never falls. Over a tile of g x g displacements, each sample of a block meets
/// only samples between the second frame's running minimum and maximum over g x g. Its distance to that interval bounds its
/// difference at the whole tile, for the price of one displacement. Tiles that survive are split, and the smallest are scanned,
/// or sieved if there are <see cref="CellSums"/>.
/// </summary>
internal sealed unsafe class IntervalSearch : IDisposable
{
    private readonly List<Level> levels = [];
    private readonly CellSums? cells;

    /// <summary>Prepares tiles whose sides double from the smallest to the largest, both powers of two.</summary>
    public IntervalSearch(SearchFrame frame, int smallest, int largest, CellSums? cells, Work work)
    {
        this.cells = cells;
        var level = new Level(1, frame, frame);
        while (level.Side < largest)
        {
            Level half = level, whole = level = new Level(2 * half.Side, Blank(frame), Blank(frame));
            work.Rows(frame.Width, frame.Height, (top, bottom) => Lanes.Run(new Doubling(half, whole, top, bottom)));
            if (half.Side > 1 && half.Side < smallest)
            {
                half.Dispose();
            }

            if (whole.Side >= smallest)
            {
                levels.Add(whole);
            }
        }
    }

    /// <summary>Finds the best displacement of a window within the probe's reach. The better the start, the more is pruned.</summary>
    public void Search(BlockProbe probe, Box window, ref Displacement best)
    {
        short* projection = stackalloc short[CellSums.Count];
        cells?.Project(probe.Block, projection);
        Split(probe, projection, window, levels.Count - 1, ref best);
    }

    public void Dispose() => levels.ForEach(level => level.Dispose());

    private static SearchFrame Blank(SearchFrame like) => new(like.Width, like.Height, like.Format);

    [MethodImpl(Jit.Kernel)]
    private void Split(BlockProbe probe, short* projection, Box window, int depth, ref Displacement best)
    {
        (int side, SearchFrame low, SearchFrame high) = levels[depth];
        for (int dx = window.X; dx < window.Right; dx += side)
        {
            // Surviving tiles of one column are scanned together, because they share most of their rows.
            int width = Math.Min(side, window.Right - dx), runTop = window.Y;
            for (int dy = window.Y; dy < window.Bottom; dy += side)
            {
                var tile = new Box(dx, dy, width, Math.Min(side, window.Bottom - dy));
                int x = probe.Block.X + dx, y = probe.Block.Y + dy;
                probe.Visits++;
                bool falls = best.RulesOut(tile, probe.Between(low.At(x, y), high.At(x, y), low.Stride, best.Cost));
                if (depth > 0 && !falls)
                {
                    Split(probe, projection, tile, depth - 1, ref best);
                }
                else if (depth == 0 && (falls || tile.Bottom == window.Bottom))
                {
                    var run = new Box(dx, runTop, width, (falls ? dy : tile.Bottom) - runTop);
                    if (run.Height > 0 && cells is not null)
                    {
                        CellSieve.Search(cells, probe, projection, run, ref best);
                    }
                    else if (run.Height > 0)
                    {
                        probe.Scan(run, ref best);
                    }

                    runTop = tile.Bottom;
                }
            }
        }
    }

    /// <summary>The least and the greatest sample of the square that starts at each pixel, as far as it lies inside the frame.</summary>
    private sealed record Level(int Side, SearchFrame Low, SearchFrame High) : IDisposable
    {
        public void Dispose()
        {
            Low.Dispose();
            High.Dispose();
        }
    }

    private readonly struct Doubling(Level half, Level whole, int top, int bottom) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = top; y < bottom; y++)
            {
                if (half.Low.IsBytes)
                {
                    Row<L, V, byte>(y);
                }
                else
                {
                    Row<L, V, float>(y);
                }
            }
        }

        // A store may overrun the row into the frame's border.
        [MethodImpl(Jit.Kernel)]
        private void Row<L, V, T>(int y) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
        {
            int channels = half.Low.Format.Channels, count = half.Low.Width * channels, across = half.Side * channels;
            nint down = Math.Min(half.Side, half.Low.Height - 1 - y) * half.Low.Stride / sizeof(T);
            RangeRow<T> source = new((T*)half.Low.At(0, y), (T*)half.High.At(0, y));
            RangeRow<T> target = new((T*)whole.Low.At(0, y), (T*)whole.High.At(0, y));
            Extremes.Running<L, V, T>(source, down, 2, count, target);
            int inner = Math.Max(0, count - across);
            Extremes.Running<L, V, T>(target, across, 2, inner, target);

            // The last columns have no neighbour to their right, and the pass across has overrun them.
            Extremes.Running<L, V, T>(
                new(source.Low + inner, source.High + inner), down, 2, count - inner, new(target.Low + inner, target.High + inner));
        }
    }
}
