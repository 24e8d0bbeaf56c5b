using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;
using static Akin.Tests.Support.Controls;

namespace Akin.Tests.Locating.Confirming;

[Trait("Kind", "Kernel")]
public sealed class ConfirmTests
{
    private static readonly Picture Pay = Button("Pay 18.00"), OtherPay = Button("Pay 16.00");

    [Theory]
    [InlineData("Pay 18.00", "Pay 16.00")]
    [InlineData("Level 5", "Level 6")]
    [InlineData("Step 3 of 8", "Step 8 of 8")]
    [InlineData("Plan C", "Plan G")]
    [InlineData("Group E", "Group F")]
    public void A_look_alike_is_refused_where_the_plain_search_takes_it(string wanted, string other)
    {
        foreach (int quarters in new[] { 0, 1, 2 })
        {
            Picture page = Page(Button(other, quarters: quarters));
            Assert.Null(Locator.Locate(page, Button(wanted)).Best);
            Assert.Null(Locator.Locate(page, Button(wanted), new LocateOptions { Scale = (0.8, 1.25) }).Best);
            Assert.NotNull(Locator.Locate(page, Button(wanted), new LocateOptions { Confirm = ConfirmMode.Off }).Best);
            Assert.NotNull(Locator.Locate(page, Button(wanted), new LocateOptions { MinScore = 0.9 }).Best);
            Assert.Null(Locator.Locate(page, Button(wanted), new LocateOptions { Cost = Cost.Ncc, Confirm = ConfirmMode.On }).Best);
        }
    }

    [Fact]
    public void A_refusal_says_where_the_digit_is()
    {
        int[] columns = [.. Enumerable.Range(0, Width).Where(x => Enumerable.Range(0, Height).Any(y => Pay.At(x, y) != OtherPay.At(x, y)))];
        LocateResult result = Locator.Locate(Page(Label("Total"), OtherPay), Pay, new LocateOptions { Region = new Box(-5, 30, 900, 900) });

        Assert.Equal((10, 50), (result.Closest.X, result.Closest.Y));
        Box box = Assert.Single(result.Differences);
        Assert.True(new Box(10 + columns[0] - 5, 55, columns.Length + 10, 24).Contains(box), $"{box}");
        Assert.Equal($"Not found. Nearly there at 10,50, but it differs in {box}.", result.ToString());
    }

    [Fact]
    public void Text_half_a_pixel_off_is_found_under_the_usual_score()
    {
        Location match = Locator.Locate(Page(Label("Millilitre", quarters: 2)), Label("Millilitre")).Best;
        Assert.InRange(match.Score, 0.66, 0.9);
        Assert.Equal(10.5, match.X, 0.5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_look_alike_that_scores_higher_does_not_hide_the_true_one(int threads)
    {
        Picture page = Page(OtherPay, OtherPay, Button("Pay 18.00", quarters: 2), OtherPay, Button("Pay 18.00", quarters: -2));
        var options = new LocateOptions { Threads = threads, Sort = MatchOrder.Position };

        Assert.Equal(10, Locator.Locate(page, Pay, options with { Confirm = ConfirmMode.Off }).Best.Y);
        Assert.Contains(Locator.Locate(page, Pay, options).Best.Y, new double[] { 90, 170 });
        Assert.Equal([90, 170], Locator.Locate(page, Pay, options with { All = true }).Matches.Select(match => match.Y));
        Assert.Equal([90, 170], Locator.Locate(page, Pay, options with { Top = 2 }).Matches.Select(match => match.Y));
        Assert.Equal(
            [90, 170], Locator.Locate(page, Pay, options with { Top = 3, Search = SearchMethod.Exhaustive }).Matches.Select(m => m.Y));
        Assert.Equal([107, 187], Locator.Locate(page, Pay, options with { All = true, Scale = (0.8, 1.3), Angle = (-10, 10) })
            .Matches.Select(match => Math.Round(match.CenterY)));
    }

    [Fact]
    public void A_turned_look_alike_is_refused_and_its_difference_is_placed_in_the_scene()
    {
        static Picture Turned(Picture page) =>
            TestPictures.Paint(page.Height, page.Width, (x, y, c) => page.At(page.Width - 1 - y, x, c), PixelLayout.Rgb);
        var options = new LocateOptions { Angle = (60, 120) };
        Box upright = Locator.Locate(Page(OtherPay), Pay).Differences[0];

        Assert.Equal(90, Locator.Locate(Turned(Page(Pay)), Pay, options).Best.Angle, 0.2);
        Box turned = Assert.Single(Locator.Locate(Turned(Page(OtherPay)), Pay, options).Differences);
        Assert.Equal(Width + 30 - upright.X - (upright.Width / 2.0), turned.Y + (turned.Height / 2.0), 3.0);
    }

    [Fact]
    public void Hover_and_another_page_are_found_but_a_dimmed_greyed_or_recoloured_control_is_not()
    {
        Assert.NotNull(Locator.Locate(Page(Button("Pay 18.00", Rgb.Hex(0x1D4ED8))), Pay).Best);
        Assert.NotNull(Locator.Locate(Page(Button("Pay 18.00", page: Rgb.Hex(0xFDF0D5))), Pay).Best);
        Assert.Null(Locator.Locate(Page(Button("Pay 18.00", opacity: 0.65)), Pay).Best);
        Assert.Null(Locator.Locate(Page(Button("Pay 18.00", Rgb.Hex(0x707070))), Pay).Best);
        Assert.Null(Locator.Locate(Page(Label("Delete", ink: Rgb.Hex(0x757575))), Label("Delete")).Best);
        Assert.Null(Locator.Locate(Page(Label("Delete", ink: Rgb.Hex(0xE02020))), Label("Delete")).Best);
    }

    [Fact]
    public void A_lamp_of_another_colour_but_the_same_brightness_is_refused()
    {
        Picture Lamp(params int[] color) => Pay.Changed((x, y, c, level) => x is >= 97 and < 104 && y is >= 13 and < 20 ? color[c] : level);
        LocateResult result = Locator.Locate(Page(Lamp(255, 60, 60)), Lamp(20, 180, 60));
        Assert.True(result.Closest.Score > 0.9);
        Assert.InRange(Assert.Single(result.Differences).X, 100, 108);
    }

    [Fact]
    public void A_pattern_with_no_luma_is_judged_in_its_strongest_channel()
    {
        static Picture RedOnGreen(string text) => Button(text, Rgb.Hex(0x008200), Rgb.Hex(0xFF0000), Rgb.Hex(0x008200));
        Assert.Null(Locator.Locate(RedOnGreen("Pay 16.00"), RedOnGreen("Pay 18.00")).Best);
        Assert.NotNull(Locator.Locate(RedOnGreen("Pay 18.00").Changed((x, _, _, level) => level + (x % 3)), RedOnGreen("Pay 18.00")).Best);
    }

    [Theory]
    [InlineData(SampleType.UInt16, 257)]
    [InlineData(SampleType.UInt16, 16)]
    [InlineData(SampleType.Float32, 1 / 255.0)]
    public void Every_depth_is_judged_in_the_same_levels(SampleType type, double gain)
    {
        Picture Deep(Picture picture) =>
            TestPictures.Paint(picture.Width, picture.Height, (x, y, c) => gain * picture.At(x, y, c), PixelLayout.Rgb, type);
        LocateResult result =
            Locator.Locate(Deep(Page(OtherPay, Button("Pay 18.00", quarters: 2))), Deep(Pay), new LocateOptions { All = true });
        Assert.Equal(50, Assert.Single(result.Matches).Y);
    }

    [Fact]
    public void A_very_dark_template_matches_once()
    {
        Picture dark = TestPictures.Texture(4, 200, 150).Changed((_, _, _, level) => level / 20);
        Picture template = dark.Crop(new Box(71, 40, 32, 32));
        Assert.True(Locator.Locate(dark, template, new LocateOptions { All = true, Confirm = ConfirmMode.Off }).Matches.Count > 5);
        Assert.Equal(71, Assert.Single(Locator.Locate(dark, template, new LocateOptions { All = true }).Matches).X);
    }

    [Fact]
    public void A_photograph_is_trusted_unless_it_is_a_copy_or_confirming_is_asked_for()
    {
        var random = new Random(2);
        Picture photo = TestPictures.Texture(5, 200, 150), template = photo.Crop(new Box(50, 40, 90, 80));
        Picture spotted = photo.Changed((x, y, _, level) => x is > 80 and < 86 && y is > 70 and < 76 ? 255 : level);
        Picture Noisy(Picture picture) => picture.Changed((_, _, _, level) => level + random.Next(-9, 10));

        Assert.Null(Locator.Locate(spotted, template).Best);
        Assert.Equal(50, Locator.Locate(Noisy(spotted), template).Best.X);
        Assert.Null(Locator.Locate(Noisy(spotted), template, new LocateOptions { Confirm = ConfirmMode.On }).Best);
        Assert.Equal(50, Locator.Locate(Noisy(photo), template, new LocateOptions { Confirm = ConfirmMode.On }).Best.X);
    }

    [Fact]
    public void Boxes_and_a_key_colour_take_pixels_out()
    {
        var digit = new Box(48, 6, 22, 22);
        Picture keyed = Pay.Changed((x, y, c, level) => digit.Contains(new Box(x, y, 1, 1)) ? (c == 1 ? 254 : 0) : level);
        var template = new PreparedTemplate(Pay);

        Assert.Equal(1, template.LocateIn(Page(OtherPay), new LocateOptions { Ignore = [digit] }).Best.Score);
        Assert.Null(template.LocateIn(Page(OtherPay), new LocateOptions { Ignore = [digit with { X = 80, Width = 900 }] }).Best);
        Assert.NotNull(template.LocateIn(Page(Button("Pay 16.00", quarters: 2)), new LocateOptions { Ignore = [digit] }).Best);
        Assert.Equal(1, Locator.Locate(Page(OtherPay), keyed, new LocateOptions { MaskColor = (0, 255, 0) }).Best.Score);
    }

    [Fact]
    public void Boxes_and_regions_that_leave_nothing_are_refused()
    {
        static string Refusal(LocateOptions options) =>
            Assert.Throws<ArgumentException>(() => Locator.Locate(Page(Pay), Pay, options)).Message;
        Assert.Contains("no pixel left", Refusal(new() { Ignore = [new Box(0, 0, 60, 99), new Box(60, 0, 60, 99)] }));
        Assert.Contains("200,0,5,5, lies outside", Refusal(new() { Ignore = [new Box(200, 0, 5, 5)] }));
        Assert.Contains("lies outside the 142 x 60 scene", Refusal(new() { Region = new Box(142, 0, 200, 200) }));
    }

    [Fact]
    public void Of_rival_templates_each_keeps_the_places_where_it_fits_best()
    {
        var options = new LocateOptions { MinScore = 0.8, Exclusive = true };
        Picture page = Page(OtherPay, Button("Pay 18.00", Rgb.Hex(0x1D4ED8)));

        Assert.Equal(
            [10, 10], Locator.LocateEach(page, [Pay, OtherPay], options with { Exclusive = false }).Select(result => result.Best.Y));
        Assert.Equal([50, 10], Locator.LocateEach(page, [Pay, OtherPay], options).Select(result => Assert.Single(result.Matches).Y));
        Assert.Contains("Another template fits better", Locator.LocateEach(Page(OtherPay), [Pay, OtherPay], options)[0].ToString());
    }

    [Fact]
    public void Reading_order_keeps_a_ragged_row_together_and_the_best_stays_the_best()
    {
        (int X, int Y)[] places = [(130, 8), (5, 11), (5, 60)];
        Picture page = TestPictures.Paint(260, 100, (x, y, c) => places.Index()
            .Where(at => Pay.Bounds.Contains(new Box(x - at.Item.X, y - at.Item.Y, 1, 1)))
            .Select(at => Pay.At(x - at.Item.X, y - at.Item.Y, c) - 2 + at.Index).DefaultIfEmpty(255).First(), PixelLayout.Rgb);
        LocateResult result = Locator.Locate(page, Pay, new LocateOptions { All = true, Sort = MatchOrder.Position });
        Assert.Equal([(5, 11), (130, 8), (5, 60)], result.Matches.Select(match => ((int)match.X, (int)match.Y)));
        Assert.Equal((61, 77), result.Best.ClickPoint);
    }

    [Fact]
    public void A_plain_colour_is_named_and_has_no_hue_for_correlation()
    {
        Picture red = TestPictures.Paint(12, 12, (_, _, c) => c == 0 ? 255 : 0, PixelLayout.Rgb);
        Picture pink = TestPictures.Paint(40, 40, (_, _, c) => c == 0 ? 250 : 225, PixelLayout.Rgb);
        LocateResult result = Locator.Locate(pink, red, new LocateOptions { Cost = Cost.Ncc });
        Assert.Null(result.Best);
        Assert.Contains("no pattern", Assert.Single(result.Warnings));
        Assert.Empty(Locator.Locate(Page(Pay), Pay).Warnings);
    }
}
