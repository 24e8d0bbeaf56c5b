using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

public class VerdictTests
{
    private static readonly Picture Page = Scenes.Page();
    private static readonly CompareOptions Exact = new() { Tolerance = 0 };

    [Fact]
    public void Quarter_pixels_and_last_bits_pass_unless_the_tolerance_is_0()
    {
        var random = new Random(1);
        Picture noisy = TestPictures.Paint(240, 200, (x, y, c) => Page.At(x, y, c) + random.Next(-1, 2), PixelLayout.Rgb);
        foreach (Picture actual in new[] { Scenes.Page(shift: 0.25), Scenes.Page(shift: -0.25), noisy })
        {
            Assert.Equal((Verdict.Same, Verdict.Different), (Judge(Page, actual), Judge(Page, actual, Exact)));
        }
    }

    [Theory]
    [InlineData(40)]
    [InlineData(49.4)]
    [InlineData(49.6)]
    [InlineData(49.8)]
    [InlineData(50.3)]
    public void Anti_aliasing_passes_even_where_the_edge_grazes_the_frame(double radius)
    {
        double Inside(int x, int y) => radius - double.Hypot(x - 49.5, y - 49.5);
        Picture smooth = TestPictures.Paint(100, 100, (x, y, _) => 255 * Math.Clamp(Inside(x, y) + 0.5, 0, 1));
        Assert.Equal(Verdict.Same, Judge(smooth, TestPictures.Paint(100, 100, (x, y, _) => Inside(x, y) > 0 ? 255 : 0)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    public void One_digit_is_the_only_region(double shift)
    {
        Picture Total(int digit, double by) => Scenes.Page(shift: by, digitAt: (column, row) => (column, row) == (9, 4) ? digit : null);
        CompareResult result = PictureComparer.Compare(Total(8, 0), Total(9, shift));
        Assert.True(new Box(88, 78, 12, 16).Contains(Assert.Single(result.Regions)));
        Assert.Empty(result.Moves);
    }

    [Fact]
    public void One_pixel_is_seen_wherever_it_lies()
    {
        Picture white = Scenes.Flat(255, 250, 70);
        foreach ((int x, int y) in new[] { (0, 0), (249, 69), (0, 33), (100, 69), (239, 63), (240, 64), (15, 16) })
        {
            Assert.Equal([new Box(x, y, 1, 1)], PictureComparer.Compare(white, white.With(new Box(x, y, 1, 1), 0)).Regions);
        }
    }

    [Theory]
    [InlineData(50, 0, 60, 14, 249, 249, 249)] // a faint panel
    [InlineData(10, 190, 200, 1, 230, 230, 230)] // a faint rule
    [InlineData(0, 0, 240, 1, 220, 220, 220)] // a border on the frame
    [InlineData(5, 5, 3, 3, 30, 30, 30)]
    public void Small_and_faint_changes_fail(int x, int y, int width, int height, int red, int green, int blue)
    {
        var box = new Box(x, y, width, height);
        Assert.Equal([box], PictureComparer.Compare(Page, Page.With(box, red, green, blue)).Regions);
    }

    [Theory]
    [InlineData(85, 85, 85)]
    [InlineData(55, 55, 55)]
    [InlineData(20, 80, 20)]
    public void Text_in_another_colour_fails(int red, int green, int blue)
    {
        int[] ink = [red, green, blue];
        Picture other = TestPictures.Paint(240, 200, (x, y, c) => 255 - ((255 - Page.At(x, y, c)) * (255 - ink[c]) / 225), PixelLayout.Rgb);
        Assert.Equal((Verdict.Different, Verdict.Different), (Judge(Page, other), Judge(other, Page)));
    }

    [Theory]
    [InlineData(0xD9, 0xCC, 0xCC, 10, 190)]
    [InlineData(0x76, 0x50, 0x90, 10, 190)]
    public void A_line_in_another_colour_fails(int gray, int red, int blue, int x, int y)
    {
        var line = new Box(x, y, 240 - (2 * x), 1);
        Picture before = Page.With(line, gray), after = Page.With(line, red, red, blue);
        CompareResult result = PictureComparer.Compare(before, after);
        Assert.Equal((line, line.Width), (Assert.Single(result.Regions), result.ChangedPixels));
        Assert.Equal(Verdict.Different, Judge(before.Transposed(), after.Transposed()));
    }

    [Fact]
    public void A_line_on_the_frame_fails_but_for_its_ends_which_could_be_a_fringe()
    {
        var line = new Box(1, 0, 238, 1);
        CompareResult result = PictureComparer.Compare(Page.With(line, 0xD9), Page.With(line, 0xCC));
        Assert.Equal(new Box(1 + FrameEdges.Reach, 0, 238 - (2 * FrameEdges.Reach), 1), Assert.Single(result.Regions));
    }

    [Fact]
    public void A_stroke_of_any_width_fails_when_it_fades_by_a_tenth() => Assert.All(Enumerable.Range(1, 8), width =>
    {
        Picture Stroke(int gray) => Scenes.Flat(255).With(new Box(10, 3, width, 24), gray);
        Assert.Equal(Verdict.Different, Judge(Stroke(55), Stroke(75)));
    });

    [Fact]
    public void The_edge_of_a_broad_area_may_move_by_a_quarter_pixel()
    {
        Picture panel = Scenes.Flat(255, 100, 100).With(new Box(20, 20, 60, 60), 40);
        Assert.Equal(Verdict.Same, Judge(panel, panel.With(new Box(20, 80, 60, 1), 200).With(new Box(80, 20, 1, 60), 200)));
    }

    [Fact]
    public void A_point_that_becomes_a_comma_fails()
    {
        Picture point = Page.With(new Box(222, 70, 1, 1), 40).With(new Box(221, 70, 1, 1), 190);
        Picture comma = point.With(new Box(221, 71, 2, 1), 150).With(new Box(221, 72, 1, 1), 220);
        Assert.Equal([new Box(221, 71, 2, 2)], PictureComparer.Compare(point, comma).Regions);
    }

    [Fact]
    public void Hue_at_equal_luma_fails()
    {
        var box = new Box(50, 2, 30, 12);
        Assert.Equal([box], PictureComparer.Compare(Page.With(box, 140, 120, 100), Page.With(box, 100, 120, 140)).Regions);
    }

    [Fact]
    public void The_tolerance_is_in_levels()
    {
        Assert.Equal(Verdict.Same, Judge(Scenes.Flat(100), Scenes.Flat(103)));
        Assert.Equal(Verdict.Different, Judge(Scenes.Flat(100), Scenes.Flat(120), new() { Tolerance = 16 }));
        Assert.Equal(Verdict.Same, Judge(Scenes.Flat(100), Scenes.Flat(120), new() { Tolerance = 17 }));
    }

    [Fact]
    public void Opacity_counts_and_colour_under_alpha_0_does_not()
    {
        static Picture Rgba(int gray, int alpha) => TestPictures.Paint(40, 30, (_, _, c) => c == 3 ? alpha : gray, PixelLayout.Rgba);
        Assert.Equal(Verdict.Same, Judge(Rgba(0, 0), Rgba(200, 0), Exact));
        Assert.All(new[] { 0, 128, 255 }, gray => Assert.Equal(Verdict.Different, Judge(Rgba(gray, 255), Rgba(gray, 230))));
    }

    [Fact]
    public void Depths_and_layouts_meet_exactly()
    {
        Picture gray = TestPictures.Noise(1, 40, 30);
        Picture deep = TestPictures.Paint(40, 30, (x, y, _) => 257 * gray.At(x, y), PixelLayout.Bgr, SampleType.UInt16);
        Assert.Equal(Verdict.Same, Judge(gray, deep, Exact));
        Assert.Equal(Verdict.Different, Judge(deep, deep.With(new Box(3, 4, 1, 1), (int)deep.At(3, 4) ^ 1), Exact));
    }

    [Theory]
    [InlineData(double.NaN, 0, Verdict.Different)]
    [InlineData(double.NaN, double.NaN, Verdict.Same)]
    [InlineData(double.PositiveInfinity, 1, Verdict.Different)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, Verdict.Same)]
    [InlineData(40, 50, Verdict.Different)]
    [InlineData(40, 40.01, Verdict.Same)]
    [InlineData(-3, 0, Verdict.Different)]
    public void Floats_outside_the_levels_are_judged_too(double first, double second, Verdict verdict)
    {
        static Picture Spot(double value) => TestPictures.Paint(9, 9, (x, y, _) => (x, y) == (2, 3) ? value : 0, type: SampleType.Float32);
        CompareResult result = PictureComparer.Compare(Spot(first), Spot(second));
        Assert.Equal(verdict, result.Verdict);
        Assert.True(double.IsFinite(result.Difference + result.Similarity));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Ignored_and_masked_pixels_count_as_equal(double tolerance)
    {
        Box clock = new(100, 40, 30, 20), dot = new(130, 55, 3, 3);
        Picture ticked = Page.With(clock, 0), mask = Scenes.Flat(255, 240, 200).With(clock, 0);
        foreach (CompareOptions options in
            new CompareOptions[] { new() { Ignore = [clock, new(-50, 900, 10, 10)] }, new() { Mask = mask } })
        {
            CompareResult result = PictureComparer.Compare(Page, ticked, options with { Tolerance = tolerance });
            Assert.Equal((Verdict.Same, 0, 1), (result.Verdict, result.Difference, result.Similarity));
            Assert.Equal([dot], PictureComparer.Compare(Page, ticked.With(dot, 0), options with { Tolerance = tolerance }).Regions);
        }
    }

    [Fact]
    public void Bad_options_are_refused_by_name()
    {
        (string, CompareOptions)[] cases =
        [
            ("tolerance", new() { Tolerance = -1 }),
            ("tolerance", new() { Tolerance = double.NaN }),
            ("ppd", new() { PixelsPerDegree = 0 }),
            ("ppd", new() { PixelsPerDegree = double.PositiveInfinity }),
            ("rectangles", new() { Rectangles = 0 }),
            ("max-pixels", new() { MaxPixels = -1 }),
            ("max-share", new() { MaxShare = 1.5 }),
            ("max-share", new() { MaxShare = double.NaN }),
            ("size-slack", new() { SizeSlack = -1 }),
            ("ignore", new() { Ignore = [new Box(1, 1, 0, 5)] }),
            ("no pixel", new() { Ignore = [Page.Bounds] }),
            ("no pixel", new() { Mask = Scenes.Flat(0, 240, 200) }),
            ("mask is 40 x 30", new() { Mask = Scenes.Flat(255) }),
        ];
        foreach ((string name, CompareOptions options) in cases)
        {
            Assert.Contains(name, Assert.Throws<ArgumentException>(() => Judge(Page, Page, options)).Message, StringComparison.Ordinal);
        }

        Assert.Throws<OperationCanceledException>(() => PictureComparer.Compare(Page, Page, null, new CancellationToken(true)));
    }

    [Theory]
    [InlineData("odiff/antialiasing-on", "odiff/antialiasing-off", Verdict.Same)]
    [InlineData("pixelmatch/5a", "pixelmatch/5b", Verdict.Same)]
    [InlineData("odiff/orange", "odiff/orange_changed", Verdict.Different)]
    [InlineData("pixelmatch/2a", "pixelmatch/2b", Verdict.Different)]
    [InlineData("pixelmatch/4a", "pixelmatch/4b", Verdict.Different)]
    public void Other_tools_fixtures_get_their_verdicts(string first, string second, Verdict verdict)
    {
        static Picture Read(string name) => PictureFile.Read(PublicData.PathOf($"compare/{name}.png"));
        Assert.Equal(verdict, Judge(Read(first), Read(second)));
    }

    private static Verdict Judge(Picture expected, Picture actual, CompareOptions options = null) =>
        PictureComparer.Compare(expected, actual, options).Verdict;
}
