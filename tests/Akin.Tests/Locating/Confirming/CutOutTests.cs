using Akin.Imaging;
using Akin.Locating;

namespace Akin.Tests.Locating.Confirming;

[Trait("Kind", "Kernel")]
public sealed class CutOutTests
{
    private const int Side = 24;

    private static readonly LocateOptions All = new() { All = true };

    public static TheoryData<int, int, double> InksAndGrounds => new()
    {
        { 255, 40, 1 }, { 255, 215, 1 }, { 0, 255, 1 }, { 0, 255, 0.54 }, { 128, 20, 1 }, { 128, 240, 1 },
    };

    [Theory]
    [MemberData(nameof(InksAndGrounds))]
    public void A_glyph_is_found_once_on_an_even_ground_also_half_a_pixel_off(int ink, int ground, double opacity)
    {
        foreach (double shift in new[] { 0, 0.5 })
        {
            // The right half of the page has the ink's own colour.
            Picture scene = Scene((x, _) => x > 100 ? ink : ground, ink, (x, y) => opacity * Ring(x - 40 - shift, y - 30));
            Location match = Assert.Single(Locator.Locate(scene, Glyph(ink, (x, y) => opacity * Ring(x, y)), All).Matches);
            Assert.Equal(40 + shift, match.X, 0.5);
            Assert.InRange(match.Score, shift == 0 ? 0.99 : 0.8, 1);
        }
    }

    [Fact]
    public void A_glyph_is_found_on_a_photograph_and_not_in_its_highlights()
    {
        static double Photo(int x, int y) => Math.Min(255, 420 * TestPictures.TextureAt(3, x, y) * (x < 80 ? 0.4 : 1.3));
        Assert.Equal(40, Assert.Single(Locator.Locate(Scene(Photo, 255, (x, y) => Ring(x - 40, y - 30)), Glyph(255, Ring), All).Matches).X);
        Assert.Empty(Locator.Locate(Scene(Photo, 255, (_, _) => 0), Glyph(255, Ring), All).Matches);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_coloured_glyph_is_found_on_a_photograph_of_its_own_luma(bool all)
    {
        int[] ink = [250, 20, 250];
        static bool IsInk(int x, int y) => Ring(x, y) > 0.5;
        Picture glyph = TestPictures.Paint(Side, Side, (x, y, c) => !IsInk(x, y) ? 0 : c < 3 ? ink[c] : 255, PixelLayout.Rgba);
        Picture scene = TestPictures.Paint(
            160, 90, (x, y, c) => IsInk(x - 40, y - 30) ? ink[c] : 65 + (100 * TestPictures.TextureAt(3, x, y)), PixelLayout.Rgb);
        Location match = Assert.Single(Locator.Locate(scene, glyph, new LocateOptions { All = all }).Matches);
        Assert.Equal((40, 30), (match.X, match.Y));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(255)]
    public void A_glyph_is_found_on_a_sheet_that_is_clear_itself(int ink)
    {
        Picture sheet = TestPictures.Paint(120, 70, (x, y, c) => c < 3 ? ink : 255 * Ring(x - 40, y - 30), PixelLayout.Rgba);
        Location match = Assert.Single(Locator.Locate(sheet, Glyph(ink, Ring), All).Matches);
        Assert.Equal((40, 30), (match.X, match.Y));
    }

    [Fact]
    public void A_blank_page_matches_only_in_the_plain_search()
    {
        Picture blank = Scene((_, _) => 255, 255, (_, _) => 0);
        LocateResult result = Locator.Locate(blank, Glyph(255, Ring));
        Assert.Null(result.Best);
        Assert.Empty(result.Warnings);
        result = Locator.Locate(blank, Glyph(255, Ring), new LocateOptions { Confirm = ConfirmMode.Off });
        Assert.Equal(1, result.Best.Score);
        Assert.Contains("under its mask", Assert.Single(result.Warnings));
    }

    [Fact]
    public void More_ink_or_less_makes_another_glyph()
    {
        static double Minus(double x, double y) => x is >= 3 and < 21 && y is >= 11 and < 13 ? 1 : 0;
        static double Plus(double x, double y) => Math.Max(Minus(x, y), Minus(y, x));
        Picture scene = Scene((_, _) => 30, 255, (x, y) => Math.Max(Minus(x - 20, y - 30), Plus(x - 90, y - 30)));

        Assert.Equal(20, Assert.Single(Locator.Locate(scene, Glyph(255, Minus), All).Matches).X);
        Assert.Equal(90, Assert.Single(Locator.Locate(scene, Glyph(255, Plus), All).Matches).X);
        Assert.Null(Locator.Locate(Scene((_, _) => 30, 150, (x, y) => Plus(x - 90, y - 30)), Glyph(255, Plus)).Best);
    }

    [Theory]
    [InlineData(0.75)]
    [InlineData(1.5)]
    public void A_glyph_is_found_at_another_scale(double scale)
    {
        Picture scene = Scene((x, _) => x > 100 ? 255 : 60, 255, (x, y) => Ring((x - 40) / scale, (y - 30) / scale));
        Location match = Assert.Single(Locator.Locate(scene, Glyph(255, Ring), All with { Scale = (0.5, 2) }).Matches);
        Assert.Equal(scale, match.Scale, 0.05);
    }

    [Fact]
    public void An_icon_with_a_pattern_of_its_own_keeps_its_soft_edge_out_of_the_judgement()
    {
        static double Disc(double x, double y) => double.Hypot(x - 12, y - 12) < 11 ? 1 : 0;
        static double Ink(int x, int y) => 255 - (200 * Cover(Ring, x, y));
        Picture icon = TestPictures.Paint(Side, Side, (x, y, c) => c == 3 ? 255 * Cover(Disc, x, y) : Ink(x, y), PixelLayout.Rgba);
        Picture scene = TestPictures.Paint(90, 70, (x, y, _) => Cover(Disc, x - 40, y - 30) * Ink(x - 40, y - 30), PixelLayout.Rgb);
        Assert.Equal(40, Assert.Single(Locator.Locate(scene, icon, All).Matches).X);
    }

    /// <summary>A thin ring with a handle.</summary>
    private static double Ring(double x, double y) =>
        Math.Abs(double.Hypot(x - 10, y - 10) - 6) < 0.8 || (Math.Abs(x - y) < 1.2 && x is > 14 and < 21) ? 1 : 0;

    private static double Cover(Func<double, double, double> shape, int x, int y) =>
        Enumerable.Range(0, 16).Average(i => shape(x + ((0.5 + (i % 4)) / 4), y + ((0.5 + (i / 4)) / 4)));

    private static Picture Glyph(int ink, Func<double, double, double> shape) =>
        TestPictures.Paint(Side, Side, (x, y, c) => c == 3 ? 255 * Cover(shape, x, y) : ink, PixelLayout.Rgba);

    private static Picture Scene(Func<int, int, double> ground, int ink, Func<double, double, double> shape) =>
        TestPictures.Paint(160, 90, (x, y, _) => double.Lerp(ground(x, y), ink, Cover(shape, x, y)), PixelLayout.Rgb);
}
