using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Files;

public sealed class DrawingTests
{
    [Fact]
    public void Shapes_take_as_much_ink_as_their_area()
    {
        Assert.Equal(0.5 * 30.5 * 20.25, Ink(canvas => canvas.FillPolygon([(3.2, 4), (33.7, 4), (11, 24.25)], Rgb.White)), 1.0);
        Assert.Equal((50 * 3) + (Math.PI * 1.5 * 1.5), Ink(canvas => canvas.Line((5, 5), (35, 45), Rgb.White, 3)), 2.0);
        Assert.Equal((14 * 14) - (10 * 10), Ink(canvas => canvas.Outline(new Box(5, 5, 10, 10), Rgb.White)));
        Assert.Equal((64 * 64) - (60 * 60), Ink(canvas => canvas.Outline(new Box(0, 0, 64, 64), Rgb.White)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(90)]
    [InlineData(180)]
    public void A_label_in_a_low_strip_leaves_its_box_in_sight(int x)
    {
        var canvas = new Canvas(TestPictures.Paint(200, 24, (_, _, _) => 0));
        canvas.Label("1.00", new Box(x, 2, 20, 20), Rgb.White);
        int[] inked = [.. Enumerable.Range(0, 200).Where(column => canvas.Picture.At(column, 3) > 0)];
        Assert.NotEmpty(inked);
        Assert.DoesNotContain(inked, column => column >= x && column < x + 20);
    }

    [Fact]
    public void What_is_outside_or_not_a_number_is_clipped()
    {
        Assert.Equal(64, Ink(canvas => canvas.Line((-1e9, 7.5), (1e9, 7.5), Rgb.White)), 0.1);
        Assert.Equal(0, Ink(canvas =>
        {
            canvas.Arrow((5, 5), (double.NaN, 3), Rgb.White);
            canvas.FillPolygon([(-9, -9), (-1, -9), (-1, 1e12)], Rgb.White);
            canvas.Fill(new Box(70, 0, 5, 5), Rgb.White);
            canvas.Text("gone", -200, 0, Rgb.White);
        }));
    }

    [Fact]
    public void Every_printable_character_has_a_glyph_of_its_own()
    {
        var seen = new HashSet<string>();
        foreach (char character in Enumerable.Range(' ', 95).Select(code => (char)code).Concat("°画"))
        {
            var canvas = new Canvas(24, 24, Rgb.Black);
            canvas.Text(character.ToString(), 3, 3, Rgb.White);
            Assert.True(seen.Add(string.Join(',', canvas.Picture.Values())), $"'{character}' looks like another.");
        }
    }

    [Fact]
    public void A_canvas_shows_any_picture_and_leaves_it_alone()
    {
        byte[] pixels = [10, 20, 30, 255, 10, 20, 30, 0];
        Assert.Equal([30, 20, 10, 255, 255, 255], new Canvas(Picture.FromMemory(pixels, 2, 1, PixelLayout.Bgra)).Picture.Values());
        float[] bright = [200, 1000];
        Assert.Equal([51, 51, 51, 255, 255, 255], new Canvas(Picture.FromMemory(bright, 2, 1, PixelLayout.Gray)).Picture.Values());
        new Canvas(Picture.FromMemory(pixels, 1, 1, PixelLayout.Rgb)).Fill(new Box(0, 0, 1, 1), Rgb.Red);
        Assert.Equal(10, pixels[0]);
    }

    [Fact]
    public void The_colour_map_grows_lighter_all_the_way()
    {
        double[] luminance = [.. Enumerable.Range(0, 33).Select(i => ColorMap.At(i / 32.0))
            .Select(c => (0.2126 * Math.Pow(c.R, 2.2)) + (0.7152 * Math.Pow(c.G, 2.2)) + (0.0722 * Math.Pow(c.B, 2.2)))];
        Assert.Equal(luminance.Distinct().Order(), luminance);
        Assert.Equal(Rgb.Black, ColorMap.At(double.NaN));
    }

    [Theory]
    [InlineData(0, 0, 0xFFFFFF)]
    [InlineData(1, 0, 0xFF0000)]
    [InlineData(0, 1, 0xFFE600)]
    [InlineData(-1, 0, 0x00D1FF)]
    [InlineData(2, 0, 0xBF0000)]
    [InlineData(double.NaN, 0, 0)]
    public void Flow_colours_follow_the_Middlebury_wheel(double dx, double dy, int expected) =>
        Assert.Equal(Rgb.Hex(expected), FlowColors.At(dx, dy));

    private static double Ink(Action<Canvas> draw)
    {
        var canvas = new Canvas(64, 64, Rgb.Black);
        draw(canvas);
        return canvas.Picture.Values().Sum() / (3 * 255);
    }
}
