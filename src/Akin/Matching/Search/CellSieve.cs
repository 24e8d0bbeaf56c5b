using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using static Akin.Matching.ITileProbe;

namespace Akin.Matching;

/// <summary>A probe that scans tiles of displacements, up to as wide as a vector has 64-bit elements.</summary>
internal interface ITileProbe
{
    const int TileRows = 4;

    void ScanTile(int dx, int dy, int columns, int rows, ref Displacement best);
}

/// <summary>
/// Successive elimination: bounds every displacement of a window by <see cref="CellSums"/>, a vector at a time, and scans the tiles
/// that hold a survivor. Noise leaves the bound no bite, and then this takes little longer than a scan.
/// </summary>
internal static unsafe class CellSieve
{
    private const int PartWidth = 64, PartHeight = 64;

    public static void Search(CellSums cells, BlockProbe probe, Box window, ref Displacement best)
    {
        short* projection = stackalloc short[CellSums.Count];
        cells.Project(probe.Block, projection);
        Search(cells, probe, projection, window, ref best);
    }

    /// <summary>For a block that is already projected.</summary>
    public static void Search(CellSums cells, BlockProbe probe, short* projection, Box window, ref Displacement best)
    {
        if (Math.Min(probe.Block.Width, probe.Block.Height) < cells.Side)
        {
            probe.Scan(window, ref best);
        }
        else if (cells.IsSquared)
        {
            Lanes.Run(new Kernel<int>(cells, probe, projection, window, ref best));
        }
        else
        {
            Lanes.Run(new Kernel<ushort>(cells, probe, projection, window, ref best));
        }
    }

    private readonly ref struct Kernel<TSum>(CellSums cells, BlockProbe probe, short* projection, Box window, ref Displacement best)
        : IKernel
        where TSum : unmanaged, INumber<TSum>
    {
        private readonly ref Displacement best = ref best;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            TSum* bounds = stackalloc TSum[PartHeight / TileRows * PartWidth];
            Cell* first = stackalloc Cell[CellSums.Count], end = first;
            for (int row = 0, perSide = cells.PerSide; row < perSide; row++)
            {
                for (int column = 0; column < perSide && projection[(row * perSide) + column] is >= 0 and short sum; column++)
                {
                    *end++ = new Cell(((row * cells.Sums.Stride) + column) * cells.Side, TSum.CreateTruncating(sum));
                }
            }

            for (int dy = window.Y; dy < window.Bottom; dy += PartHeight)
            {
                for (int dx = window.X; dx < window.Right; dx += PartWidth)
                {
                    var part = new Box(dx, dy, Math.Min(PartWidth, window.Right - dx), Math.Min(PartHeight, window.Bottom - dy));
                    probe.Visits += part.Height;
                    if (end - first == 4 ? BoundByFour<L, V>(part, first, bounds) : Bound<L, V>(part, first, end, bounds))
                    {
                        Scan<L, V>(part, bounds);
                    }
                }
            }
        }

        /// <summary>For SAD the slack of all cells is taken off at once, here.</summary>
        [MethodImpl(Jit.Inline)]
        private V Ceiling<L, V>() where L : struct, ILanes<V> where V : unmanaged => L.Create(TSum.CreateSaturating(
            cells.Limits(best.Cost).Ceiling + (typeof(TSum) == typeof(int) ? 0L : cells.Slack * cells.PerSide * cells.PerSide)));

        [MethodImpl(Jit.Inline)]
        private static V Term<L, V>(V ours, short* at, V slack) where L : struct, ILanes<V> where V : unmanaged
        {
            V gap = L.Abs<short>(L.Subtract<short>(ours, typeof(TSum) == typeof(int) ? L.LoadUInt16As32((ushort*)at) : L.Load(at)));
            gap = typeof(TSum) == typeof(int) ? L.SubtractSaturate<ushort>(gap, slack) : gap;
            return typeof(TSum) == typeof(int) ? L.MultiplyAddPairs(gap, gap) : gap;
        }

        [MethodImpl(Jit.Inline)]
        private static V Add<L, V>(V sum, V ours, short* at, V slack) where L : struct, ILanes<V> where V : unmanaged =>
            typeof(TSum) == typeof(int)
                ? L.Add<int>(sum, Term<L, V>(ours, at, slack))
                : L.AddSaturate<ushort>(sum, Term<L, V>(ours, at, slack));

        /// <summary>
        /// The least bound of each dx in each row of tiles, and whether any may survive. The sums of SAD saturate, and so stay bounds.
        /// </summary>
        [MethodImpl(Jit.Kernel)]
        private bool Bound<L, V>(Box part, Cell* first, Cell* end, TSum* bounds) where L : struct, ILanes<V> where V : unmanaged
        {
            V ceiling = Ceiling<L, V>(), slack = L.Create(cells.Slack), any = default;
            nint stride = cells.Sums.Stride;
            short* corner = cells.Sums.Row(probe.Block.Y + part.Y) + probe.Block.X + part.X;
            Cell* half = first + (CellSums.Count / 2);
            for (int y = 0; y < part.Height; y += TileRows, bounds += PartWidth, corner += TileRows * stride)
            {
                // Rows past the part's last repeat it.
                nint row1 = Math.Min(1, part.Height - 1 - y) * stride, row2 = Math.Min(2, part.Height - 1 - y) * stride;
                nint row3 = Math.Min(3, part.Height - 1 - y) * stride;
                for (nint x = 0; x < part.Width; x += L.Count<TSum>())
                {
                    V sum0 = default, sum1 = default, sum2 = default, sum3 = default, least;
                    Cell* cell = first, stop = half < end ? half : end;
                    do
                    {
                        for (; cell < stop; cell++)
                        {
                            short* at = corner + x + cell->Offset;
                            V ours = L.Create(cell->Sum);
                            sum0 = Add<L, V>(sum0, ours, at, slack);
                            sum1 = Add<L, V>(sum1, ours, at + row1, slack);
                            sum2 = Add<L, V>(sum2, ours, at + row2, slack);
                            sum3 = Add<L, V>(sum3, ours, at + row3, slack);
                        }

                        least = L.Min<TSum>(L.Min<TSum>(sum0, sum1), L.Min<TSum>(sum2, sum3));
                        stop = end;
                    }
                    while (cell < end && L.MaskBits<byte>(IsWithin<L, V>(least, ceiling)) != 0);
                    L.Store(least, bounds + x);
                    any = L.Or(any, IsWithin<L, V>(least, ceiling));
                }
            }

            return L.MaskBits<byte>(any) != 0;
        }

        /// <summary>The same for the quarters of a block, whose sums stay in registers.</summary>
        [MethodImpl(Jit.Kernel)]
        private bool BoundByFour<L, V>(Box part, Cell* four, TSum* bounds) where L : struct, ILanes<V> where V : unmanaged
        {
            V slack = L.Create(cells.Slack), most = L.Create(TSum.CreateSaturating(int.MaxValue)), lowest = most;
            V sum0 = L.Create(four[0].Sum), sum1 = L.Create(four[1].Sum), sum2 = L.Create(four[2].Sum), sum3 = L.Create(four[3].Sum);
            nint stride = cells.Sums.Stride, at1 = four[1].Offset, at2 = four[2].Offset, at3 = four[3].Offset;
            short* corner = cells.Sums.Row(probe.Block.Y + part.Y) + probe.Block.X + part.X;
            for (nint x = 0; x < part.Width; x += L.Count<TSum>())
            {
                short* at = corner + x;
                TSum* target = bounds + x;
                for (int left = part.Height; left > 0; left -= TileRows, target += PartWidth)
                {
                    V least = most;
                    for (int rows = Math.Min(TileRows, left); rows > 0; rows--, at += stride)
                    {
                        V upper = Add<L, V>(Term<L, V>(sum0, at, slack), sum1, at + at1, slack);
                        least = L.Min<TSum>(least, Add<L, V>(Add<L, V>(upper, sum2, at + at2, slack), sum3, at + at3, slack));
                    }

                    L.Store(least, target);
                    lowest = L.Min<TSum>(lowest, least);
                }
            }

            return L.MaskBits<byte>(IsWithin<L, V>(lowest, Ceiling<L, V>())) != 0;
        }

        [MethodImpl(Jit.Inline)]
        private static V IsWithin<L, V>(V bound, V ceiling) where L : struct, ILanes<V> where V : unmanaged =>
            L.Equal<TSum>(L.Min<TSum>(bound, ceiling), bound);

        /// <summary>A tile starts at each uncovered survivor. Rows go outward from the best, so the ceiling falls early.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Scan<L, V>(Box part, TSum* bounds) where L : struct, ILanes<V> where V : unmanaged
        {
            var tiles = (ITileProbe)probe;
            int count = (part.Height + TileRows - 1) / TileRows, start = Math.Clamp(best.Dy - part.Y, 0, part.Height - 1) / TileRows;
            ulong inside = ulong.MaxValue >> (PartWidth - part.Width), covered = (1UL << L.Count<long>()) - 1;
            for (int i = 0; i < count; i++)
            {
                int row = start + i < count ? start + i : count - 1 - i, y = row * TileRows, rows = Math.Min(TileRows, part.Height - y);
                V ceiling = Ceiling<L, V>();
                ulong survivors = 0;
                for (int x = 0; x < part.Width; x += L.Count<TSum>())
                {
                    survivors |= L.MaskBits<TSum>(IsWithin<L, V>(L.Load(bounds + (row * PartWidth) + x), ceiling)) << x;
                }

                for (survivors &= inside; survivors != 0;)
                {
                    int x = BitOperations.TrailingZeroCount(survivors);
                    tiles.ScanTile(part.X + x, part.Y + y, Math.Min(L.Count<long>(), part.Width - x), rows, ref best);
                    survivors &= ~(covered << x);
                }
            }
        }

        /// <summary>Where a cell lies among the second frame's sums, and the block's own sum there.</summary>
        private readonly record struct Cell(nint Offset, TSum Sum);
    }
}
