using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// Whether two frames that share no camera motion belong to different shots. Blur, depth and fast action defeat features too, but
/// leave most blocks of a thumbnail with a good match nearby. Correlation judges that, so a fade or a flash is no cut.
/// </summary>
internal static unsafe class CutTest
{
    private const int ThumbnailPixels = 8000, Side = 16, Radius = 12;

    /// <summary>In levels of mean deviation. A block counts from the first, and fully from the second.</summary>
    private const double Flat = 1.5, Textured = 12;

    private const double LeastCorrelation = 0.64;

    public static bool IsCut(CoarseFrame first, CoarseFrame second) => Correlation(first, second) < LeastCorrelation;

    /// <summary>The mean over the textured blocks of both frames. Flat frames give 1.</summary>
    public static double Correlation(CoarseFrame first, CoarseFrame second)
    {
        int level = 0;
        while ((long)first.Width * first.Height >> (2 * level) > ThumbnailPixels)
        {
            level++;
        }

        // A block's worth of doubt keeps a lone speck from making a cut.
        double total = 0.5, weights = 0.5;
        Box shown = WithoutBars(first[level], second[level]);
        foreach ((CoarseFrame from, CoarseFrame to) in (ReadOnlySpan<(CoarseFrame, CoarseFrame)>)[(first, second), (second, first)])
        {
            Plane<byte> plane = from[level];
            using BlockProbe probe = new BlockCost(new(plane), new(to[level]), Cost.Ncc, Side, Radius).NewProbe();
            int width = Math.Min(Side, shown.Width), height = Math.Min(Side, shown.Height);
            for (int y = shown.Y + (shown.Height % height / 2); y + height <= shown.Bottom; y += height)
            {
                for (int x = shown.X + (shown.Width % width / 2); x + width <= shown.Right; x += width)
                {
                    probe.Load(new Box(x, y, width, height));
                    double weight = Math.Clamp((Deviation(plane, probe.Block) - Flat) / (Textured - Flat), 0, 1);
                    Displacement best = probe.Still();
                    probe.Scan(probe.Reach, ref best);
                    (total, weights) = (total + (weight * (1 - best.Cost)), weights + weight);
                }
            }
        }

        return total / weights;
    }

    /// <summary>The edge of a letterbox would match across any cut. The lines next to a bar are blurred with it, and go too.</summary>
    private static Box WithoutBars(Plane<byte> first, Plane<byte> second)
    {
        (int Start, int Length) Trim(int length, Func<int, Box> line)
        {
            bool IsBar(int i) => Math.Max(Deviation(first, line(i)), Deviation(second, line(i))) < Flat;
            int Bar(Func<int, int> place) => Enumerable.Range(0, length / 3).TakeWhile(i => IsBar(place(i))).Count() is > 0 and var bar
                ? Math.Min(bar + 2, length / 3)
                : 0;
            int start = Bar(i => i);
            return (start, length - start - Bar(i => length - 1 - i));
        }

        (int x, int width) = Trim(first.Width, column => new Box(column, 0, 1, first.Height));
        (int y, int height) = Trim(first.Height, row => new Box(0, row, first.Width, 1));
        return new Box(x, y, width, height);
    }

    private static double Deviation(Plane<byte> plane, Box block)
    {
        double mean = 0, deviation = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            (mean, deviation) = (deviation, 0);
            for (int y = block.Y; y < block.Bottom; y++)
            {
                foreach (byte sample in plane.RowSpan(y).Slice(block.X, block.Width))
                {
                    deviation += Math.Abs(sample - mean) / block.Area;
                }
            }
        }

        return deviation;
    }
}
