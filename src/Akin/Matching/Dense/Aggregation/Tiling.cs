using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>Cuts a picture into tiles for the threads. Every sum is exact, so the cuts never change a result.</summary>
internal static class Tiling
{
    /// <summary>The most memory that one tile, and so one thread, may need.</summary>
    private const long MaxTileBytes = 1L << 30;

    /// <summary>The column sums that stay in the second cache.</summary>
    private const int CachedColumnBytes = 512 << 10;

    /// <summary>A strip and a band each begin by filling a window, so they must be many windows long.</summary>
    private const int WindowsInStrip = 7, WindowsInBand = 18;

    /// <summary>The widest tile whose column sums stay in cache.</summary>
    public static long CachedWidth(int offsets, WindowSize window, int laneBytes) =>
        (long)Math.Max(Math.Clamp(CachedColumnBytes / Lanes.Bytes / offsets, 16, 256), WindowsInStrip * window.Width)
        * Lanes.Bytes / laneBytes;

    /// <summary>Tiles that try all offsets: up to a given width, in a few bands for each thread.</summary>
    public static Tile[] Whole(Box bounds, PixelOffset[] offsets, WindowSize window, long width, int threads)
    {
        var whole = Tile.Of(bounds, [.. Enumerable.Range(0, offsets.Length)], offsets);
        int rows = Math.Max(128, (WindowsInBand * window.Height) + whole.Reach.Height);
        int down = Math.Min(
            Lanes.RoundUp(Parts(bounds.Height, rows), Math.Min(threads, bounds.Height)), Parts(bounds.Height, Math.Max(8, window.Height)));
        return [.. Grid(bounds, Parts(bounds.Width, width), down).Select(box => whole with { Pixels = box })];
    }

    /// <summary>Boxes of nearly equal size that cover the bounds.</summary>
    public static IEnumerable<Box> Grid(Box bounds, int across, int down) =>
        from row in Enumerable.Range(0, down)
        from column in Enumerable.Range(0, across)
        let left = Cut(bounds.Width, column, across)
        let top = Cut(bounds.Height, row, down)
        select new Box(left, top, Cut(bounds.Width, column + 1, across) - left, Cut(bounds.Height, row + 1, down) - top);

    public static int Parts(int length, long most) => (int)((length + most - 1) / most);

    /// <summary>Refuses a search whose rows would not fit. The estimate is for the widest vectors, so that all machines agree.</summary>
    public static void RequireRoom(Box bounds, PixelOffset[] offsets, WindowSize window, int features)
    {
        Box reach = PixelOffset.BoxAround(offsets);
        double columns = Math.Min(bounds.Width / 8.0, (double)WindowsInStrip * window.Width) + window.Width;
        double rows = (columns + reach.Width) * (((window.Height + (double)reach.Height) * features) + (7.0 * reach.Height));
        if ((rows + (columns * (offsets.Length + ((double)window.Height * features)))) * Lanes.MaxBytes > MaxTileBytes)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The window {window} with offsets that span {reach.Width} x {reach.Height} pixels needs more than 1 GB for each thread. ")
                + "Give a smaller window, range or radius.");
        }
    }

    private static int Cut(int length, int index, int count) => (int)((long)length * index / count);
}
