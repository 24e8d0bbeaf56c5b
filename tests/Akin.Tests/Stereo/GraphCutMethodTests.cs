using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;
using Akin.Stereo;

namespace Akin.Tests.Stereo;

public class GraphCutMethodTests
{
    private static readonly StereoOptions Options = new() { Method = StereoMethod.GraphCut, Range = new(-3, 14) };

    [Fact]
    [Trait("Kind", "Kernel")]
    public void The_pixel_cost_equals_its_formula_at_every_offset()
    {
        var random = new Random(4);
        for (int width = 1; width < 140; width += 9)
        {
            Picture wide = TestPictures.Texture(1, width + 1, 5);
            var pair = CensusView.OfPair(wide.Crop(new(0, 0, width, 5)), wide.Crop(new(1, 0, width, 5)), Work.OneThread);
            using CensusFeatures a = pair.First.Features, b = pair.Second.Features;
            using var costs = new Scratch<int>(width);
            for (int trial = 0; trial < 20; trial++)
            {
                int y = random.Next(5), dx = trial < 5 ? -1 : random.Next(-width - 2, width + 3), dy = random.Next(-1, 2);
                new CensusCost(a, b).Row(y, dx, dy, costs.Span);
                for (int x = 0; x < width; x++)
                {
                    int expected = (uint)(x + dx) >= width || (uint)(y + dy) >= 5 ? CensusCost.Outside : Math.Min(
                        CensusCost.Cap,
                        Enumerable.Range(0, 3).Sum(i => BitOperations.PopCount((uint)(a.Census[i][x, y] ^ b.Census[i][x + dx, y + dy])))
                        + Math.Min(8, Math.Abs(a.Gradient[x, y] - b.Gradient[x + dx, y + dy])));
                    Assert.Equal(expected, costs[x]);
                }
            }
        }
    }

    [Fact]
    public void Both_views_show_a_near_square_before_a_wall_with_the_hidden_strip_marked()
    {
        StereoResult result = StereoMatcher.Match(View(0), View(1), Options with { WithRight = true, WithCosts = true });
        Assert.InRange(ShareRight(result.Disparity, square: 50), 0.98, 1);
        Assert.InRange(ShareRight(result.Right!, square: 40), 0.98, 1);
        Assert.NotEqual(0, result.Reasons!.At(46, 40));
        Assert.InRange(result.Costs!.At(65, 40), 0, 1);
    }

    [Fact]
    public void Raw_disparities_are_whole_and_the_same_on_any_threads()
    {
        float[] Raw(int threads)
        {
            Picture map = StereoMatcher.Match(View(0), View(1), Options with { Raw = true, Threads = threads }).Disparity;
            return [.. Enumerable.Range(0, map.Height).SelectMany(y => map.Row<float>(y).ToArray())];
        }

        float[] serial = Raw(1);
        Assert.True(serial.All(float.IsInteger));
        Assert.True(serial.AsSpan().SequenceEqual(Raw(3)));
    }

    [Fact]
    public void A_fraction_of_a_pixel_is_fitted()
    {
        Picture Shifted(double by) => TestPictures.Paint(90, 40, (x, y, _) => 255 * TestPictures.TextureAt(2, x + by, y));
        Picture map = StereoMatcher.Match(Shifted(0), Shifted(4.35), Options).Disparity;
        Assert.InRange(Enumerable.Range(10, 70).Average(x => map.At(x, 20)), 4.2, 4.5);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 50)]
    [InlineData(40, 1)]
    public void Tiny_flat_pairs_get_disparities_in_the_range(int width, int height)
    {
        Picture flat = TestPictures.Paint(width, height, (_, _, _) => 7);
        Assert.InRange(StereoMatcher.Match(flat, flat, Options).Disparity.At(width - 1, height - 1), -3, 14);
    }

    [Fact]
    public void A_flat_pair_is_not_trusted()
    {
        Picture flat = TestPictures.Paint(40, 30, (_, _, _) => 7);
        Picture map = StereoMatcher.Match(flat, flat, Options with { Range = new(0, 4), KeepHoles = true }).Disparity;
        Assert.All(Enumerable.Range(0, 40 * 30), i => Assert.True(double.IsNaN(map.At(i % 40, i / 40))));
    }

    [Fact]
    public void Too_large_a_job_is_refused_with_the_method_to_use()
    {
        var large = Picture.FromMemory(new byte[2000 * 1000], 2000, 1000, PixelLayout.Gray);
        StereoOptions options = Options with { Range = new(0, 600), Raw = true };
        Assert.Contains("sgm", Assert.Throws<ArgumentException>(() => StereoMatcher.Match(large, large, options)).Message);
    }

    private static bool InSquare(int x, int y, int left) => x >= left && x < left + 36 && y is >= 20 and < 60;

    private static Picture View(int side) => TestPictures.Paint(120, 80, (x, y, _) => 255 * (InSquare(x, y, 50 - (10 * side))
        ? TestPictures.TextureAt(5, x + (10 * side), y)
        : TestPictures.TextureAt(6, x + (2 * side), y)));

    private static double ShareRight(Picture map, int square) => Enumerable.Range(0, 120 * 80)
        .Average(i => Math.Abs(map.At(i % 120, i / 120) - (InSquare(i % 120, i / 120, square) ? 10 : 2)) < 0.5 ? 1 : 0);
}
