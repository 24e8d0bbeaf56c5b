using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using static Akin.Tests.Locating.Poses.Staging;

namespace Akin.Tests.Locating.Poses;

public class PoseSearchTests
{
    private static readonly LocateOptions AnyAngle = new() { Angle = (-180, 180) }, AnyScale = new() { Scale = (0.5, 2) };
    private static readonly Shape Part = Textured(1);
    private static readonly Picture PartTemplate = Template(Part, 56, 44);

    private static readonly Cost[] Costs =
    [
        Cost.Auto, Cost.Sad, Cost.Ssd, Cost.Zssd, Cost.Zsad, Cost.SsdNorm, Cost.Ncc, Cost.Aff, Cost.Lin, Cost.Huber(), Cost.Tukey(),
        Cost.GemanMcClure(), Cost.Truncated(), Cost.Lorentzian(), Cost.Trimmed(), Cost.Triweight(), Cost.Power(1.5),
        Cost.Custom(Math.Sqrt),
    ];

    [Theory]
    [InlineData(PixelLayout.Gray, SampleType.UInt8)]
    [InlineData(PixelLayout.Bgr, SampleType.UInt8)]
    [InlineData(PixelLayout.Gray, SampleType.UInt16)]
    [InlineData(PixelLayout.Rgb, SampleType.Float32)]
    public void Position_scale_and_angle_are_found_together(PixelLayout layout, SampleType type)
    {
        var random = new Random((int)layout + (10 * (int)type));
        Picture template = Template(Part, 56, 44, layout, type);
        for (int i = 0; i < 2; i++)
        {
            var truth = new Placement(80 + (20 * random.NextDouble()), 80 + random.NextDouble(), 0.7 + random.NextDouble(),
                360 * random.NextDouble());
            Picture scene = Scene(Part, 180, 160, [truth], layout, type, background: Clutter);
            AssertAt(truth, Locate(scene, template, AnyAngle with { Scale = (0.5, 2) }).Best);
        }
    }

    [Fact]
    public void Every_cost_finds_a_turned_and_scaled_part()
    {
        var truth = new Placement(70.3, 64.8, 1.2, -52);
        Picture scene = Scene(Part, 150, 130, [truth], background: Clutter);
        Assert.All(Costs,
            cost => AssertAt(truth, Locate(scene, PartTemplate, new() { Cost = cost, Angle = (-90, 0), Scale = (1, 1.5) }).Best));
    }

    [Fact]
    public void At_a_right_angle_every_cost_is_the_plain_search_s()
    {
        Picture upright = Scene(Part, 90, 90, [new Placement(45, 45, 1, 0)], PixelLayout.Rgb, noise: 0.04);
        Picture template = Template(Part, 56, 44, PixelLayout.Rgb);
        Picture turned = TestPictures.Paint(90, 90, (x, y, c) => upright.At(89 - y, x, c), PixelLayout.Rgb);
        Assert.All(Costs.SkipLast(1), cost =>
        {
            var options = new LocateOptions { Cost = cost, MinScore = 0.3 };
            double expected = Locate(upright, template, options).Best.Cost;
            Assert.Equal(expected, Locate(turned, template, options with { Angle = (90, 90) }).Best.Cost, 0.02 * expected);
        });
    }

    [Fact]
    public void A_robust_loss_finds_a_turned_part_under_a_cover()
    {
        var truth = new Placement(120.4, 80.2, 1, 141);
        Picture scene =
            Scene((x, y, c) => x is > 8 and < 40 && Math.Abs(y) < 40 ? 1 : Part(x, y, c), 220, 160, [truth], background: Clutter);
        Assert.Null(Locate(scene, PartTemplate, AnyAngle).Best);
        AssertAt(truth, Locate(scene, PartTemplate, AnyAngle with { Cost = Cost.Tukey() }).Best, 0.1, 0.3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(16)]
    public void What_a_mask_hides_does_not_count(int hole)
    {
        Shape ring = (x, y, c) => double.Hypot(x, y) is var r && r < 22 && r >= hole - 1 ? Part(x, y, c) : double.NaN;
        Picture mask = TestPictures.Paint(48, 48, (x, y, _) => double.Hypot(x - 23.5, y - 23.5) is var r && r < 21 && r >= hole ? 255 : 0);
        var truth = new Placement(90.6, 61.1, 1.3, 77);
        Picture scene = Scene(ring, 170, 130, [truth], background: Clutter);
        AssertAt(truth, Locate(scene, Template(ring, 48, 48), AnyAngle with { Scale = (0.8, 1.5), Mask = mask }).Best, 0.1, 0.3);
    }

    [Fact]
    public void Subpixel_positions_are_not_pulled_toward_whole_pixels()
    {
        for (double fraction = 0.05; fraction < 1; fraction += 0.15)
        {
            var truth = new Placement(50 + fraction, 41 - fraction, 1, 0);
            Picture scene = Scene(Part, 100, 80, [truth], noise: 0.03);
            Location found = Locate(scene, PartTemplate, new() { Subpixel = true }).Best;
            AssertAt(truth, found, 0.03, 0, 0);
            Assert.Equal(Locate(scene, PartTemplate, new()).Best.Cost, found.Cost);
        }
    }

    [Fact]
    public void All_gives_each_part_once_with_its_corners()
    {
        Placement[] poses = [new(50, 50, 1, 0), new(150.5, 52, 1, 90), new(255, 55.2, 1, -133), new(60, 160, 1, 180), new(190, 150, 1, 12)];
        Picture scene = Scene(Part, 320, 220, poses, background: Clutter);
        IReadOnlyList<Location> matches = Locate(scene, PartTemplate, AnyAngle with { All = true, Overlap = 1 }).Matches;
        Assert.Equal(poses.Length, matches.Count);
        Assert.All(poses, pose => AssertAt(pose, matches.MinBy(match => double.Hypot(match.CenterX - pose.X, match.CenterY - pose.Y))));
        Assert.Equal(matches.OrderByDescending(match => match.Score), matches);
        Assert.Equal(3, Locate(scene, PartTemplate, AnyAngle with { Top = 3 }).Matches.Count);

        // A quarter turn counter-clockwise takes the top left corner to the bottom left.
        Assert.Equal(
            [(128.5, 80), (128.5, 24), (172.5, 24), (172.5, 80)],
            matches.Single(match => Math.Abs(match.Angle - 90) < 1)
                .Corners.Select(corner => (Math.Round(2 * corner.X) / 2, Math.Round(corner.Y))));
    }

    [Fact]
    public void Overlap_is_measured_between_the_turned_boxes()
    {
        // Two slanted bars side by side: their upright boxes nearly coincide.
        Shape bar = (x, y, c) => Math.Abs(y) < 9 ? Part(x, y, c) : double.NaN;
        Picture scene = Scene(bar, 140, 140, [new(62, 62, 1, 45), new(76, 76, 1, 45)]);
        Assert.Equal(2, Locate(scene, Template(bar, 76, 16), AnyAngle with { All = true, Overlap = 0 }).Matches.Count);
        Assert.Equal(100 * 2 * (Math.Sqrt(2) - 1), new Placement(5, 5, 1, 0).SharedArea(new Placement(5, 5, 1, 45), 10, 10), 1e-9);
        Assert.Equal(25, new Placement(5, 5, 1, 30).SharedArea(new Placement(6, 5, 0.5, -70), 10, 10), 1e-9);
    }

    [Theory]
    [InlineData(170, 190, -175)]
    [InlineData(-200, -170, 171)]
    [InlineData(350, 370, -4)]
    [InlineData(0, 720, -100)]
    public void Ranges_may_wrap(double min, double max, double angle)
    {
        var truth = new Placement(60.2, 55.7, 1, angle);
        Location found = Locate(Scene(Part, 120, 110, [truth]), PartTemplate, new() { Angle = (min, max) }).Best;
        AssertAt(truth, found);
        Assert.Equal(angle, found.Angle, 0.15);
    }

    [Fact]
    public void Results_keep_to_the_range_and_the_region()
    {
        Picture scene = Scene(Part, 220, 110, [new(50, 55, 1, 0), new(160, 55, 1.1, 21)]);
        var region = new Box(100, 3, 120, 104);
        Location found = Locate(scene, PartTemplate, new() { Angle = (-20, 20), Scale = (0.9, 1.08), Region = region }).Best;
        AssertAt(new Placement(160, 55, 1.08, 20), found, 0.3, 1e-9, 1e-9);
        IReadOnlyList<Location> any = Locate(scene, PartTemplate, AnyAngle with { Region = region, MinScore = 0, Top = 9 }).Matches;
        Assert.All(any.SelectMany(match => match.Corners),
            at => Assert.True(at.X is > 99.999 and < 220.001 && at.Y is > 2.999 and < 107.001));
    }

    [Theory]
    [InlineData(100, 10)]
    [InlineData(-150, 30)]
    [InlineData(50, -40)]
    public void A_symmetric_part_is_reported_once_at_the_angle_nearest_to_0(double angle, double reported)
    {
        Shape cross = Solid((x, y) => Math.Max(Math.Max(Math.Abs(x), Math.Abs(y)) - 18, Math.Min(Math.Abs(x), Math.Abs(y)) - 5));
        Picture scene = Scene(cross, 120, 110, [new(60.3, 55.6, 1, angle)]);
        Location found = Assert.Single(Locate(scene, Template(cross, 46, 46), AnyAngle with { All = true, Overlap = 1 }).Matches);
        AssertAt(new Placement(60.3, 55.6, 1, reported), found);
    }

    [Theory]
    [InlineData(-180, 180, 0, 0)]
    [InlineData(-180, 180, 0, 3)]
    [InlineData(25, 90, 25, 0)]
    [InlineData(100, 300, -60, 0)]
    public void A_round_or_flat_template_reports_the_angle_nearest_to_0(double min, double max, double reported, double offCenter)
    {
        Shape disc = Solid((x, y) => double.Hypot(x - offCenter, y) - 15);
        var truth = new Placement(60.3, 55.6, 1.2, reported);
        var options = new LocateOptions { Angle = (min, max), Scale = (0.8, 1.5) };
        Picture scene = Scene(disc, 120, 110, [truth]);
        AssertAt(truth, Assert.Single(Locate(scene, Template(disc, 44, 44), options with { All = true }).Matches), degrees: 1e-9);
        Assert.Equal(reported, Locate(scene, TestPictures.Paint(12, 12, (_, _, _) => 204), options).Best.Angle, 1e-9);
    }

    [Fact]
    public void A_small_notch_gives_a_disc_its_angle()
    {
        Shape disc = Solid((x, y) => Math.Max(double.Hypot(x, y) - 45, 3.5 - double.Hypot(x - 44, y)));
        Picture template = Template(disc, 100, 100);
        foreach (double angle in new[] { 0.8, 7, 128, -61.5 })
        {
            var truth = new Placement(80.3, 78.6, 1, angle);
            AssertAt(truth, Locate(Scene(disc, 160, 160, [truth]), template, AnyAngle).Best, degrees: 0.3);
        }
    }

    [Fact]
    public void Thin_lines_and_fine_grain_survive_the_coarse_levels()
    {
        Shape lines =
            Solid((x, y) => Math.Max(Math.Max(Math.Abs(x), Math.Abs(y)) - 40, Math.Min(Math.Abs(x + (0.3 * y) - 9), Math.Abs(y - 15))));
        var truth = new Placement(100.4, 90.7, 1, 33);
        AssertAt(truth, Locate(Scene(lines, 200, 180, [truth]), Template(lines, 90, 90), AnyAngle with { MinScore = 0.8 }).Best, 0.1);

        Picture grain = TestPictures.Noise(3, 140, 120), template = TestPictures.Paint(40, 40, (x, y, _) => grain.At(70 - x, 80 - y));
        AssertAt(new Placement(51, 61, 1, 180), Locate(grain, template, AnyAngle).Best);
    }

    [Fact]
    public void A_wider_range_never_loses_a_plain_match()
    {
        var random = new Random(5);
        for (int i = 0; i < 24; i++)
        {
            // Noise, slivers and single pixels are what a scan is worst at.
            PixelLayout layout = i % 3 == 0 ? PixelLayout.Rgb : PixelLayout.Gray;
            Picture clean = i % 2 == 0 ? TestPictures.Noise(i, 44, 36, layout) : TestPictures.Texture(i, 44, 36, layout);
            Picture scene = TestPictures.Paint(44, 36, (x, y, c) => clean.At(x, y, c) + random.Next(3), layout);
            (int width, int height) =
                i switch { 0 => (1, 1), 1 => (44, 36), 2 => (44, 1), 3 => (2, 30), _ => (random.Next(3, 30), random.Next(3, 30)) };
            Picture template = clean.Crop(new Box(random.Next(45 - width), random.Next(37 - height), width, height));
            var options = new LocateOptions { Cost = Costs[i % Costs.Length], Top = i % 4 == 3 ? 3 : null };
            Location plain = Locate(scene, template, options).Best;
            Location wide = Locate(scene, template, options with { Scale = (0.7, 1.3), Angle = (-40, 40) }).Best;
            Assert.True(wide.Score >= plain.Score, $"Case {i}: {plain} became {wide}");
        }
    }

    [Fact]
    public void Scales_that_do_not_fit_are_skipped()
    {
        var truth = new Placement(24, 20, 0.75, 0);
        AssertAt(truth, Locate(Scene(Part, 48, 40, [truth]), PartTemplate, new() { Scale = (1e-6, 1e6) }).Best);
        AssertAt(new Placement(22, 28, 1, 90), Locate(Scene(Part, 44, 56, [new(22, 28, 1, 90)]), PartTemplate, AnyAngle).Best);
    }

    [Fact]
    public void A_miss_has_a_closest()
    {
        LocateResult result =
            Locate(Scene(Textured(2), 150, 130, [new(70, 60, 1.2, 0)], background: Clutter), PartTemplate, new() { Scale = (1.1, 2) });
        Assert.Empty(result.Matches);
        Assert.InRange(result.Closest.Score, 0.1, 0.9);
    }

    [Theory]
    [InlineData(0, 2, 0, 0, "above 0")]
    [InlineData(-1, 2, 0, 0, "above 0")]
    [InlineData(2, 0.5, 0, 0, "lower first")]
    [InlineData(1, double.PositiveInfinity, 0, 0, "finite")]
    [InlineData(1, 1, 170, -170, "170:190")]
    [InlineData(1, 1, double.NaN, 0, "finite")]
    [InlineData(3, 4, 0, 0, "fits up to a scale of 1.071")]
    [InlineData(1, 1, 40, 50, "does not fit")]
    [InlineData(0.01, 0.02, 0, 0, "too small")]
    public void Bad_ranges_are_refused(double minScale, double maxScale, double minAngle, double maxAngle, string words)
    {
        var options = new LocateOptions { Scale = (minScale, maxScale), Angle = (minAngle, maxAngle) };
        Assert.Contains(words,
            Assert.Throws<ArgumentException>(() => Locate(TestPictures.Noise(1, 60, 60), PartTemplate, options)).Message);
    }

    [Fact]
    public void Threads_and_preparation_change_nothing()
    {
        Picture scene = Scene(Part, 400, 200, [new(60, 70, 0.8, 0), new(300, 100, 1.4, 50)], background: Clutter);
        LocateOptions options = AnyScale with { Angle = (-60, 60), Top = 6, MinScore = 0.3 };
        IReadOnlyList<Location> expected = Locate(scene, PartTemplate, options with { Threads = 1 }).Matches;
        Assert.Equal(6, expected.Count);
        var (prepared, template) = (new PreparedScene(scene), new PreparedTemplate(PartTemplate));
        Parallel.For(2, 5, threads => Assert.Equal(expected, prepared.Locate(template, options with { Threads = threads }).Matches));
    }

    [Fact]
    public void Many_templates_side_by_side_give_what_each_gives_alone()
    {
        Picture scene = TestPictures.Texture(4, 160, 120), larger = TestPictures.Texture(4, 161, 121);
        Picture[] templates = [.. Enumerable.Range(0, 8).Select(i => larger.Crop(new Box(13 * i, 9 * i, 30 + i, 30)))];
        var options = new LocateOptions { Scale = (0.9, 1.1), Top = 2, MinScore = 0.3, Threads = 3 };
        CancellationToken token = TestContext.Current.CancellationToken;
        Assert.Equal(
            templates.SelectMany(template => Locate(scene, template, options).Matches),
            Locator.LocateEach(scene, templates, options, token).SelectMany(result => result.Matches));

        templates[3] = templates[4] = larger;
        var fault = Assert.Throws<ArgumentException>(() => Locator.LocateEach(scene, templates, options with { Scale = null }, token));
        Assert.Equal(3, fault.Data[Locator.TemplateIndexKey]);
    }

    private static LocateResult Locate(Picture scene, Picture template, LocateOptions options) =>
        Locator.Locate(scene, template, options, TestContext.Current.CancellationToken);
}
