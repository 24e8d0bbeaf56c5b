using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;

namespace Akin.Tests.Locating;

public class RobustDefaultsTests
{
    private static readonly Cost[] LevellingOff = [Cost.Tukey(), Cost.Truncated(), Cost.Trimmed(), Cost.GemanMcClure()];

    [Theory]
    [InlineData(SampleType.UInt8)]
    [InlineData(SampleType.UInt16)]
    [InlineData(SampleType.Float32)]
    public void A_noisy_half_covered_target_is_found_and_an_absent_one_is_not(SampleType type)
    {
        var random = new Random(1);
        Picture Paint(int side, Func<int, int, int, double> sample) =>
            TestPictures.Paint(side, side, (x, y, c) => type.FullScale() * sample(x, y, c), PixelLayout.Rgb, type);
        Picture template = Paint(32, (x, y, c) => TestPictures.TextureAt(c, 2 * (x + 20), 2 * (y + 9)));
        Picture covered = Paint(64, (x, y, c) =>
            (x < 36 ? 0 : TestPictures.TextureAt(c, 2 * x, 2 * y)) + (0.05 * (random.NextDouble() - 0.5)));
        Picture other = Paint(64, (x, y, c) => TestPictures.TextureAt(c + 7, 2 * x, 2 * y));
        foreach (Cost cost in LevellingOff)
        {
            Location found = Locator.Locate(covered, template, new() { Cost = cost }).Best;
            Assert.Equal((20, 9), (found?.X, found?.Y));
        }

        Assert.All(
            [.. LevellingOff, Cost.Huber(), Cost.Lorentzian(), Cost.Power(0.5), Cost.Triweight()],
            cost => Assert.Null(Locator.Locate(other, template, new() { Cost = cost }).Best));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(24)]
    public void A_plain_area_does_not_match_a_templates_background(int markWidth)
    {
        Picture template = TestPictures.Paint(40, 20, (x, y, _) => x < markWidth ? 200 * TestPictures.TextureAt(1, 9 * x, 9 * y) : 250);
        Picture plain = TestPictures.Paint(60, 30, (_, _, _) => 250);
        foreach (Cost cost in LevellingOff)
        {
            Assert.Null(Locator.Locate(plain, template, new() { Cost = cost }).Best);
            Assert.NotNull(Locator.Locate(plain, plain.Crop(template.Bounds), new() { Cost = cost }).Best);
        }
    }

    [Fact]
    public void The_covered_button_is_found_and_the_summary_suggests_the_flag()
    {
        string screen = Checkout.PathOf("samples/screen.png"), icon = Checkout.PathOf("samples/icon.png");
        LocateResult all = Locator.Locate(PictureFile.Read(screen), PictureFile.Read(icon), new() { Cost = Cost.Tukey(), All = true });
        Assert.Equal([161, 219, 335, 451, 393], all.Matches.Where(match => match.X < 700).Select(match => match.Y));

        AkinCommand.Outcome outcome = AkinCommand.Run("locate", screen, icon, "--region", "600,380,100,60");
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("at 634,393", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("--cost tukey", outcome.Output, StringComparison.Ordinal);
    }
}
