using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.Tests.Stereo.Finishing;

[Trait("Kind", "Kernel")]
public class FinishingTests
{
    public static TheoryData<int, int> Sizes => new() { { 1, 1 }, { 3, 40 }, { 64, 9 }, { 65, 300 }, { 211, 37 } };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Speckles_are_the_small_patches_of_a_flood_fill(int width, int height)
    {
        var random = new Random(height);
        using Plane<float> map = Map(width, height, (x, _) => x % 16 == 2 ? 9 : random.Next(5) * 0.9f);
        using Plane<byte> holes = Holes(width, height, (_, _) => random.Next(20) == 0);
        bool[,] expected = new bool[width, height], seen = new bool[width, height];
        ForEach(map, (x, y) =>
        {
            expected[x, y] |= holes[x, y] != 0;
            if (holes[x, y] != 0 || seen[x, y])
            {
                return;
            }

            seen[x, y] = true;
            List<(int X, int Y)> patch = [(x, y)];
            for (int i = 0; i < patch.Count; i++)
            {
                (int px, int py) = patch[i];
                foreach ((int u, int v) in new[] { (px - 1, py), (px + 1, py), (px, py - 1), (px, py + 1) })
                {
                    if (u >= 0 && v >= 0 && u < width && v < height && !seen[u, v] && holes[u, v] == 0
                        && Math.Abs(map[u, v] - map[px, py]) <= 1)
                    {
                        seen[u, v] = true;
                        patch.Add((u, v));
                    }
                }
            }

            bool speckle = patch.Count <= 25 && patch.Max(p => p.Y) - y < Speckles.MaxHeight;
            patch.ForEach(p => expected[p.X, p.Y] = speckle);
        });

        Speckles.Mark(map, holes, 25, Work.AllCores);
        ForEach(map, (x, y) => Assert.Equal(expected[x, y], holes[x, y] != 0));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_median_is_the_thirteenth_of_a_sort(int width, int height)
    {
        var random = new Random(width);
        using Plane<float> map = Map(width, height, (_, y) => random.Next(y % 20 < 10 ? 2 : 1000)), median = Finisher.NewMap(width, height);
        MedianFilter.Apply(map, median, Work.AllCores);
        ForEach(map, (x, y) => Assert.Equal(
            Enumerable.Range(0, 25).Select(i => map[Math.Clamp(x + (i % 5) - 2, 0, width - 1), Math.Clamp(y + (i / 5) - 2, 0, height - 1)])
                .Order().ElementAt(12),
            median[x, y]));
    }

    [Fact]
    public void Holes_take_the_farther_end_and_a_row_of_holes_keeps_its_own()
    {
        float[][] rows = [[0, 7, 0, 0, 3, 0, 5, 0], [float.NaN, 2, float.NaN, 4, 4, 1, 1, 1]];
        using Plane<float> map = Map(8, 2, (x, y) => rows[y][x]);
        using Plane<byte> holes = Holes(8, 2, (x, y) => y == 1 || rows[y][x] == 0);
        BackgroundFill.Apply(map, holes, Work.OneThread);
        Assert.Equal([7, 7, 3, 3, 3, 3, 5, 5], map.RowSpan(0).ToArray());
        Assert.Equal([2, 2, 2, 4, 4, 1, 1, 1], map.RowSpan(1).ToArray());
    }

    [Fact]
    public void Smoothing_levels_terraces_and_keeps_edges()
    {
        static float Truth(int x) => (x / 12f) + (x < 60 ? 0 : 20);
        using Plane<float> map = Map(120, 20, (x, _) => MathF.Round(Truth(x)));
        Picture smooth = Terraces.Smooth(map, Work.OneThread);
        Assert.All(Enumerable.Range(8, 44), x => Assert.InRange(smooth.At(x, 10) - Truth(x), -0.2, 0.2));
        Assert.All(Enumerable.Range(56, 8), x => Assert.InRange(smooth.At(x, 10) - Truth(x), -0.5, 0.5));
    }

    [Fact]
    public void Each_hole_gets_its_reason()
    {
        // A near bar hides columns 42..49 of the background. Columns 20 and 90 are mismatched, the second on flat ground.
        using Plane<float> left = Map(120, 40, (x, _) => x is >= 50 and < 70 ? 12 : x is 20 or 90 ? 0 : 4);
        using Plane<float> right = Map(120, 40, (x, _) => x is >= 38 and < 58 ? 12 : 4);
        Picture picture = TestPictures.Paint(120, 40, (x, y, _) => x > 80 ? 9 : x * y * 37 % 256);
        using Plane<byte> gray = Planes.From<byte>(picture, Channel.Luma, Work.OneThread, 2);
        (Picture map, Picture reasons) = Finisher.Finish(left, right, gray, keepHoles: true, withReasons: true, Work.AllCores);
        Assert.Equal(
            [HoleReason.Outside, HoleReason.Ambiguous, HoleReason.Occluded, HoleReason.None, HoleReason.Textureless],
            new[] { 2, 20, 45, 60, 90 }.Select(x => (HoleReason)reasons.At(x, 20)));
        ForEach(left, (x, y) => Assert.Equal(reasons.At(x, y) != 0, double.IsNaN(map.At(x, y))));
    }

    [Fact]
    public void Each_fit_finds_the_vertex_of_its_shape()
    {
        Assert.Equal(0.25f, SubpixelFit.Equiangular(8.25f, 7.25f, 7.75f));
        Assert.Equal(-0.25f, SubpixelFit.Parabola(0.5625f, 0.0625f, 1.5625f));
        Assert.Equal(0, SubpixelFit.Equiangular(3, 3, 3));
    }

    private static Plane<float> Map(int width, int height, Func<int, int, float> value)
    {
        Plane<float> map = Finisher.NewMap(width, height);
        ForEach(map, (x, y) => map[x, y] = value(x, y));
        return map;
    }

    private static Plane<byte> Holes(int width, int height, Func<int, int, bool> isHole)
    {
        var holes = new Plane<byte>(width, height);
        ForEach(holes, (x, y) => holes[x, y] = (byte)(isHole(x, y) ? 1 : 0));
        return holes;
    }

    private static void ForEach<T>(Plane<T> plane, Action<int, int> body)
        where T : unmanaged
    {
        for (int i = 0; i < plane.Width * plane.Height; i++)
        {
            body(i % plane.Width, i / plane.Width);
        }
    }
}
