using Akin.Comparing;
using Akin.Imaging;

namespace Akin.Tests.Comparing;

public class AllowanceTests
{
    private static readonly Picture Page = Scenes.Page();
    private static readonly CompareOptions Caret = new() { IgnoreCaret = true };

    [Theory]
    [InlineData(null, null, Verdict.Different)]
    [InlineData(12L, null, Verdict.Same)]
    [InlineData(11L, null, Verdict.Different)]
    [InlineData(null, 0.00025, Verdict.Same)]
    [InlineData(null, 0.00024, Verdict.Different)]
    [InlineData(11L, 1.0, Verdict.Different)]
    [InlineData(99L, 0.0, Verdict.Different)]
    public void Changed_pixels_pass_up_to_the_stricter_allowance(long? pixels, double? share, Verdict verdict)
    {
        var spot = new Box(5, 5, 4, 3);
        CompareResult result = PictureComparer.Compare(Page, Page.With(spot, 0), new() { MaxPixels = pixels, MaxShare = share });
        Assert.Equal((verdict, 12, spot), (result.Verdict, result.ChangedPixels, Assert.Single(result.Regions)));
        Assert.Contains("12 pixels", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void No_allowance_of_pixels_hides_a_move_or_a_size()
    {
        Assert.Equal(Verdict.Different, Judge(Page, Page.WithBand(55, 1), new() { MaxPixels = 300 }));
        CompareResult result = PictureComparer.Compare(Page, Page.Crop(new Box(0, 0, 240, 199)), new() { MaxShare = 1 });
        Assert.Equal((Verdict.Size, 240), (result.Verdict, result.ChangedPixels));
    }

    [Theory]
    [InlineData(0, 0, 240, 198, Verdict.Same)]
    [InlineData(0, 0, 238, 199, Verdict.Same)]
    [InlineData(0, 2, 240, 198, Verdict.Same)]
    [InlineData(2, 0, 238, 198, Verdict.Same)]
    [InlineData(0, 0, 240, 197, Verdict.Size)]
    public void Sizes_may_differ_by_the_slack_at_any_side(int x, int y, int width, int height, Verdict verdict)
    {
        var slack = new CompareOptions { SizeSlack = 2, WithDiff = true };
        Picture cut = Page.Crop(new Box(x, y, width, height));
        Assert.Equal((verdict, verdict), (Judge(Page, cut, slack), Judge(cut, Page, slack)));
        Assert.Equal(verdict == Verdict.Same, PictureComparer.Compare(Page, cut, slack).Regions.Count == 0);
        Assert.NotEqual(Verdict.Same, Judge(Page, cut.With(new Box(5, 5, 2, 2), 0), slack));
    }

    [Theory]
    [InlineData(218, 1)]
    [InlineData(223, 2)]
    [InlineData(100, 1)] // on the stems of a digit
    [InlineData(5, 1)]
    public void A_caret_passes_in_either_picture(int x, int width)
    {
        Picture typing = Page.With(new Box(x, 58, width, 16), 30), elsewhere = Page.With(new Box(218, 118, 1, 16), 30);
        Assert.Equal(Verdict.Different, Judge(Page, typing, new()));
        Assert.Equal((Verdict.Same, Verdict.Same), (Judge(Page, typing, Caret), Judge(typing, Page, Caret)));
        Assert.Equal(Verdict.Same, Judge(typing, elsewhere, Caret));

        var dot = new Box(230, 5, 2, 2);
        Assert.Equal([dot], PictureComparer.Compare(Page, typing.With(dot, 0), Caret).Regions);
    }

    [Fact]
    public void A_letter_two_bars_a_long_rule_and_a_recoloured_bar_are_no_caret()
    {
        var bar = new Box(225, 58, 1, 16);
        Assert.Equal(Verdict.Different, Judge(Page, Page.With(new Box(220, 60, 1, 11), 30), Caret));
        Assert.Equal(Verdict.Different, Judge(Page, Page.With(bar, 30).With(bar with { X = 5 }, 30), Caret));
        Assert.Equal(Verdict.Different, Judge(Page.With(bar, 30), Page.With(bar, 255, 0, 0), Caret));
        Picture tall = Scenes.Flat(255, 40, 300);
        Assert.Equal(Verdict.Different, Judge(tall, tall.With(new Box(9, 9, 1, 280), 30), Caret));
    }

    [Fact]
    public void A_box_to_ignore_outside_the_picture_gets_a_warning()
    {
        CompareResult result = PictureComparer.Compare(Page, Page, new() { Ignore = [new(230, 0, 50, 5), new(240, 0, 50, 5)] });
        Assert.Contains("240,0,50,5", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    private static Verdict Judge(Picture expected, Picture actual, CompareOptions options) =>
        PictureComparer.Compare(expected, actual, options).Verdict;
}
