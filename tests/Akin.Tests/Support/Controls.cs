using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Support;

/// <summary>Buttons and labels, drawn four times as large and averaged, so that they can stand a quarter of a pixel off.</summary>
internal static class Controls
{
    public const int Width = 112, Height = 34;

    public static readonly Rgb Blue = Rgb.Hex(0x2563EB);

    public static Picture Button(string text, Rgb? fill = null, Rgb? ink = null, Rgb? page = null, int quarters = 0, double opacity = 1)
    {
        var canvas = new Canvas(4 * Width, 4 * Height, page ?? Rgb.White);
        canvas.Fill(new Box(12 + quarters, 12, (4 * Width) - 24, (4 * Height) - 24), fill ?? Blue);
        canvas.Text(text, 48 + quarters, 46, ink ?? Rgb.White, 44);
        canvas.Fill(canvas.Picture.Bounds, page ?? Rgb.White, 1 - opacity);
        return TestPictures.Paint(Width, Height, (x, y, c) =>
            Enumerable.Range(0, 16).Average(i => canvas.Picture.At((4 * x) + (i % 4), (4 * y) + (i / 4), c)), PixelLayout.Rgb);
    }

    public static Picture Label(string text, int quarters = 0, Rgb? ink = null) =>
        Button(text, Rgb.White, ink ?? Rgb.Hex(0x202020), quarters: quarters);

    /// <summary>The pictures one below the other on a white page, the first at 10,10 and each next 40 further down.</summary>
    public static Picture Page(params Picture[] controls) => TestPictures.Paint(Width + 30, 20 + (40 * controls.Length), (x, y, c) =>
        y >= 10 && (y - 10) / 40 < controls.Length && controls[(y - 10) / 40] is var control
            && x >= 10 && x - 10 < control.Width && (y - 10) % 40 < control.Height
            ? control.At(x - 10, (y - 10) % 40, c)
            : 255, PixelLayout.Rgb);

    public static Picture Changed(this Picture picture, Func<int, int, int, double, double> change) => TestPictures.Paint(
        picture.Width, picture.Height, (x, y, c) => change(x, y, c, picture.At(x, y, c)), picture.Layout, picture.SampleType);
}
