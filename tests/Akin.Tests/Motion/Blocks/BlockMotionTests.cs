using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Motion;

namespace Akin.Tests.Motion.Blocks;

public sealed class BlockMotionTests
{
    public static TheoryData<MotionMethod> Methods => [.. Enum.GetValues<MotionMethod>()];

    [Theory]
    [InlineData(SampleType.UInt8, PixelLayout.Gray, 16)]
    [InlineData(SampleType.UInt8, PixelLayout.Bgra, 8)]
    [InlineData(SampleType.UInt16, PixelLayout.Gray, 24)]
    [InlineData(SampleType.Float32, PixelLayout.Rgb, 16)]
    public void The_seeded_search_needs_no_radius(SampleType type, PixelLayout layout, int side)
    {
        Picture first = MotionOracle.View(340, 150, 0, 0, 0, layout, type);
        Picture second = MotionOracle.View(340, 150, -213, 37, 0.02, layout, type);
        Assert.InRange(MotionOracle.ShareWith(BlockMotion.Estimate(first, second, new() { BlockSize = side }), -213, 37), 0.97, 1);
    }

    [Fact]
    public void Dim_deep_samples_still_guide_the_search()
    {
        static Picture Dim(int dx) =>
            TestPictures.Paint(300, 90, (x, y, _) => 900 + (200 * TestPictures.TextureAt(1, x - dx, y)), type: SampleType.UInt16);
        Assert.Equal(1, MotionOracle.ShareWith(BlockMotion.Estimate(Dim(0), Dim(170)), 170, 0));
    }

    [Fact]
    public void Correlation_follows_a_change_of_lighting()
    {
        Picture darker = TestPictures.Paint(260, 120, (x, y, _) => 20 + (110 * TestPictures.TextureAt(7, x - 61, y + 9)));
        MotionField field = BlockMotion.Estimate(MotionOracle.View(260, 120, 0, 0), darker, new() { Cost = Cost.Ncc });
        Assert.InRange(MotionOracle.ShareWith(field, 61, -9), 0.97, 1);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_reports_true_costs_whatever_the_thread_count(MotionMethod method)
    {
        Picture first = MotionOracle.View(83, 150, 0, 0), second = MotionOracle.View(83, 150, 5, -4, 0.03);
        var options = new MotionOptions { Method = method, BlockSize = 8, Radius = method == MotionMethod.Global ? null : 6, Threads = 1 };
        MotionField field = BlockMotion.Estimate(first, second, options);
        var oracle = new MotionOracle(first, second, Cost.Sad);
        Assert.All(field.Vectors, vector => Assert.Equal(oracle.Cost(vector.Block, (int)vector.Dx, (int)vector.Dy), vector.Cost));
        Assert.All(field.Vectors, vector => Assert.InRange(Math.Max(Math.Abs(vector.Dx), Math.Abs(vector.Dy)), 0, options.Radius ?? 150));
        Assert.InRange(MotionOracle.ShareWith(field, 5, -4), 0.9, 1);
        Assert.Equal(
            BlockMotion.Estimate(first, second, options with { Subpixel = 2 }).Vectors,
            BlockMotion.Estimate(first, second, options with { Subpixel = 2, Threads = 5 }).Vectors);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Still_flat_and_tiny_frames_have_no_motion(MotionMethod method)
    {
        static Picture Flat(double level, SampleType type) => TestPictures.Paint(70, 50, (_, _, _) => level * type.FullScale(), type: type);
        (Picture, Picture)[] pairs =
        [
            (TestPictures.Texture(1, 70, 50), TestPictures.Texture(1, 70, 50)),
            (Flat(0.3, SampleType.UInt8), Flat(0.5, SampleType.UInt8)),
            (Flat(0.3, SampleType.Float32), Flat(0.3, SampleType.Float32)),
            (TestPictures.Noise(1, 1, 1), TestPictures.Noise(2, 1, 1)),
            (TestPictures.Noise(1, 13, 5), TestPictures.Noise(2, 13, 5)),
        ];
        foreach ((Picture first, Picture second) in pairs)
        {
            foreach (Cost cost in new[] { Cost.Sad, Cost.Ncc, Cost.Tukey() })
            {
                MotionField field = BlockMotion.Estimate(
                    first, second, new() { Method = method, Cost = cost, Subpixel = cost == Cost.Ncc ? 1 : 4 });
                Assert.All(field.Vectors, vector => Assert.Equal((0, 0), (vector.Dx, vector.Dy)));
            }
        }
    }

    [Fact]
    public void Odd_shapes_and_scene_cuts_keep_every_block_inside_the_frame()
    {
        var random = new Random(5);
        for (int i = 0; i < 60; i++)
        {
            (int width, int height) = (random.Next(1, i % 2 == 0 ? 150 : 12), random.Next(1, i % 3 == 0 ? 12 : 150));
            (PixelLayout layout, SampleType type) = ((PixelLayout)random.Next(8), (SampleType)random.Next(3));
            Picture first = TestPictures.Noise(i, width, height, layout, type), second = TestPictures.Noise(i + 100, width, height, layout);
            var options =
                new MotionOptions { Method = (MotionMethod)(i % 4), BlockSize = random.Next(4, 65), Subpixel = random.Next(1, 5) };
            Assert.All(BlockMotion.Estimate(first, second, options).Vectors, vector =>
            {
                Assert.InRange(vector.Block.X + vector.Dx, 0, width - vector.Block.Width);
                Assert.InRange(vector.Block.Y + vector.Dy, 0, height - vector.Block.Height);
                Assert.True(double.IsFinite(vector.Cost));
            });
        }
    }

    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData(4, 2.5, -1.25, SampleType.UInt8, PixelLayout.Gray)]
    [InlineData(3, -1 / 3.0, 5 / 3.0, SampleType.UInt8, PixelLayout.Rgb)]
    [InlineData(8, 0.375, 3, SampleType.UInt16, PixelLayout.Gray)]
    [InlineData(2, 0, -0.5, SampleType.Float32, PixelLayout.Rgb)]
    public void Fractions_are_found_and_the_prediction_has_the_reported_error(
        int steps, double dx, double dy, SampleType type, PixelLayout layout)
    {
        Picture first = MotionOracle.View(100, 70, 0, 0, 0, layout, type), second = MotionOracle.View(100, 70, dx, dy, 0, layout, type);
        MotionField field = BlockMotion.Estimate(first, second, new() { Subpixel = steps, Cost = Cost.Ssd });
        Assert.InRange(MotionOracle.ShareWith(field, dx, dy), 0.85, 1);

        double[] errors = [.. MotionOracle.Samples(first).Zip(MotionOracle.Samples(field.Predict(second)), (a, b) => a - b)];
        Assert.Equal(1, errors.Sum(error => error * error) / field.Vectors.Sum(vector => vector.Cost), 5);
        Assert.Equal(10 * Math.Log10(Math.Pow(type.FullScale(), 2) / errors.Average(error => error * error)), field.Psnr, 4);
        double[] residual = MotionOracle.Samples(field.Residual(first, second));
        Assert.Equal(errors.Select(error => error / type.FullScale()), residual, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal((float)field.At(99, 40).Dy, field.ToFlow().Dy.At(99, 40));
    }

    [Theory]
    [InlineData(SampleType.UInt8)]
    [InlineData(SampleType.UInt16)]
    public void A_tracker_gives_what_each_pair_gives_alone(SampleType type)
    {
        Picture[] frames = [.. Enumerable.Range(0, 4).Select(n => TestPictures.Paint(
            90, 70, (x, y, _) => TestPictures.TextureAt(3, x + (n * n * 4.3), y - n) * type.FullScale() / (1 + (n / 2)), type: type))];
        var tracker = new MotionTracker();
        Assert.Null(tracker.Add(frames[0]));
        for (int n = 1; n < frames.Length; n++)
        {
            Assert.Contains("90 x 70", Assert.Throws<ArgumentException>(() => tracker.Add(TestPictures.Noise(1, 9, 9))).Message);
            Assert.Throws<OperationCanceledException>(() => tracker.Add(frames[0], new CancellationToken(canceled: true)));
            Assert.Equal(BlockMotion.Estimate(frames[n - 1], frames[n]).Vectors, tracker.Add(frames[n]).Vectors);
        }
    }

    [Fact]
    public void Bad_arguments_name_their_cause()
    {
        Picture frame = TestPictures.Noise(1, 20, 20);
        void Refuses(string naming, MotionOptions options, Picture second = null) =>
            Assert.Contains(naming, Assert.Throws<ArgumentException>(() => BlockMotion.Estimate(frame, second ?? frame, options)).Message);

        Refuses("block", new() { BlockSize = 3 });
        Refuses("block", new() { BlockSize = 65 });
        Refuses("radius", new() { Radius = -1 });
        Refuses("radius", new() { Method = MotionMethod.Global, Radius = 4 });
        Refuses("subpixel", new() { Subpixel = 0 });
        Refuses("coherence", new() { Coherence = -1 });
        Refuses("coherence", new() { Coherence = double.NaN });
        Refuses("census", new() { Cost = Cost.Census });
        Refuses("21 x 20", new(), TestPictures.Noise(1, 21, 20));
        Refuses("NaN", new(), TestPictures.Paint(20, 20, (_, _, _) => double.NaN, type: SampleType.Float32));
    }

    [Theory]
    [InlineData("video/cockatoo/frame079.png", "video/cockatoo/frame080.png")]
    [InlineData("video/street/frame046.png", "video/street/frame047.png")]
    public void Seeded_predicts_real_clips_like_radius_100(string from, string to)
    {
        static Picture Luma(string path) =>
            StoredPicture.Convert(PictureFile.Read(PublicData.PathOf(path)), PixelLayout.Gray, SampleType.UInt8);
        (Picture first, Picture second) = (Luma(from), Luma(to));
        double exact = BlockMotion.Estimate(first, second, new() { Method = MotionMethod.Exhaustive, Radius = 100 }).Psnr;
        Assert.InRange(BlockMotion.Estimate(first, second).Psnr, exact - 0.1, exact + 1);
    }
}
