using Akin.Comparing;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Tests.Comparing;

[Trait("Kind", "Kernel")]
public class CompareKernelTests
{
    public static TheoryData<int, int, PixelLayout, PixelLayout, SampleType> Pairs => new()
    {
        { 1, 1, PixelLayout.Gray, PixelLayout.Rgb, SampleType.UInt8 },
        { 2, 70, PixelLayout.Rgba, PixelLayout.Bgra, SampleType.UInt8 },
        { 67, 3, PixelLayout.GrayAlpha, PixelLayout.Rgba, SampleType.UInt8 },
        { 56, 33, PixelLayout.Gray, PixelLayout.Gray, SampleType.UInt8 },
        { 57, 67, PixelLayout.Bgr, PixelLayout.Rgbx, SampleType.UInt8 },
        { 243, 26, PixelLayout.Rgb, PixelLayout.Rgb, SampleType.UInt8 },
        { 531, 9, PixelLayout.Bgrx, PixelLayout.Rgb, SampleType.UInt16 },
        { 41, 29, PixelLayout.Rgba, PixelLayout.Rgba, SampleType.Float32 },
    };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void The_verdict_equals_its_oracle(int width, int height, PixelLayout first, PixelLayout second, SampleType type)
    {
        (Picture expected, Picture actual) = Make(width, height, first, second, type);
        AssertVerdictEqualsOracle(expected, actual, 1 + (width % 5));
    }

    /// <summary>Fading that grows from left to right, and specks of all strengths, cross the limits of the rules for strokes.</summary>
    [Theory]
    [InlineData(301, 45, 3)]
    [InlineData(90, 103, 6)]
    public void Faded_strokes_and_lone_marks_equal_the_oracle(int width, int height, int tolerance)
    {
        Picture page = Scenes.Page(width + 60, height + 60).Crop(new Box(20, 22, width, height));
        Picture faded = TestPictures.Paint(
            width, height, (x, y, c) => page.At(x, y, c) + ((255 - page.At(x, y, c)) * 0.1 * c * x / width), PixelLayout.Rgb);
        static int Speck(int x, int y) => x % 29 == 1 && y % 20 is (9 or 10) ? 30 + (x % 70) : 0;
        Picture specked = TestPictures.Paint(width, height, (x, y, c) => Math.Max(0, page.At(x, y, c) - Speck(x, y)), PixelLayout.Rgb);
        AssertVerdictEqualsOracle(page, faded, tolerance);
        AssertVerdictEqualsOracle(specked, page, tolerance);
    }

    [Theory]
    [MemberData(nameof(Pairs))]
    public void The_figures_equal_their_oracles(int width, int height, PixelLayout first, PixelLayout second, SampleType type)
    {
        (Picture expected, Picture actual) = Make(width, height, first, second, type);
        var options = new CompareOptions { Rectangles = 300, PixelsPerDegree = 10 + (width % 7 * 30), Threads = 3 };
        CompareResult result = PictureComparer.Compare(expected, actual, options);
        CompareResult swapped = PictureComparer.Compare(actual, expected, options with { Threads = 1 });

        Assert.Equal(Oracles.Difference(expected, actual, options.PixelsPerDegree, 300), result.Difference, 0.005);
        Assert.Equal(Oracles.Similarity(expected, actual), result.Similarity, 1e-9);
        Assert.Equal((result.Difference, result.Similarity, result.Verdict), (swapped.Difference, swapped.Similarity, swapped.Verdict));
    }

    [Fact]
    public void Black_against_white_overflows_nothing()
    {
        Picture stripes = TestPictures.Paint(600, 16, (x, _, _) => x / 4 % 2 * 255), white = Scenes.Flat(255, 600, 16);
        Assert.Equal(Oracles.Similarity(stripes, white), PictureComparer.Compare(stripes, white).Similarity, 1e-9);

        CompareResult result = PictureComparer.Compare(Scenes.Flat(0, 600, 16), white, new() { PixelsPerDegree = 1e9, Rectangles = 20 });
        Assert.Equal((100, 0), (Math.Round(result.Difference, 4), result.Similarity));
        Assert.Equal([white.Bounds], result.Regions);
    }

    [Fact]
    public void A_move_is_found_at_every_width()
    {
        Picture page = Scenes.Page(170, 140);
        ContentMove move = Assert.Single(PictureComparer.Compare(page, page.WithBand(15, 9), new() { Rectangles = 1 }).Moves);
        Assert.Equal((0, 9, new Box(0, 15, 170, 9)), (move.Dx, move.Dy, move.Added));
    }

    private static void AssertVerdictEqualsOracle(Picture expected, Picture actual, int tolerance)
    {
        var pair = new PixelPair(expected, actual);
        using var changes = new ChangeMap(pair.Width, pair.Height);
        DenseVerdict.Mark(pair, UnequalCells.Find(pair, new Work(3)), new(tolerance, AnyRenderer: false), changes, new Work(3));
        changes.Open(0, pair.Height);

        int[,] oracle = Oracles.Verdict(expected, actual, tolerance);
        Assert.Contains(oracle.Cast<int>(), strength => strength > 0);
        Assert.DoesNotContain(Oracles.Points(pair.Bounds), p => oracle[p.X, p.Y] != changes.Row(p.Y)[p.X]);
    }

    /// <summary>A texture with hard edges, and a copy that is equal in some blocks, and shifted, noisy or tinted in the others.</summary>
    private static (Picture, Picture) Make(int width, int height, PixelLayout first, PixelLayout second, SampleType type)
    {
        var random = new Random(width);
        double Base(double x, double y, int channel) => Math.Clamp((3 * TestPictures.TextureAt(width + channel, x, y)) - 1, 0, 1);
        double Edited(int x, int y, int channel) => (((x / 37) + (y / 21)) % 5) switch
        {
            0 => Math.Min(1, Base(x, y, channel) + 0.2),
            1 or 2 => Base(x, y, channel),
            3 => Base(x + 1.3, y - 0.8, channel),
            _ => random.Next(12) == 0 ? random.Next(2) : Base(x, y, channel),
        };
        Picture Paint(PixelLayout layout, SampleType depth, Func<int, int, int, double> sample) => TestPictures.Paint(
            width,
            height,
            (x, y, c) => depth.FullScale() * Math.Round(255 * sample(x, y, layout.IndexOf(Channel.Red) == 2 && c < 3 ? 2 - c : c)) / 255,
            layout,
            depth);

        return (Paint(first, SampleType.UInt8, (x, y, c) => Base(x, y, c)), Paint(second, type, Edited));
    }
}
