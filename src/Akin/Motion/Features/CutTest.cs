using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// Whether two frames that share no camera motion belong to different shots. Blur, depth and fast action defeat features too, but
/// leave most blocks of a thumbnail with a good match nearby. Correlation judges that, so a fade or a flash is no cut.
/// After a whip pan no match is nearby, but one far shift fits most of what stays in view.
/// </summary>
internal static class CutTest
{
    private const int ThumbnailPixels = 8000, Side = 16, Radius = 12;

    /// <summary>In levels of mean deviation. A block counts from the first, and fully from the second.</summary>
    private const double Flat = 1.5, Textured = 12;

    private const double LeastCorrelation = 0.64, LeastShifted = 0.48;

    public static bool IsCut(CoarseFrame first, CoarseFrame second)
    {
        int level = 0;
        while ((long)first.Width * first.Height >> (2 * level) > ThumbnailPixels)
        {
            level++;
        }

        Box shown = WithoutBars(first[level], second[level]);
        return Nearby(first[level], second[level], shown) < LeastCorrelation && Shifted(first[level], second[level], shown) < LeastShifted;
    }

    /// <summary>The mean correlation of the textured blocks of both frames, each at its best place. Flat frames give 1.</summary>
    private static double Nearby(Plane<byte> first, Plane<byte> second, Box shown)
    {
        // A block's worth of doubt keeps a lone speck from making a cut.
        double total = 0.5, weights = 0.5;
        foreach ((Plane<byte> from, Plane<byte> to) in (ReadOnlySpan<(Plane<byte>, Plane<byte>)>)[(first, second), (second, first)])
        {
            using BlockProbe probe = new BlockCost(new(from), new(to), Cost.Ncc, Side, Radius).NewProbe();
            foreach ((Box block, double weight) in Blocks(from, shown))
            {
                probe.Load(block);
                Displacement best = probe.Still();
                probe.Scan(probe.Reach, ref best);
                (total, weights) = (total + (weight * (1 - best.Cost)), weights + weight);
            }
        }

        return total / weights;
    }

    /// <summary>The same for the best common shift of up to half the frame, over the blocks that it keeps in view.</summary>
    private static double Shifted(Plane<byte> first, Plane<byte> second, Box shown)
    {
        var shifts = new Box(-shown.Width / 2, -shown.Height / 2, shown.Width | 1, shown.Height | 1);
        var sums = new (double Total, double Weights)[shifts.Area];
        double all = 0;
        using BlockProbe probe = new BlockCost(new(first), new(second), Cost.Ncc, Side).NewProbe();
        foreach ((Box block, double weight) in Blocks(first, shown))
        {
            probe.Load(block);
            all += weight;
            Box kept = new Box(shown.X - block.X, shown.Y - block.Y, shown.Width - block.Width + 1, shown.Height - block.Height + 1)
                .Intersect(shifts);
            for (int dy = kept.Y; dy < kept.Bottom; dy++)
            {
                for (int dx = kept.X; dx < kept.Right; dx++)
                {
                    Displacement there = Displacement.None;
                    probe.Try(dx, dy, ref there);
                    ref (double Total, double Weights) sum = ref sums[((dy - shifts.Y) * shifts.Width) + dx - shifts.X];
                    sum = (sum.Total + (weight * (1 - there.Cost)), sum.Weights + weight);
                }
            }
        }

        // A few blocks fit somewhere by chance.
        return sums.Max(sum => sum.Total / Math.Max(sum.Weights + 1, 0.3 * all));
    }

    /// <summary>The textured blocks of a region, each with a weight of up to 1.</summary>
    private static IEnumerable<(Box Block, double Weight)> Blocks(Plane<byte> plane, Box shown)
    {
        int width = Math.Min(Side, shown.Width), height = Math.Min(Side, shown.Height);
        for (int y = shown.Y + (shown.Height % height / 2); y + height <= shown.Bottom; y += height)
        {
            for (int x = shown.X + (shown.Width % width / 2); x + width <= shown.Right; x += width)
            {
                var block = new Box(x, y, width, height);
                if (Math.Min((Deviation(plane, block) - Flat) / (Textured - Flat), 1) is > 0 and var weight)
                {
                    yield return (block, weight);
                }
            }
        }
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
