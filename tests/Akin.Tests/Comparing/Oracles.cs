using Akin.Comparing;
using Akin.Imaging;

namespace Akin.Tests.Comparing;

/// <summary>The three measures, written plainly from their definitions.</summary>
internal static class Oracles
{
    private const int Margin = 16;

    /// <summary>The strength of each pixel's change, as [x, y].</summary>
    public static int[,] Verdict(Picture expected, Picture actual, int tolerance)
    {
        int width = expected.Width, height = expected.Height;
        Func<int, int, int, int> a = Seen(expected), raw = Seen(actual);
        bool Among(Func<int, int, int, int> one, Func<int, int, int, int> other, int x, int y, int dx, int dy) =>
            Enumerable.Range(0, 4).All(c =>
            {
                int[] near = [.. Enumerable.Range(-12, 25).Select(i => (X: x + (i * dx), Y: y + (i * dy)))
                    .Where(p => p.X >= 0 && p.X < width && p.Y >= 0 && p.Y < height).Select(p => other(p.X, p.Y, c))];
                int slack = tolerance + near.Max() - near.Min();
                return one(x, y, c) >= near.Min() - slack && one(x, y, c) <= near.Max() + slack;
            });
        bool Slides(int x, int y, int dx, int dy) => Among(a, raw, x, y, dx, dy) && Among(raw, a, x, y, dx, dy);
        bool Excused(int x, int y) => Math.Min(width, height) > 24
            && (((y == 0 || y == height - 1) && Slides(x, y, 1, 0)) || ((x == 0 || x == width - 1) && Slides(x, y, 0, 1)));
        Func<int, int, int, int> b = Table(width, height, (x, y, c) => Excused(x, y) ? a(x, y, c) : raw(x, y, c));

        int[,] strengths = new int[width, height];
        foreach ((int channel, int side) in new[] { (0, 4), (1, 4), (2, 4), (3, 2), (4, 2) })
        {
            int Sample(Func<int, int, int, int> p, int x, int y) =>
                channel < 4 ? p(x, y, channel) : Half(Half(p(x, y, 0), p(x, y, 2)), p(x, y, 1));
            int Mean(Func<int, int, int, int> p, int x, int y, int n) => n == 1 ? Sample(p, x, y) : Half(
                Half(Mean(p, x, y, n / 2), Mean(p, x + (n / 2), y, n / 2)),
                Half(Mean(p, x, y + (n / 2), n / 2), Mean(p, x + (n / 2), y + (n / 2), n / 2)));
            foreach ((int x, int y) in Points(new Box(1 - side, 1 - side, width + side - 1, height + side - 1)))
            {
                int first = Mean(a, x, y, side), second = Mean(b, x, y, side), sign = Math.Sign(first - second);
                if (Math.Abs(first - second) <= tolerance)
                {
                    continue;
                }

                int slopes = Points(new Box(x - 1, y - 1, 3, 3)).Max(p => sign * (first - Mean(a, p.X, p.Y, side)))
                    + Points(new Box(x - 1, y - 1, 3, 3)).Max(p => sign * (Mean(b, p.X, p.Y, side) - second));
                int[] around = [.. Points(new Box(x + (side / 2) - 3, y + (side / 2) - 3, 6, 6))
                    .SelectMany(p => new[] { Sample(a, p.X, p.Y), Sample(b, p.X, p.Y) })];
                int excess = Math.Abs(first - second) - ((slopes + 3) / 4) - ((around.Max() - around.Min() + 7) / 8);
                foreach ((int i, int j) in Points(new Box(x, y, side, side).Intersect(expected.Bounds)))
                {
                    bool unequal = Enumerable.Range(0, 4).Any(c => a(i, j, c) != b(i, j, c));
                    strengths[i, j] = unequal && excess > tolerance ? Math.Max(strengths[i, j], excess) : strengths[i, j];
                }
            }
        }

        StrokeOracles.MarkRecolored(a, b, expected.Bounds, tolerance, strengths);
        StrokeOracles.MarkLone(a, b, expected.Bounds, tolerance, strengths);
        return strengths;
    }

    public static double Difference(Picture expected, Picture actual, double pixelsPerDegree, int rectangles)
    {
        Func<int, int, int, int> a = Seen(expected), b = Seen(actual);
        return Enumerable.Range(0, rectangles).Average(i =>
        {
            FineBox box = HaltonRectangles.At(i, expected.Width, expected.Height, pixelsPerDegree);
            double distance = Math.Sqrt(Luv(a, box).Zip(Luv(b, box), (p, q) => (p - q) * (p - q)).Sum());
            return distance < 1 ? 0 : distance;
        });
    }

    public static double Similarity(Picture expected, Picture actual)
    {
        Func<int, int, int, int> a = Seen(expected), b = Seen(actual);
        int columns = (expected.Width + 15) / 16, rows = (expected.Height + 15) / 16;
        double total = 0, shared = 0;
        foreach (int scale in new[] { 2, 4 })
        {
            foreach ((int i, int j) in Points(new Box(0, 0, columns * 4 / scale, rows * 4 / scale)))
            {
                double[] Window(Func<int, int, int, int> p) => [.. Points(new Box(4 * i, 4 * j, 4, 4)).Select(s =>
                    Points(new Box(s.X * scale, s.Y * scale, scale, scale)).Sum(q => p(q.X, q.Y, 0) + (2 * p(q.X, q.Y, 1)) + p(q.X, q.Y, 2))
                    * 4 / (scale * scale) / 16.0)];
                static double Covariance(double[] p, double[] q) => p.Zip(q, (u, v) => u * v).Average() - (p.Average() * q.Average());

                double[] u = Window(a), v = Window(b);
                double source = Math.Max(Covariance(u, u), Covariance(v, v)), copy = Math.Min(Covariance(u, u), Covariance(v, v));
                double explained = source == 0 ? 0 : Math.Pow(Math.Max(0, Covariance(u, v)), 2) / source;
                total += Math.Log(1 + (source / 2)) + 0.25;
                shared += Math.Log(1 + (explained / (copy - explained + 2))) + 0.25;
            }
        }

        double shift = Points(new Box(0, 0, columns, rows)).Average(cell => Enumerable.Range(0, 4).Max(c =>
            Math.Abs(Points(new Box(16 * cell.X, 16 * cell.Y, 16, 16)).Average(p => a(p.X, p.Y, c) - b(p.X, p.Y, c)))));
        return shared / total * (1 - (shift / 255));
    }

    public static IEnumerable<(int X, int Y)> Points(Box box) =>
        Enumerable.Range(0, box.Width * box.Height).Select(i => (box.X + (i % box.Width), box.Y + (i / box.Width)));

    private static int Half(int a, int b) => (a + b + 1) / 2;

    /// <summary>Red, green, blue and alpha in levels, over mid grey.</summary>
    private static Func<int, int, int, int> Seen(Picture picture) => Table(picture.Width, picture.Height, (x, y, c) =>
    {
        int Level(Channel channel) =>
            (int)((picture.At(x, y, picture.Layout.IndexOf(channel)) * 255 / picture.SampleType.FullScale()) + 0.5);
        int alpha = picture.HasAlpha ? Level(Channel.Alpha) : 255;
        return c == 3 ? alpha : (int)Math.Round(((Level((Channel)c) * alpha) + (128 * (255 - alpha))) / 255.0);
    });

    /// <summary>Stores four channels, mirrored outside the picture.</summary>
    private static Func<int, int, int, int> Table(int width, int height, Func<int, int, int, int> sample)
    {
        static int Fold(int i, int n) => n == 1 ? 0 : i < 0 ? Fold(-i, n) : i >= n ? Fold((2 * (n - 1)) - i, n) : i;

        int[,,] inside = new int[width, height, 4];
        foreach ((int x, int y) in Points(new Box(0, 0, width, height)))
        {
            for (int c = 0; c < 4; c++)
            {
                inside[x, y, c] = sample(x, y, c);
            }
        }

        int[] across = [.. Enumerable.Range(-Margin, width + (2 * Margin)).Select(x => Fold(x, width))];
        int[] down = [.. Enumerable.Range(-Margin, height + (2 * Margin)).Select(y => Fold(y, height))];
        return (x, y, c) => inside[across[x + Margin], down[y + Margin], c];
    }

    private static double[] Luv(Func<int, int, int, int> picture, FineBox box)
    {
        double Light(int c) => Points(box.Pixels).Sum(p =>
        {
            double cover = (Math.Min(box.Right, 16 * (p.X + 1)) - Math.Max(box.Left, 16 * p.X))
                * (Math.Min(box.Bottom, 16 * (p.Y + 1)) - Math.Max(box.Top, 16 * p.Y));
            double value = picture(p.X, p.Y, c) / 255.0;
            return cover * (value <= 0.04045 ? value / 12.92 : Math.Pow((value + 0.055) / 1.055, 2.4));
        }) / (box.Right - box.Left) / (box.Bottom - box.Top);

        double r = Light(0), g = Light(1), b = Light(2);
        double x = (0.41246 * r) + (0.35758 * g) + (0.18044 * b), y = (0.21267 * r) + (0.71515 * g) + (0.07218 * b);
        double weight = x + (15 * y) + (3 * ((0.01933 * r) + (0.11919 * g) + (0.9503 * b))), l = 100 * Math.Sqrt(y);
        return weight == 0 ? [0, 0, 0] : [l, 13 * l * ((4 * x / weight) - 0.19784), 13 * l * ((9 * y / weight) - 0.46834)];
    }
}
