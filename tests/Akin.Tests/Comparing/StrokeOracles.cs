using Akin.Imaging;
using Samples = System.Func<int, int, int, int>;

namespace Akin.Tests.Comparing;

/// <summary>The two rules for thin things, written plainly. Samples are given by x, y and channel.</summary>
internal static class StrokeOracles
{
    private static readonly int[] Channels = [0, 1, 2, 3];

    public static void MarkRecolored(Samples a, Samples b, Box bounds, int tolerance, int[,] strengths)
    {
        int[,] witnesses = new int[Blocks(bounds).Width, Blocks(bounds).Height];
        var suspects = new List<(int X, int Y, int Peak)>();
        foreach ((int i, int j) in Oracles.Points(Blocks(bounds)))
        {
            (int, int)[] near = [.. Pixels(i - 1, j - 1, 3, bounds)];
            int sway = Channels.Max(c => Math.Min(Rise(a, b, c, near), Rise(b, a, c, near)));
            int limit = Math.Max(1, tolerance) + (4 * sway), peak = Peak(a, b, Pixels(i, j, 1, bounds));
            bool Beyond(int outside, int depth) => Math.Min(outside, depth) > Math.Max(limit, depth / 16);
            bool Witness(Samples dark, Samples light, int x, int y) => Channels.Any(c =>
                Beyond(Around(light, x, y, c).Min() - dark(x, y, c), Valley((u, v) => dark(u, v, c), x, y, 2, 3))
                || Beyond(light(x, y, c) - Around(dark, x, y, c).Max(), Valley((u, v) => -light(u, v, c), x, y, 2, 3)));
            if (peak > limit)
            {
                suspects.Add((i, j, peak));
                witnesses[i, j] = Pixels(i, j, 1, bounds).Count(p => Witness(a, b, p.X, p.Y) || Witness(b, a, p.X, p.Y));
            }
        }

        int Window(int i, int j) => Oracles.Points(new Box(i, j, 4, 4).Intersect(Blocks(bounds))).Sum(p => witnesses[p.X, p.Y]);
        bool Convicted(int i, int j) => Oracles.Points(new Box(i - 3, j - 3, 4, 4)).Any(corner => Window(corner.X, corner.Y) >= 14);
        foreach ((int i, int j, int peak) in suspects.Where(block => Convicted(block.X, block.Y)))
        {
            foreach ((int x, int y) in Pixels(i, j, 1, bounds).Where(p => Peak(a, b, [p]) > tolerance))
            {
                strengths[x, y] = Math.Max(strengths[x, y], (peak + 1) / 2);
            }
        }
    }

    public static void MarkLone(Samples a, Samples b, Box bounds, int tolerance, int[,] strengths)
    {
        static Func<int, int, int> Luma(Samples p) => (x, y) => (p(x, y, 0) + (2 * p(x, y, 1)) + p(x, y, 2) + 2) / 4;
        static bool Touches(Func<int, int, int> p, int x, int y, int luma) =>
            new[] { p(x - 1, y), p(x + 1, y), p(x, y - 1), p(x, y + 1) }.Contains(luma);
        static int Thin(Func<int, int, int> dark, Func<int, int, int> light, int x, int y) => Enumerable.Range(1, 2)
            .Select(reach => Math.Max(Valley(dark, x, y, reach), Valley((u, v) => -light(u, v), x, y, reach)))
            .Sum(depth => Math.Max(0, Math.Min(light(x, y) - dark(x, y), depth)));

        Func<int, int, int> before = Luma(a), after = Luma(b);
        foreach ((int i, int j) in Oracles.Points(Blocks(bounds)))
        {
            if (Peak(a, b, Pixels(i, j, 1, bounds)) <= Math.Max(15, tolerance)
                || Pixels(i - 3, j - 3, 7, bounds).Except(Pixels(i - 1, j - 1, 3, bounds)).Any(p => Peak(a, b, [p]) > tolerance))
            {
                continue;
            }

            (int X, int Y, int Change)[] changed = [..
                from p in Pixels(i - 1, j - 1, 3, bounds)
                let change = after(p.X, p.Y) - before(p.X, p.Y)
                where Math.Abs(change) > tolerance
                where !Touches(before, p.X, p.Y, after(p.X, p.Y)) || !Touches(after, p.X, p.Y, before(p.X, p.Y))
                select (p.X, p.Y, change)];
            int thin = changed.Sum(p => Thin(before, after, p.X, p.Y) - Thin(after, before, p.X, p.Y));
            int ink = Math.Min(Math.Abs(changed.Sum(p => p.Change)), Math.Abs(thin) / 2);
            foreach ((int x, int y, int change) in ink > 64 + tolerance ? changed : [])
            {
                strengths[x, y] = Math.Max(strengths[x, y], (Math.Abs(change) + 1) / 2);
            }
        }
    }

    private static Box Blocks(Box bounds) => new(0, 0, (bounds.Width + 3) / 4, (bounds.Height + 3) / 4);

    /// <summary>The pixels of a square of blocks.</summary>
    private static IEnumerable<(int X, int Y)> Pixels(int column, int row, int blocks, Box bounds) =>
        Oracles.Points(new Box(4 * column, 4 * row, 4 * blocks, 4 * blocks).Intersect(bounds));

    private static int Rise(Samples from, Samples to, int c, IEnumerable<(int X, int Y)> pixels) =>
        Math.Max(0, pixels.Max(p => to(p.X, p.Y, c) - from(p.X, p.Y, c)));

    private static int Peak(Samples a, Samples b, IEnumerable<(int X, int Y)> pixels) =>
        pixels.Max(p => Channels.Max(c => Math.Abs(a(p.X, p.Y, c) - b(p.X, p.Y, c))));

    private static IEnumerable<int> Around(Samples p, int x, int y, int c) =>
        Oracles.Points(new Box(x - 1, y - 1, 3, 3)).Select(q => p(q.X, q.Y, c));

    private static int Valley(Func<int, int, int> p, int x, int y, params int[] reaches)
    {
        int Ground(int dx, int dy) => reaches.Max(reach => p(x + (reach * dx), y + (reach * dy)));
        return Math.Max(Math.Min(Ground(-1, 0), Ground(1, 0)), Math.Min(Ground(0, -1), Ground(0, 1))) - p(x, y);
    }
}
