using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using static Akin.Tests.Locating.Poses.Staging;
using static Akin.Tests.Locating.Shapes.Plates;

namespace Akin.Tests.Locating.Shapes;

public class ShapeSearchTests
{
    private static readonly LocateOptions ByShape = new() { Cost = Cost.Shape }, Turned = ByShape with { Angle = (-180, 180), All = true };
    private static readonly Picture HookTemplate = Plates.Template(Hook);
    private static readonly Placement[] Two = [new(55.3, 62.6, 1, 33), new(160.8, 66.1, 1, -118)];

    private static readonly Dictionary<string, Func<double, double, double, double>> Looks = new()
    {
        ["plain"] = (covered, _, _) => Plain(covered),
        ["shadow"] = (covered, x, y) => Plain(covered) * (0.6 + (0.35 * Math.Tanh(4 * Math.Sin((x + (0.5 * y)) / 15)))),
        ["reversed"] = (covered, _, _) => 1 - Plain(covered),
        ["faint"] = (covered, _, _) => 0.4 + (0.1 * covered),
        ["clutter"] = (covered, x, y) => double.Lerp(0.6 * Clutter(x, y, 0), 0.9, covered),
        ["covered"] = (covered, x, y) => double.Lerp(Plain(covered), 0.5, Cover(Math.Abs(y - 88) - 8)),
    };

    public static TheoryData<string> LookNames => [.. Looks.Keys];

    [Theory]
    [MemberData(nameof(LookNames))]
    public void Each_part_is_found_once_and_another_part_is_not(string look)
    {
        IReadOnlyList<Location> found = Locate(Tray(Hook, Two, Looks[look]), HookTemplate, Turned).Matches;
        Assert.Equal(2, found.Count);
        Assert.All(Two.Zip(found.OrderBy(match => match.X)), pair => AssertAt(pair.First, pair.Second, 0.12, 0.3));
        Assert.Empty(Locate(Tray(Cam, Two, Looks[look]), HookTemplate, Turned).Matches);
    }

    [Fact]
    public void Parts_that_overlap_are_both_found()
    {
        Placement[] poses = [new(90.2, 60.4, 1, 10), new(128.7, 66.1, 1, 75)];
        IReadOnlyList<Location> found = Locate(Tray(Hook, poses), HookTemplate, Turned with { Overlap = 0.8 }).Matches;
        Assert.Equal(2, found.Count);
        Assert.All(poses.Zip(found.OrderBy(match => match.X)), pair => AssertAt(pair.First, pair.Second, 0.15, 0.4));
    }

    [Fact]
    public void The_score_is_about_the_share_of_the_outline_that_is_seen()
    {
        Picture scene = Tray(Hook, [new(100, 60, 1, 0)], (covered, x, _) => x > 112 ? 0.5 : Plain(covered));
        Location match = Locate(scene, HookTemplate, ByShape).Best;
        Assert.Equal((64, 30), (match.X, match.Y));

        // The cover hides 44 of the outline's 225 pixels.
        Assert.InRange(match.Score, 0.72, 0.85);
        Assert.All(match.Traced.Pieces.Where(piece => Math.Abs(piece.X - 112) > 3), piece => Assert.Equal(piece.X < 112, piece.IsSeen));
    }

    [Fact]
    public void Clutter_earns_no_score() => Assert.All(
        [TestPictures.Noise(1, 160, 120), TestPictures.Texture(2, 160, 120)],
        scene => Assert.InRange(Locate(scene, HookTemplate, Turned).Closest.Score, 0, 0.4));

    [Theory]
    [InlineData(SampleType.UInt8, 0.75)]
    [InlineData(SampleType.UInt16, 1.3)]
    [InlineData(SampleType.Float32, 1.1)]
    public void Scale_and_angle_are_found_together(SampleType type, double scale)
    {
        var truth = new Placement(104.4, 64.7, scale, -24);
        Picture scene = Tray(Hook, [truth], Looks["reversed"], type);
        AssertAt(truth, Locate(scene, HookTemplate, ByShape with { Scale = (0.7, 1.4), Angle = (-45, 0) }).Best, 0.1, 0.3);
    }

    [Fact]
    public void Edges_come_from_the_strongest_channel()
    {
        // Both colours have the same luma.
        Picture scene = TestPictures.Paint(
            150, 100, (x, y, c) => 120 + (Hook(x + 0.5 - 80, y + 0.5 - 45) * c switch { 0 => 98, 1 => -50, _ => 0 }), PixelLayout.Rgb);
        AssertAt(new Placement(80, 45, 1, 0), Locate(scene, Plates.Template(Hook, PixelLayout.Rgb), ByShape).Best);
    }

    [Fact]
    public void What_a_mask_hides_has_no_edges()
    {
        Picture striped = TestPictures.Paint(Width, Height, (x, y, _) => x > 40 && y < 24 ? 255 * (x / 3 % 2) : HookTemplate.At(x, y));
        Picture scene = Tray(Hook, [new(100, 60, 1, 0)]);
        Assert.InRange(Locate(scene, striped, ByShape with { MinScore = 0 }).Best.Score, 0, 0.7);
        Assert.InRange(Locate(scene, striped, ByShape with { Ignore = [new Box(38, 0, 34, 27)] }).Best.Score, 0.97, 1);
    }

    [Fact]
    public void A_part_whose_grain_differs_is_found_by_its_rough_outline()
    {
        static Picture Grained(int seed, int width, int height, Func<double, double, double> plate)
        {
            Picture grain = TestPictures.Noise(seed, width, height);
            return TestPictures.Paint(width, height, (x, y, _) => 20 + (plate((x + 0.5 - (width / 2)) / 3, (y + 0.5 - (height / 2)) / 3)
                * (60 + (0.6 * grain.At(x / 2, y / 2)))));
        }

        Picture template = Grained(1, 3 * Width, 3 * Height, Hook);
        AssertAt(new Placement(130, 110, 1, 0), Locate(Grained(2, 260, 220, Hook), template, ByShape).Best);
        Assert.Null(Locate(Grained(2, 260, 220, Cam), template, ByShape).Best);
    }

    [Fact]
    public void A_short_outline_must_be_seen_more_fully()
    {
        static double Chip(double x, double y) => Cover(Slab(x, y, 4, 7));
        Picture template = Plates.Template(Chip).Crop(new Box(24, 18, 24, 24));

        // The end of a bar has two thirds of the chip's outline.
        Picture scene = Tray((x, y) => Cover(Slab(x - 20, y, 24, 7)), [new(100, 60, 1, 0)]);
        Assert.InRange(Locate(scene, template, ByShape with { MinScore = 0.6 }).Best.Score, 0.6, 0.8);
        Assert.Null(Locate(scene, template, ByShape).Best);
        Assert.NotNull(Locate(Tray(Chip, [new(100, 60, 1, 0)], Looks["shadow"]), template, ByShape).Best);
    }

    [Fact]
    public void Confirming_refuses_a_part_with_one_hole_more_or_less()
    {
        static double Drilled(double x, double y) => Math.Min(Hook(x, y), 1 - Cover(double.Hypot(x - 12, y - 12) - 3));
        LocateOptions confirmed = ByShape with { Confirm = ConfirmMode.On };
        Placement[] at = [new(100, 60, 1, 0)];
        Assert.NotNull(Locate(Tray(Hook, at, Looks["reversed"]), HookTemplate, confirmed).Best);
        foreach ((Picture scene, Picture template) in
            new[] { (Tray(Drilled, at, Looks["reversed"]), HookTemplate), (Tray(Hook, at, Looks["reversed"]), Plates.Template(Drilled)) })
        {
            Assert.NotNull(Locate(scene, template, ByShape).Best);
            LocateResult refused = Locate(scene, template, confirmed);
            Assert.Null(refused.Best);
            Assert.True(Assert.Single(refused.Differences).Contains(new Box(111, 71, 2, 2)));
        }
    }

    [Fact]
    public void The_advice_offers_shape_only_where_it_confirms_the_target()
    {
        CancellationToken token = TestContext.Current.CancellationToken;
        Picture scene = Tray(Hook, [new(100, 60, 1, 0)], Looks["reversed"]);
        LocateDiagnosis diagnosis = Locator.Diagnose(scene, HookTemplate, null, token);
        Assert.Equal(MissCause.AnotherTheme, diagnosis.Cause);
        AssertAt(new Placement(100, 60, 1, 0), Locate(scene, HookTemplate, diagnosis.Advice).Best);
        Assert.Null(Locator.Diagnose(Tray(Cam, [new(100, 60, 1, 0)], Looks["reversed"]), HookTemplate, null, token).Advice);
    }

    [Fact]
    public void Threads_and_preparation_change_nothing()
    {
        Picture scene = Tray(Hook, Two, Looks["clutter"]);
        LocateOptions options = Turned with { Top = 5, MinScore = 0.1 };
        IReadOnlyList<Location> expected = Locate(scene, HookTemplate, options with { Threads = 1 }).Matches;
        Assert.True(expected.Count > 2);
        var (prepared, template) = (new PreparedScene(scene), new PreparedTemplate(HookTemplate));
        Parallel.For(2, 5, threads => Assert.Equal(expected, prepared.Locate(template, options with { Threads = threads }).Matches));
    }

    [Fact]
    public void A_template_without_edges_is_refused_and_a_bare_edge_gets_a_warning()
    {
        var random = new Random(1);
        Picture scene = TestPictures.Texture(1, 200, 200);
        Picture[] bare =
        [
            TestPictures.Paint(30, 30, (_, _, _) => 90), TestPictures.Paint(40, 30, (x, _, _) => 5 * x), TestPictures.Noise(1, 2, 2),
            TestPictures.Paint(180, 180, (_, _, _) => 90 + random.Next(6)),
        ];
        Assert.All(bare,
            template => Assert.Contains("no edges", Assert.Throws<ArgumentException>(() => Locate(scene, template, ByShape)).Message));
        Picture step = TestPictures.Paint(50, 50, (x, _, _) => x < 25 ? 20 : 200);
        Assert.Contains("straight line", Assert.Single(Locate(scene, step, ByShape).Warnings));
        Assert.Empty(Locate(scene, HookTemplate, ByShape).Warnings);
    }

    private static LocateResult Locate(Picture scene, Picture template, LocateOptions options) =>
        Locator.Locate(scene, template, options, TestContext.Current.CancellationToken);
}
