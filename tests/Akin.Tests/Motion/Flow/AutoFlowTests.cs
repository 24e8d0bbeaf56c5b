using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Tests.Motion.Flow;

public class AutoFlowTests
{
    [Theory]
    [InlineData(0.3, -0.6, SampleType.UInt8, 255)]
    [InlineData(-47.5, 21.25, SampleType.UInt8, 255)]
    [InlineData(5.4, 3.1, SampleType.UInt16, 4095)]
    [InlineData(5.4, 3.1, SampleType.Float32, 1e-4)]
    [InlineData(5.4, 3.1, SampleType.Float32, 1e30)]
    public void A_shift_is_found_everywhere_at_any_depth(double dx, double dy, SampleType type, double white)
    {
        (Picture first, Picture second) = FlowScenes.Shifted(211, 150, dx, dy, type, white);
        Assert.InRange(OpticalFlow.Estimate(first, second).Flow.ErrorAgainst(dx, dy), 0, 0.1);
    }

    [Fact]
    public void A_change_of_exposure_does_little_harm()
    {
        Picture first = FlowScenes.Shifted(160, 120, 0, 0).First;
        Picture second = TestPictures.Paint(160, 120, (x, y, _) => 30 + (200 * TestPictures.TextureAt(1, x - 6.5, y + 2)));
        Assert.InRange(OpticalFlow.Estimate(first, second).Flow.ErrorAgainst(6.5, -2), 0, 0.25);
    }

    [Fact]
    public void A_small_object_is_followed_further_than_its_own_size()
    {
        static Picture Frame(int left, int top) => TestPictures.Paint(
            400, 240, (x, y, c) => 255 * (new Box(left, top, 36, 36).Contains(new Box(x, y, 1, 1))
                ? TestPictures.TextureAt(7 + c, 2 * (x - left), 2 * (y - top))
                : TestPictures.TextureAt(1 + c, x, y)), PixelLayout.Rgb);
        FlowField flow = OpticalFlow.Estimate(Frame(60, 50), Frame(191, 127)).Flow;
        Assert.InRange(flow.ErrorAgainst(131, 77, new Box(70, 60, 16, 16)), 0, 0.3);
        Assert.InRange(flow.ErrorAgainst(0, 0, new Box(250, 0, 150, 240)), 0, 0.01);
    }

    [Fact]
    public void Of_the_repeats_of_a_pattern_the_nearest_wins()
    {
        var random = new Random(6);
        Picture Tiles(int shift) => TestPictures.Paint(
            320, 120, (x, y, _) => (240 * TestPictures.TextureAt(4, (x + 64 - shift) % 64, y)) + random.Next(12));
        Assert.InRange(OpticalFlow.Estimate(Tiles(0), Tiles(5)).Flow.ErrorAgainst(5, 0), 0, 0.5);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 70)]
    [InlineData(400, 2)]
    [InlineData(193, 97)]
    public void Still_and_flat_pictures_of_any_size_have_no_motion(int width, int height)
    {
        foreach (Picture picture in new[] { TestPictures.Texture(3, width, height), TestPictures.Paint(width, height, (_, _, _) => 9) })
        {
            Assert.Equal(0, OpticalFlow.Estimate(picture, picture).Flow.ErrorAgainst(0, 0));
        }
    }

    [Fact]
    public void Unrelated_and_extreme_pictures_give_finite_vectors()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 30; trial++)
        {
            int width = random.Next(1, 220), height = random.Next(1, 40);
            Picture Extreme() => TestPictures.Paint(
                width, height, (_, _, _) => random.Next(trial + 2) == 0 ? 3e38 * (1 - (2 * random.Next(2))) : random.NextDouble(),
                type: SampleType.Float32);
            Picture first = trial % 2 == 0 ? Extreme() : TestPictures.Noise(trial, width, height, PixelLayout.Bgra);
            Picture second = trial % 3 == 0 ? Extreme() : TestPictures.Noise(-trial - 99, width, height);
            Assert.True(OpticalFlow.Estimate(first, second).Flow.ErrorAgainst(0, 0) < 1000, $"trial {trial}");
        }
    }

    [Fact]
    public void The_radius_bounds_every_vector()
    {
        (Picture first, Picture second) = FlowScenes.Shifted(120, 90, 9, -2);
        Assert.All(OpticalFlow.Estimate(first, second, new() { Radius = 5 }).Flow.Vectors(), vector =>
            Assert.True(Math.Max(Math.Abs(vector.Dx), Math.Abs(vector.Dy)) <= 5));
        Assert.InRange(OpticalFlow.Estimate(first, second, new() { Radius = int.MaxValue }).Flow.ErrorAgainst(9, -2), 0, 0.1);
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        Picture picture = TestPictures.Texture(1, 20, 20);
        string Refusal(FlowOptions options, Picture? second = null) =>
            Assert.Throws<ArgumentException>(() => OpticalFlow.Estimate(picture, second ?? picture, options)).Message;
        Assert.Contains("20 x 21", Refusal(new(), TestPictures.Texture(1, 20, 21)));
        Assert.Contains("NaN", Refusal(new(), TestPictures.Paint(20, 20, (_, _, _) => double.NaN, type: SampleType.Float32)));
        Assert.Contains("radius", Refusal(new() { Radius = -1 }));
        Assert.Contains("subpixel", Refusal(new() { Subpixel = 0 }));
        Assert.Contains("cost", Refusal(new() { Cost = Cost.Ncc }));
        Assert.Contains("block", Refusal(new() { HeuristicTiles = true }));
        Assert.Contains("window", Refusal(new() { Window = 5 }));
    }

    /// <summary>The limits are the errors of OpenCV's DIS, medium preset at full resolution.</summary>
    [Theory]
    [InlineData("rubberwhale", 0.114)]
    [InlineData("urban2", 0.452)]
    public void Middlebury_errors_stay_under_those_of_DIS(string scene, double limit)
    {
        Picture Frame(int number) => PictureFile.Read(PublicData.PathOf($"flow/{scene}/frame{number}.png"));
        FlowField truth = FieldFile.ReadFlow(PublicData.PathOf($"flow/{scene}/flow10.flo"));
        double error = OpticalFlow.Estimate(Frame(10), Frame(11)).Flow.Vectors()
            .Zip(truth.Vectors(), (ours, right) => float.Hypot(ours.Dx - right.Dx, ours.Dy - right.Dy)).Where(float.IsFinite).Average();
        Assert.InRange(error, 0, limit);
    }
}
