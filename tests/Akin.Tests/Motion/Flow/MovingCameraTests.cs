using Akin.Imaging;
using Akin.Matching;
using Akin.Motion;
using Akin.Tests.Motion.Blocks;

namespace Akin.Tests.Motion.Flow;

public class MovingCameraTests
{
    [Theory]
    [InlineData(FlowMethod.Auto)]
    [InlineData(FlowMethod.Fast)]
    public void Noise_on_a_plain_wall_moves_nothing(FlowMethod method)
    {
        FlowField flow = OpticalFlow.Estimate(RealFootageTests.Room(1), RealFootageTests.Room(2), new() { Method = method }).Flow;
        Assert.InRange(flow.Vectors().Average(vector => float.Hypot(vector.Dx, vector.Dy) > 1 ? 1 : 0), 0, 0.005);
    }

    [Fact]
    public void Pure_noise_stands_still()
    {
        FlowField flow = OpticalFlow.Estimate(TestPictures.Noise(1, 448, 320), TestPictures.Noise(2, 448, 320)).Flow;
        Assert.InRange(flow.Vectors().Average(vector => float.Hypot(vector.Dx, vector.Dy) > 1 ? 1 : 0), 0, 0.02);
    }

    [Theory]
    [InlineData(7, 3, 40)]
    [InlineData(90, 30, 4)]
    public void A_plain_sky_pans_with_the_things_in_it(int dx, int dy, double noise)
    {
        var random = new Random(1);
        Picture View(int left, int top) => TestPictures.Paint(480, 400, (x, y, _) => (noise * (random.NextDouble() - 0.5))
            + (x - left is > 40 and < 330 && y - top > 190 ? 30 + (190 * TestPictures.TextureAt(3, x - left, y - top)) : 200));
        FlowField flow = OpticalFlow.Estimate(View(0, 0), View(dx, dy)).Flow;
        Assert.InRange(ShareOff(flow, flow.Dx.Bounds, (x, y) => (x + dx, y + dy)), 0, 0.03);
    }

    [Theory]
    [InlineData(0, 1.3)]
    [InlineData(20, 1)]
    [InlineData(-100, 0.8)]
    public void A_turn_and_a_zoom_are_followed_also_out_of_the_frame(double angle, double scale)
    {
        FlowField flow = OpticalFlow.Estimate(RealFootageTests.Posed(0, 1), RealFootageTests.Posed(angle, scale)).Flow;
        var pose = new Placement(159.5, 119.5, scale, angle);
        Assert.InRange(ShareOff(flow, flow.Dx.Bounds, (x, y) => pose.Map(x - 159.5, y - 119.5)), 0, 0.01);
    }

    [Fact]
    public void A_road_is_followed_under_a_far_background()
    {
        // Below the horizon at row 100, a point comes nearer by a share that grows with its row, up to a quarter.
        static (double X, double Y) Drive(double x, double y, double pace) => 1 / (1 - (pace * Math.Max(0, y - 100))) is var growth
            ? (240 + ((x - 240) * growth), 100 + ((y - 100) * growth))
            : default;
        static Picture Frame(double pace) => TestPictures.Paint(
            480, 240, (x, y, _) => 255 * TestPictures.TextureAt(5, Drive(x, y, pace).X, Drive(x, y, pace).Y));
        FlowField flow = OpticalFlow.Estimate(Frame(0), Frame(-0.0018)).Flow;
        Assert.InRange(ShareOff(flow, flow.Dx.Bounds, (x, y) => Drive(x, y, 0.0018)), 0, 0.08);
    }

    [Theory]
    [InlineData(1.3, 10)]
    [InlineData(1.6, -60)]
    [InlineData(0.65, 45)]
    public void A_thing_that_grows_or_shrinks_is_followed_before_a_still_background(double zoom, double move)
    {
        static Picture Frame(double growth, double shift) => TestPictures.Paint(480, 320, (x, y, _) =>
            ((x - 240 - shift) / growth, (y - 160) / growth) is var (u, v) && Math.Abs(u) < 70 && Math.Abs(v) < 50
                ? 255 * TestPictures.TextureAt(2, u, v)
                : 255 * TestPictures.TextureAt(9, x, y));
        FlowField flow = OpticalFlow.Estimate(Frame(1, 0), Frame(zoom, move)).Flow;
        (double, double) Goal(int x, int y) => (240 + move + (zoom * (x - 240)), 160 + (zoom * (y - 160)));

        // No colour marks the thing's edge, so a rim of one patch is left out, in the picture that shows it smaller.
        int rim = (int)(8 / Math.Min(1, zoom));
        Assert.InRange(ShareOff(flow, new Box(170 + rim, 110 + rim, 140 - (2 * rim), 100 - (2 * rim)), Goal), 0, 0.05);
        Assert.InRange(flow.ErrorAgainst(0, 0, new Box(0, 0, Math.Min(120, (int)(220 + move - (70 * zoom))), 320)), 0, 0.05);
    }

    [Theory]
    [InlineData(true, 320, 200)]
    [InlineData(false, 320, 200)]
    [InlineData(false, 1300, 800)]
    public void A_ball_of_13_pixels_that_moves_by_40_is_kept(bool isPlainGround, int width, int height)
    {
        Picture Frame(int left, int top) => TestPictures.Paint(width, height, (x, y, _) => double.Hypot(x - left, y - top) < 6.5
            ? 250
            : 30 + (isPlainGround && y < 150 ? 60 : 150 * TestPictures.TextureAt(1, x, y)));
        FlowField flow = OpticalFlow.Estimate(Frame(101, 80), Frame(133, 56)).Flow;
        Assert.InRange(flow.ErrorAgainst(32, -24, new Box(97, 76, 9, 9)), 0, 1);
        Assert.InRange(flow.ErrorAgainst(0, 0, new Box(120, 40, 30, 30)), 0, 1);
    }

    [Theory]
    [InlineData(FlowMethod.Auto)]
    [InlineData(FlowMethod.Fast)]
    [InlineData(FlowMethod.Block)]
    public void Confidence_is_low_where_pixels_are_covered_or_leave(FlowMethod method)
    {
        (Picture first, Picture moved) = FlowScenes.Shifted(260, 200, 12, 0);
        Picture second = TestPictures.Paint(260, 200, (x, y, _) => x is > 100 and < 180 && y > 110 ? (x * y * 37) % 256 : moved.At(x, y));
        Picture confidence = OpticalFlow.Estimate(first, second, new() { Method = method, WithConfidence = true }).Confidence;
        double[] In(Box box) => [.. new FlowField(confidence, confidence).Vectors(box).Select(pair => (double)pair.Dx)];
        Assert.InRange(In(new Box(20, 20, 200, 60)).Average(), 0.8, 1);
        Assert.InRange(In(new Box(110, 135, 40, 60)).Average(), 0, 0.2);
        Assert.InRange(In(new Box(257, 0, 3, 200)).Average(), 0, 0.2);
        Assert.All(In(confidence.Bounds), value => Assert.InRange(value, 0, 1));
        Assert.Null(OpticalFlow.Estimate(first, second, new() { Method = method }).Confidence);
    }

    [Fact]
    public void Tiny_frames_give_the_true_shift_or_a_low_confidence()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 150; trial++)
        {
            (int side, int dx, int dy) = (random.Next(4, 40), random.Next(-4, 5), random.Next(-4, 5));
            Picture View(int left, int top) =>
                TestPictures.Paint(side, side, (x, y, _) => 255 * TestPictures.TextureAt(trial, x - left, y - top));
            FlowResult result = OpticalFlow.Estimate(View(0, 0), View(dx, dy), new() { WithConfidence = true });
            Assert.All(result.Flow.Vectors().Index(), one => Assert.True(
                float.Hypot(one.Item.Dx - dx, one.Item.Dy - dy) < 1.5 || result.Confidence.At(one.Index % side, one.Index / side) < 0.5,
                $"trial {trial}"));
        }
    }

    [Theory]
    [InlineData(SampleType.UInt8, 255, 403, 301)]
    [InlineData(SampleType.UInt16, 4095, 150, 99)]
    [InlineData(SampleType.Float32, 1, 61, 40)]
    public void The_fast_method_finds_a_shift_at_any_size_and_keeps_to_a_radius(SampleType type, double white, int width, int height)
    {
        (Picture first, Picture second) = FlowScenes.Shifted(width, height, 7.3, -2.6, type, white);
        var options = new FlowOptions { Method = FlowMethod.Fast };
        FlowField flow = OpticalFlow.Estimate(first, second, options).Flow;
        Assert.Equal((width, height), (flow.Width, flow.Height));
        Assert.InRange(flow.ErrorAgainst(7.3, -2.6), 0, 0.25);
        Assert.InRange(OpticalFlow.Estimate(first, second, options with { Radius = 5 }).Flow.Vectors().Max(vector => vector.Dx), 0, 5);
    }

    [Theory]
    [InlineData(FlowMethod.Auto)]
    [InlineData(FlowMethod.Fast)]
    [InlineData(FlowMethod.Block)]
    public void A_tracker_gives_what_each_pair_gives_alone(FlowMethod method)
    {
        // The last frame is darker, so that the frame before it must be prepared anew.
        Picture[] frames = [.. Enumerable.Range(0, 4).Select(n => RealFootageTests.Posed(4 * n * (n - 1), 1, 2.5 * n))];
        frames = [.. frames, TestPictures.Paint(320, 240, (x, y, _) => 0.3 * frames[3].At(x, y))];
        var options = new FlowOptions { Method = method, Radius = method == FlowMethod.Block ? 3 : null };
        var tracker = new FlowTracker(options);
        byte[] buffer = new byte[320 * 240];
        for (int n = 0; n < frames.Length; n++)
        {
            MotionOracle.Samples(frames[n]).Select(sample => (byte)sample).ToArray().CopyTo(buffer, 0);
            FlowResult result = tracker.Add(Picture.FromMemory(buffer, 320, 240, PixelLayout.Gray));
            Assert.True(n == 0
                ? result is null
                : OpticalFlow.Estimate(frames[n - 1], frames[n], options).Flow.Vectors().SequenceEqual(result.Flow.Vectors()));
            Assert.Contains("320 x 240", Assert.Throws<ArgumentException>(() => tracker.Add(TestPictures.Noise(1, 9, 9))).Message);
            Assert.Throws<OperationCanceledException>(() => tracker.Add(frames[0], new CancellationToken(canceled: true)));
        }
    }

    [Fact]
    public void A_result_prints_for_people() => Assert.Equal(
        "30 x 20 vectors, 0.00 px long on average and 0.00 at most",
        OpticalFlow.Estimate(TestPictures.Texture(1, 30, 20), TestPictures.Texture(1, 30, 20)).ToString());

    /// <summary>The share of a region's pixels that end over 3 pixels from where they went.</summary>
    private static double ShareOff(FlowField flow, Box region, Func<int, int, (double X, double Y)> goal) =>
        flow.Vectors(region).Index().Average(one =>
        {
            (int x, int y) = (region.X + (one.Index % region.Width), region.Y + (one.Index / region.Width));
            return double.Hypot(x + one.Item.Dx - goal(x, y).X, y + one.Item.Dy - goal(x, y).Y) > 3 ? 1 : 0;
        });
}
