using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

[Trait("Kind", "Kernel")]
public class AnyRendererTests
{
    private static readonly CompareOptions Any = new() { AnyRenderer = true };
    private static readonly Picture Page = Scenes.Page();

    /// <summary>The page as another system might draw it: heavier, and with every other letter rounded to the next pixel.</summary>
    private static readonly Picture Redrawn = Redraw();

    [Fact]
    public void Other_hinting_and_weight_pass_only_when_asked()
    {
        Assert.Equal(Verdict.Different, Judge(Page, Redrawn, new()));
        Assert.Equal((Verdict.Same, Verdict.Same), (Judge(Page, Redrawn), Judge(Redrawn, Page)));
        Assert.Equal(0, PictureComparer.Compare(Page, Redrawn, Any).ChangedPixels);
    }

    [Theory]
    [InlineData(8, 9)]
    [InlineData(8, 0)]
    [InlineData(5, 6)]
    [InlineData(1, 7)]
    public void One_digit_is_still_the_only_region(int before, int after)
    {
        static Func<int, int, int?> Total(int digit) => (column, row) => (column, row) == (9, 4) ? digit : null;
        CompareResult result = PictureComparer.Compare(Scenes.Page(digitAt: Total(before)), Redraw(Total(after)), Any);
        Assert.True(new Box(82, 72, 24, 28).Contains(Assert.Single(result.Regions)), $"{result}");
    }

    [Fact]
    public void Text_may_drift_along_its_line_but_not_move_as_a_whole()
    {
        Picture wide = Scenes.Page(width: 640, height: 80);
        Picture Moved(Func<int, int> by) => wide.Changed((x, y, c, _) => wide.At(Math.Max(0, x - by(x)), y, c));
        Assert.Equal(Verdict.Same, Judge(wide, Moved(x => (x + 1) / 100)));
        Assert.Equal(Verdict.Different, Judge(wide, Moved(_ => 4)));
    }

    [Theory]
    [InlineData(50, 0, 60, 14, 245, 245, 245)] // a faint panel
    [InlineData(10, 190, 200, 1, 225, 225, 225)] // a new rule
    [InlineData(225, 60, 6, 6, 220, 30, 30)] // a badge
    public void What_is_new_beside_redrawn_text_fails(int x, int y, int width, int height, int red, int green, int blue)
    {
        var box = new Box(x, y, width, height);
        Box found = Assert.Single(PictureComparer.Compare(Page, Redrawn.With(box, red, green, blue), Any).Regions);
        Assert.False(found.Intersect(box).IsEmpty);
    }

    [Theory]
    [InlineData(0xD9, 0xCC, 0xCC)]
    [InlineData(0x76, 0x20, 0xCB)]
    public void A_line_in_another_colour_fails_in_both_directions(int gray, int red, int blue)
    {
        var line = new Box(10, 192, 220, 1);
        Picture before = Page.With(line, gray), after = Redrawn.With(line, red, red, blue);
        Assert.Equal((Verdict.Different, Verdict.Different), (Judge(before, after), Judge(before.Transposed(), after.Transposed())));
    }

    [Fact]
    public void Text_in_another_hue_fails() =>
        Assert.Equal(Verdict.Different, Judge(Page, Redrawn.Changed((_, _, c, value) => c == 0 ? Math.Max(value, 200) : value)));

    [Fact]
    public void A_shape_in_alpha_alone_counts()
    {
        static Picture InAlpha(Picture page) =>
            TestPictures.Paint(page.Width, page.Height, (x, y, c) => c == 3 ? 255 - page.At(x, y) : 128, PixelLayout.Rgba);
        Assert.Equal(Verdict.Same, Judge(InAlpha(Page), InAlpha(Redrawn)));
        Assert.Equal(Verdict.Different, Judge(InAlpha(Page), InAlpha(Redrawn.With(new Box(88, 78, 12, 16), 255))));
    }

    [Fact]
    public void A_speck_in_an_otherwise_equal_picture_is_not_blamed_on_the_renderer()
    {
        Picture point = Page.With(new Box(222, 70, 1, 1), 40).With(new Box(221, 70, 1, 1), 190);
        Assert.Equal(Verdict.Different, Judge(point, point.With(new Box(221, 71, 2, 1), 150).With(new Box(221, 72, 1, 1), 220)));
    }

    [Fact]
    public void Nothing_is_excused_where_nearly_all_text_is_equal_unless_that_is_ignored()
    {
        var word = new Box(160, 76, 64, 20);
        Picture smooth = Scenes.Page(shift: 0.3);
        Picture moved = smooth.Changed((x, y, c, value) => word.Contains(new Box(x, y, 1, 1)) ? smooth.At(x - 1, y, c) : value);
        Assert.Equal(Verdict.Different, Judge(smooth, moved));

        Box[] rest = [new(0, 0, 240, 72), new(0, 96, 240, 104)];
        Picture elsewhere = moved.Changed((_, y, _, value) => y is < 72 or >= 96 ? 255 - value : value);
        Assert.Empty(PictureComparer.Compare(smooth, elsewhere, Any with { Ignore = rest }).Regions);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 90)]
    [InlineData(90, 4)]
    [InlineData(67, 133)]
    public void It_only_takes_marks_away_whatever_the_size_and_threads(int width, int height)
    {
        Picture noise = TestPictures.Noise(1, width, height);
        Picture other = noise.Changed((x, y, _, value) => x % 23 < 3 && y % 17 < 9 ? 255 - value : value);
        long excused = PictureComparer.Compare(noise, other, Any with { Threads = 3 }).ChangedPixels;
        Assert.InRange(excused, 1, PictureComparer.Compare(noise, other).ChangedPixels);
        Assert.Equal(excused, PictureComparer.Compare(noise, other, Any with { Threads = 1 }).ChangedPixels);
    }

    [Fact]
    public void A_failure_that_it_would_pass_says_so()
    {
        using var folder = new TempFolder();
        PictureFile.Write(folder["page.png"], Page);
        string Failure(Picture actual) => Assert.Throws<BaselineException>(() => Baseline.Check(actual, folder["page.png"])).Message;
        Assert.Contains("--any-renderer", Failure(Redrawn));
        Assert.DoesNotContain("--any-renderer", Failure(Redrawn.With(new Box(88, 78, 12, 16), 255)));
    }

    [Fact]
    public void It_cannot_go_with_equal_pixels() =>
        Assert.Contains("tolerance of 0", Assert.Throws<ArgumentException>(() => Judge(Page, Page, Any with { Tolerance = 0 })).Message);

    private static Picture Redraw(Func<int, int, int?> digitAt = null)
    {
        Picture heavier = Scenes.Page(digitAt: digitAt).Changed((_, _, _, value) => 30 + (225 * Math.Pow((value - 30) / 225, 1.5)));
        return heavier.Changed((x, y, c, _) => heavier.At(x - ((x + 1) / 10 % 2), y, c));
    }

    private static Verdict Judge(Picture expected, Picture actual, CompareOptions options = null) =>
        PictureComparer.Compare(expected, actual, options ?? Any).Verdict;
}
