using Akin.Costs;
using Akin.Imaging;
using Akin.Motion;

namespace Akin.Tests.Motion.Blocks;

/// <summary>Block matching, sample by sample, for two pictures of one format: Gray or Rgb.</summary>
internal sealed class MotionOracle(Picture first, Picture second, Cost cost)
{
    private readonly double[] ours = Samples(first), theirs = Samples(second);
    private readonly Loss loss = cost.IsLoss ? new Loss(cost, first.SampleType.FullScale()) : null;

    public static double[] Samples(Picture picture) => [.. Enumerable.Range(0, picture.Width * picture.Height * picture.Channels)
        .Select(i => picture.At(i / picture.Channels % picture.Width, i / picture.Channels / picture.Width, i % picture.Channels))];

    /// <summary>A scene of smooth detail, seen from a shifted window.</summary>
    public static Picture View(
        int width, int height, double dx, double dy, double noise = 0,
        PixelLayout layout = PixelLayout.Gray, SampleType type = SampleType.UInt8)
    {
        var random = new Random(width);
        double Sample(int x, int y, int c) => TestPictures.TextureAt(7 + c, x - dx, y - dy) + (noise * (random.NextDouble() - 0.5));
        return TestPictures.Paint(width, height, (x, y, c) => Sample(x, y, c) * type.FullScale(), layout, type);
    }

    /// <summary>The share of the blocks that have the given vector, among those that it keeps inside the frame.</summary>
    public static double ShareWith(MotionField field, double dx, double dy) => field.Vectors
        .Where(v => v.Block.X + dx >= 0 && v.Block.Y + dy >= 0)
        .Where(v => v.Block.Right + dx <= field.Grid.Width && v.Block.Bottom + dy <= field.Grid.Height)
        .Average(v => Math.Abs(v.Dx - dx) + Math.Abs(v.Dy - dy) < 1e-9 ? 1 : 0);

    public double Cost(Box block, int dx, int dy)
    {
        double total = 0, u = 0, v = 0, uu = 0, vv = 0, uv = 0;
        int channels = first.Channels;
        for (int y = block.Y; y < block.Bottom; y++)
        {
            for (int i = ((y * first.Width) + block.X) * channels, end = i + (block.Width * channels); i < end; i++)
            {
                double a = ours[i], b = theirs[i + (((dy * first.Width) + dx) * channels)];
                total += loss?[Math.Abs(a - b)] ?? 0;
                (u, v, uu, vv, uv) = (u + a, v + b, uu + (a * a), vv + (b * b), uv + (a * b));
            }
        }

        if (cost.Kind == CostKind.Zsad)
        {
            double count = block.Area * channels;
            return Enumerable.Range(block.Y, block.Height)
                .SelectMany(y => Enumerable.Range(((y * first.Width) + block.X) * channels, block.Width * channels))
                .Sum(i => Math.Abs((count * (theirs[i + (((dy * first.Width) + dx) * channels)] - ours[i])) - (v - u))) / count;
        }

        return loss is null ? new Moments(block.Area * channels, u, v, uu, vv, uv).Cost(cost.Kind) : total;
    }

    public (int Dx, int Dy, double Cost) Best(Box block, int radius)
    {
        (double Cost, int Length, int Dy, int Dx) best = (double.PositiveInfinity, 0, 0, 0);
        for (int dy = Math.Max(-radius, -block.Y); dy <= Math.Min(radius, first.Height - block.Bottom); dy++)
        {
            for (int dx = Math.Max(-radius, -block.X); dx <= Math.Min(radius, first.Width - block.Right); dx++)
            {
                (double, int, int, int) candidate = (Cost(block, dx, dy), (dx * dx) + (dy * dy), dy, dx);
                best = candidate.CompareTo(best) < 0 ? candidate : best;
            }
        }

        return (best.Dx, best.Dy, best.Cost);
    }
}
