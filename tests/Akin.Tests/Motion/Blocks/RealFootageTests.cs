using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Tests.Motion.Blocks;

public sealed class RealFootageTests
{
    /// <summary>A texture under a plain wall, moved to the right, with noise of about 3 levels.</summary>
    public static Picture Room(int seed, int shift = 0, SampleType type = SampleType.UInt8)
    {
        var random = new Random(seed);
        double Level(int x, int y) => (y < 96 ? 90 : 10 + (235 * TestPictures.TextureAt(7, x - shift, y))) + (10 * random.NextDouble());
        return TestPictures.Paint(256, 224, (x, y, _) => Level(x, y) * type.FullScale() / 255, type: type);
    }

    /// <summary>A texture after a turn and a zoom about the centre of 320 x 240, and a shift.</summary>
    public static Picture Posed(double angle, double scale, double dx = 0, double dy = 0, int seed = 7) =>
        TestPictures.Paint(320, 240, (x, y, _) =>
        {
            (double u, double v) = new Placement(159.5, 119.5, 1 / scale, -angle).Map(x - 159.5 - dx, y - 119.5 - dy);
            return 255 * TestPictures.TextureAt(seed, u, v);
        });

    [Theory]
    [InlineData(MotionMethod.Seeded, 16, 1, SampleType.UInt8)]
    [InlineData(MotionMethod.Seeded, 8, 4, SampleType.UInt16)]
    [InlineData(MotionMethod.PatchMatch, 16, 2, SampleType.Float32)]
    public void Noise_moves_no_block_unless_coherence_is_off(MotionMethod method, int side, int steps, SampleType type)
    {
        foreach (Cost cost in new[] { Cost.Sad, Cost.Ssd, Cost.Ncc })
        {
            var options = new MotionOptions { Method = method, BlockSize = side, Subpixel = steps, Cost = cost };
            (Picture first, Picture second) = (Room(1, 0, type), Room(2, 0, type));
            double Moved(double coherence) => BlockMotion.Estimate(first, second, options with { Coherence = coherence })
                .Vectors.Average(vector => double.Hypot(vector.Dx, vector.Dy) > 1 ? 1 : 0);
            Assert.InRange(Moved(1), 0, 0.02);
            Assert.InRange(Moved(0), 0.3, 1);
        }
    }

    [Fact]
    public void A_plain_wall_pans_with_the_camera() =>
        Assert.InRange(MotionOracle.ShareWith(BlockMotion.Estimate(Room(1), Room(2, shift: 9)), 9, 0), 0.98, 1);

    [Fact]
    public void A_thing_before_a_plain_wall_is_not_the_camera_and_moves_alone()
    {
        static Picture Frame(int left)
        {
            var random = new Random(left);
            return TestPictures.Paint(320, 240, (x, y, _) => random.Next(10) + (new Box(left, 80, 64, 64).Contains(new Box(x, y, 1, 1))
                ? 240 * TestPictures.TextureAt(3, 2 * (x - left), 2 * y)
                : 120));
        }

        MotionField field = BlockMotion.Estimate(Frame(96), Frame(107));
        Assert.Equal((null, false), (field.Camera, field.IsCut));
        Assert.Equal((11, 0, 0), (field.At(128, 112).Dx, field.At(30, 30).Dx, field.At(250, 112).Dx));
    }

    [Theory]
    [InlineData(0, 1, 3.3, -0.4)]
    [InlineData(30, 1, 0, 0)]
    [InlineData(-135, 1.2, 10, 5)]
    [InlineData(3, 1.45, -7, 4)]
    [InlineData(80, 0.6, 0, 12)]
    public void The_camera_is_found_through_any_turn_and_a_wide_zoom(double angle, double scale, double dx, double dy)
    {
        (Picture first, Picture second) = (Posed(0, 1), Posed(angle, scale, dx, dy));
        CameraMotion camera = CameraMotion.Estimate(first, second)!.Value;
        Assert.Equal(angle, camera.Angle, tolerance: 0.03);
        Assert.Equal(scale, camera.Scale, tolerance: 0.001);
        Assert.InRange(double.Hypot(camera.Dx - dx, camera.Dy - dy), 0, 0.05);
        Assert.Equal(160 + dx + (100 * scale * double.CosPi(angle / 180)), camera.Map(260, 120).X, tolerance: 0.1);
        Assert.Equal(camera, BlockMotion.Estimate(first, second).Camera);

        var exact = new MotionOptions { Method = MotionMethod.Exhaustive, Radius = 1 };
        Assert.Equal(camera, BlockMotion.Estimate(first, second, exact with { FindCamera = true }).Camera);
    }

    [Theory]
    [InlineData(10, 1)]
    [InlineData(30, 1)]
    [InlineData(170, 1.15)]
    [InlineData(-6, 0.7)]
    public void Most_accepted_features_are_right(double angle, double scale)
    {
        using MotionFrame first = new(Posed(0, 1), SearchFrame.Gray8, Work.OneThread);
        using MotionFrame second = new(Posed(angle, scale), SearchFrame.Gray8, Work.OneThread);
        (CoarseFrame from, CoarseFrame to) = MotionFrame.CoarseFrames(first, second, Work.OneThread);
        double[] errors = [.. FeatureMatches.Between(from, to, Work.OneThread).Matches.Select(match =>
        {
            (double x, double y) = new Placement(159.5, 119.5, scale, angle).Map(match.X - 159.5, match.Y - 119.5);
            return double.Hypot(x - match.ToX, y - match.ToY);
        })];
        Assert.InRange(errors.Count(error => error < 3), Math.Max(30, 0.7 * errors.Length), errors.Length);
    }

    [Fact]
    public void A_cut_is_told_from_a_fade_and_from_flat_frames()
    {
        static Picture Flat(int level) => TestPictures.Paint(320, 240, (_, _, _) => level);
        static Picture Boxed(Picture shot) => TestPictures.Paint(320, 240, (x, y, _) => y is < 40 or >= 200 ? 0 : shot.At(x, y));
        static (bool HasCamera, bool IsCut) Judge(Picture first, Picture second) =>
            BlockMotion.Estimate(first, second) is var field ? (field.Camera is not null, field.IsCut) : default;
        (Picture one, Picture other) = (Posed(0, 1), Posed(0, 1, seed: 8));
        Assert.Equal((false, true), Judge(one, other));
        Assert.Equal((false, true), Judge(Boxed(one), Boxed(other)));
        Assert.Equal((false, true), Judge(Flat(0), one));
        Assert.Equal((false, false), Judge(Flat(20), Flat(90)));
        Assert.Equal((true, false), Judge(one, TestPictures.Paint(320, 240, (x, y, _) => 0.5 * one.At(x, y))));
    }

    [Fact]
    public void A_whip_pan_is_no_cut()
    {
        // A smear along the pan leaves no corners to match.
        static Picture View(int left, int seed) => TestPictures.Paint(
            320, 240, (x, y, _) => 255 * Enumerable.Range(0, 8).Average(i => TestPictures.TextureAt(seed, x + left + (3 * i), y)));
        static bool IsCut(Picture first, Picture second)
        {
            using MotionFrame from = new(first, SearchFrame.Gray8, Work.OneThread), to = new(second, SearchFrame.Gray8, Work.OneThread);
            (CoarseFrame one, CoarseFrame other) = MotionFrame.CoarseFrames(from, to, Work.OneThread);
            return CutTest.IsCut(one, other);
        }

        Assert.False(IsCut(View(0, 7), View(120, 7)));
        Assert.True(IsCut(View(0, 7), View(120, 8)));
    }

    [Fact]
    public void Noise_in_patches_moves_few_blocks()
    {
        static Picture Frame(int seed)
        {
            Picture noise = TestPictures.Noise(seed, 128, 112);
            return TestPictures.Paint(
                256, 224, (x, y, _) => (y < 128 ? 90 : 10 + (235 * TestPictures.TextureAt(7, x, y))) + (noise.At(x / 2, y / 2) / 25));
        }

        Assert.InRange(MotionOracle.ShareWith(BlockMotion.Estimate(Frame(1), Frame(2)), 0, 0), 0.98, 1);
    }

    [Fact]
    public void A_vector_prints_for_people() => Assert.Equal(
        "the block 16,32,16,8 moved by -2.25, 3 at a cost of 410", new MotionVector(new Box(16, 32, 16, 8), -2.25, 3, 410).ToString());

    [Fact]
    public void A_field_prints_for_people() => Assert.Equal(
        "20 x 15 blocks of 16 pixels, 0% moved, perfect prediction; the picture moved by 0, 0, turned by 0 degrees, scaled by 1",
        BlockMotion.Estimate(Posed(0, 1), Posed(0, 1)).ToString());
}
