using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Algorithm 3 for the default cost along a row, at twice the pixels to a vector. A small window's terms and column sums fit bytes
/// (<see cref="ByteColumns{L, V}"/>), and its cost shares 16 bits with its offset (<see cref="KeyedWindows{L, V}"/>).
/// The results are those of <see cref="RowMatcher{T, TDistance, TForm}"/>.
/// </summary>
internal sealed class ByteMatcher : WindowCost
{
    /// <summary>The offsets go in groups that five bits can number, which leaves eleven for the cost.</summary>
    public const int GroupBits = 5, Group = 1 << GroupBits, NoCost = ushort.MaxValue >> GroupBits;

    /// <summary>Bounds the terms that a thread keeps to 40 MB.</summary>
    private const int MaxOffsets = 4096;

    /// <summary>The terms that mostly stay in the second cache. Narrower tiles lose more at the starts of their strips.</summary>
    private const int CachedTermBytes = 700 << 10;

    public static bool Takes(WindowSize window, PixelOffset[] offsets) =>
        (long)window.Height * CensusAndGradients.Greatest <= byte.MaxValue && window.Area * CensusAndGradients.Greatest < NoCost
        && offsets.Length <= MaxOffsets && PixelOffset.StepAlongRow(offsets) != 0;

    public override long TileWidth(int offsets, WindowSize window) =>
        (Math.Clamp(CachedTermBytes / Lanes.Bytes / offsets / window.Height, 16, 64) * Lanes.Bytes) - window.Width + 1;

    public override void Aggregate(AggregationJob job, Work work) =>
        EachTile<ushort>(job, work, (tile, reverse) => Lanes.Run(new TileKernel(Scale, job, tile, reverse, work.Cancellation)));

    private readonly unsafe struct TileKernel(
        CostScale scale, AggregationJob job, Tile tile, ReverseWinners<ushort>? reverse, CancellationToken cancellation) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // The two bytes of a 16-bit lane are two strips, which together make that lane's strip.
            (Box pixels, int radius) = (tile.Pixels, job.Window.RadiusY);
            int strip = Tiling.Parts(pixels.Width + job.Window.Width - 1, L.Count<byte>());

            // No row is read again when it leaves the window, so the rows are kept as for a window of one row.
            (WindowSize flat, Box rows) = (new(job.Window.Width, 1), new(pixels.X, pixels.Y - radius + 1, pixels.Width, pixels.Height));
            using var first = new StripRows<L, V, ushort>(job.First, scale, flat, rows, 2 * strip, new Box(0, 0, 1, 1), pixels);
            using var second = new StripRows<L, V, ushort>(job.Second, scale, flat, rows, 2 * strip, tile.Reach, job.Bounds);
            using var columns = new ByteColumns<L, V>(tile, strip, job.Window.Height);
            using var windows = new KeyedWindows<L, V>(job, tile, strip, first.Facts(pixels.Y), second.Facts(pixels.Y));
            using var winners = new TileWinners<L, V, ushort>(job, tile, 2 * strip, reverse);
            for (int entering = pixels.Y - radius; entering < pixels.Bottom + radius; entering++)
            {
                cancellation.ThrowIfCancellationRequested();
                first.ReadThrough(entering);
                second.ReadThrough(entering);
                columns.Roll(first.Row(entering), second.Row(entering));
                if (entering - radius is int y && y >= pixels.Y)
                {
                    windows.Match(columns, winners.Forward, winners.Reverse(y));
                    winners.Flush(y);
                }
            }
        }
    }
}
