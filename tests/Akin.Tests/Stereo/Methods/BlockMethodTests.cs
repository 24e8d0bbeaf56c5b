using Akin.Costs;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.Tests.Stereo.Methods;

public class BlockMethodTests
{
    private static readonly StereoOptions Block = new() { Method = StereoMethod.Block, Range = new(-7, 21) };

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(false, 4)]
    public void A_slope_has_no_terraces(bool squared, int subpixel)
    {
        static double Truth(int y) => -3 + (y / 20.0);
        StereoOptions options = Block with { Cost = squared ? Cost.Ssd : Cost.Auto, Subpixel = subpixel, WithRight = true };
        StereoResult result = StereoMatcher.Match(Paint((x, y) => At(1, x, y)), Paint((x, y) => At(1, x + Truth(y), y)), options);
        foreach (Picture map in new[] { result.Disparity, result.Right })
        {
            Assert.All(Enumerable.Range(8, 64), y => Assert.Equal(Truth(y), Enumerable.Range(20, 120).Average(x => map.At(x, y)), 0.1));
        }
    }

    [Fact]
    public void Hidden_pixels_take_the_background_or_stay_holes()
    {
        // A bar at disparity 18 before a wall at 4 hides columns 66 to 79.
        Picture left = Paint((x, y) => At(x is >= 80 and < 120 ? 2 : 1, x, y));
        Picture right = Paint((x, y) => x + 18 is >= 80 and < 120 ? At(2, x + 18, y) : At(1, x + 4, y));
        StereoResult filled = StereoMatcher.Match(left, right, Block with { WithRight = true, WithConfidence = true });
        Assert.Equal([4, 4, 4, 18], new[] { 0, 8, 72, 100 }.Select(x => Math.Round(filled.Disparity.At(x, 40))));
        Assert.Equal([18, 4, 4], new[] { 80, 109, 159 }.Select(x => Math.Round(filled.Right.At(x, 40))));
        Assert.Equal(
            [HoleReason.Outside, HoleReason.Occluded, HoleReason.None],
            new[] { 1, 72, 100 }.Select(x => (HoleReason)filled.Reasons.At(x, 40)));
        Assert.Equal((0, 1), (filled.Confidence.At(72, 40), Math.Round(filled.Confidence.At(100, 40))));
        Assert.True(double.IsNaN(StereoMatcher.Match(left, right, Block with { KeepHoles = true }).Disparity.At(72, 40)));
    }

    [Fact]
    public void A_raw_map_has_a_disparity_in_range_for_every_pixel()
    {
        StereoOptions options = Block with { Range = new(10, 500), Raw = true, Cost = Cost.Sad, WithRight = true, WithCosts = true };
        StereoResult result = StereoMatcher.Match(Paint((x, y) => At(1, x, y)), Paint((x, y) => At(1, x + 15, y)), options);
        Assert.Equal((10, 15, 15), (result.Disparity.At(3, 9), result.Disparity.At(20, 9), result.Right.At(5, 9)));
        Assert.Equal((double.NaN, 0), (result.Costs.At(3, 9), result.Costs.At(20, 9)));
    }

    [Theory]
    [InlineData(40, 30)]
    [InlineData(7, 1)]
    public void A_flat_pair_is_all_holes_and_stays_in_range(int width, int height)
    {
        Picture flat = TestPictures.Paint(width, height, (_, _, _) => 77);
        StereoResult result = StereoMatcher.Match(flat, flat, Block with { Range = new(2, 9) });
        Assert.Equal((2, (double)HoleReason.Textureless), (result.Disparity.At(6, 0), result.Reasons.At(6, 0)));
    }

    private static double At(int seed, double x, double y) => 255 * TestPictures.TextureAt(seed, x, y);

    private static Picture Paint(Func<int, int, double> sample) => TestPictures.Paint(160, 80, (x, y, _) => sample(x, y));
}
