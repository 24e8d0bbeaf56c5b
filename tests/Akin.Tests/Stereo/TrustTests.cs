using Akin.Imaging;
using Akin.Stereo;
using Akin.Tests.Stereo.SemiGlobal;

namespace Akin.Tests.Stereo;

/// <summary>Scenes in which a plausible map is easily wrong.</summary>
public sealed class TrustTests
{
    private readonly Random random = new(3);

    [Theory]
    [InlineData(StereoMethod.SemiGlobal, 0)]
    [InlineData(StereoMethod.SemiGlobal, 3)]
    [InlineData(StereoMethod.Best, 1)]
    [InlineData(StereoMethod.GraphCut, 2)]
    [InlineData(StereoMethod.Block, 0.5)]
    public void A_plain_sky_is_unknown_and_the_ground_is_not(StereoMethod method, double noise)
    {
        StereoResult result = Match(method, noise, (x, y, view) => y < 60 ? 190 + (y / 2.0) : Ground(x + (9 * view), y));
        Assert.InRange(result.Disparity.Crop(new Box(0, 0, 240, 48)).Share((_, _, d) => double.IsNaN(d)), 0.95, 1);
        Assert.InRange(result.Disparity.Crop(new Box(12, 64, 228, 56)).Share((_, _, d) => Math.Abs(d - 9) < 1), 0.95, 1);
    }

    [Theory]
    [InlineData(StereoMethod.SemiGlobal)]
    [InlineData(StereoMethod.Best)]
    [InlineData(StereoMethod.Block)]
    [InlineData(StereoMethod.GraphCut)]
    public void Black_borders_are_unknown_up_to_their_edge(StereoMethod method)
    {
        static bool IsBorder(int x, int y) => x < 20 || x > 225 || y < 4 + (x / 16) || y > 110;
        StereoResult result = Match(method, 0, (x, y, view) => IsBorder(x, y) ? 0 : Ground(x + (9 * view), y));
        Assert.InRange(result.Disparity.Share((x, y, d) => !IsBorder(x, y) || double.IsNaN(d)), 0.999, 1);
    }

    [Theory]
    [InlineData(StereoMethod.SemiGlobal, 1)]
    [InlineData(StereoMethod.SemiGlobal, 20)]
    [InlineData(StereoMethod.Best, 1)]
    [InlineData(StereoMethod.Best, 20)]
    public void The_ends_of_a_fence_settle_its_depth(StereoMethod method, double steepness)
    {
        Picture map = Match(method, 1.5, (x, y, view) => x + (21 * view) is >= 60 and < 214 and var bar && y is >= 20 and < 100
            ? 128 + (80 * Math.Clamp(steepness * Math.Sin(bar * Math.PI / 7), -1, 1))
            : Ground(x + (3 * view), y), keepHoles: false).Disparity;
        Assert.InRange(map.Crop(new Box(65, 25, 144, 70)).Share((_, _, d) => Math.Abs(d - 21) < 1), 0.9, 1);
    }

    [Theory]
    [InlineData(StereoMethod.SemiGlobal)]
    [InlineData(StereoMethod.Best)]
    public void A_wire_of_two_pixels_is_kept(StereoMethod method)
    {
        Picture map = Match(method, 1, (x, y, view) => x + (15 * view) is 121 or 122 ? 10 : Ground(x + (3 * view), y)).Disparity;
        Assert.InRange(map.Crop(new Box(121, 0, 2, 120)).Share((_, _, d) => Math.Abs(d - 15) < 1), 0.85, 1);
    }

    [Fact]
    public void Unrelated_views_get_a_warning_and_no_alignment()
    {
        StereoResult result = StereoMatcher.Match(TestPictures.Texture(1, 320, 130), TestPictures.Texture(2, 320, 130));
        Assert.Contains("rectified", Assert.Single(result.Warnings));
        Assert.Null(result.Alignment);
    }

    [Fact]
    public void Views_that_are_too_small_to_probe_still_get_a_warning_from_their_map()
    {
        (Picture left, Picture right) = (TestPictures.Noise(1, 44, 60), TestPictures.Noise(2, 44, 60));
        Assert.Contains("disagree", Assert.Single(StereoMatcher.Match(left, right, new() { Range = new(0, 9) }).Warnings));
        Assert.Empty(StereoMatcher.Match(left, left, new() { Range = new(0, 9) }).Warnings);
    }

    [Theory]
    [InlineData(1.3, 0, 0, 0)]
    [InlineData(-6, 0, 0, 0)]
    [InlineData(14, 0, 0, 0)]
    [InlineData(0, 3, 0, 0)]
    [InlineData(3, -1, 2, 0)]
    [InlineData(-1, 0, 0, 2)]
    [InlineData(0, 0, 0, 0)]
    public void Rows_that_are_off_are_measured_and_corrected(double offset, double roll, double zoom, double keystone)
    {
        var truth = new RowAlignment(offset, roll, zoom, keystone);
        StereoResult result = Match(StereoMethod.SemiGlobal, 1, (x, y, view) =>
        {
            // The right view's row y shows the row r for which r + At(u, v of r) is y.
            double u = ((x + 0.5) / 120) - 1, row = (y - truth.At(u, (0.5 / 60) - 1)) / (1 + ((zoom + (keystone * u)) / 60));
            return view == 0 ? Ground(x, y) : Ground(x + 9, row);
        });
        Assert.Empty(result.Warnings);
        Assert.Equal(truth == default, result.Alignment is null);
        Assert.InRange(result.Alignment.GetValueOrDefault().Plus(new(-offset, -roll, -zoom, -keystone)).Greatest, 0, 0.2);
        var seen = new Box(12, 8, 228, 104 - Math.Max(0, (int)offset - 7));
        Assert.InRange(result.Disparity.Crop(seen).Share((_, _, d) => Math.Abs(d - 9) < 0.5), 0.98, 1);
    }

    private static double Ground(double x, double y) => 40 + (200 * TestPictures.TextureAt(1, 1.5 * x, 1.5 * y));

    private StereoResult Match(StereoMethod method, double noise, Func<int, int, int, double> scene, bool keepHoles = true)
    {
        Picture View(int view) =>
            TestPictures.Paint(240, 120, (x, y, _) => scene(x, y, view) + (noise * Math.Sqrt(12) * (random.NextDouble() - 0.5)));
        return StereoMatcher.Match(View(0), View(1), new() { Method = method, Range = new(0, 40), KeepHoles = keepHoles });
    }
}
