using Akin.Compute;
using Akin.Imaging;

namespace Akin.Tests.Comparing;

/// <summary>Pages of seven-segment digits, rendered by exact coverage so that they can move by any part of a pixel.</summary>
internal static class Scenes
{
    private static readonly int[] Lit = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];

    private static readonly (double X, double Y, double Width, double Height)[] Segments =
        [(0, 0, 7, 1.3), (5.7, 0, 1.3, 6), (5.7, 5, 1.3, 6), (0, 9.7, 7, 1.3), (0, 5, 1.3, 6), (0, 0, 1.3, 6), (0, 4.85, 7, 1.3)];

    /// <summary>Random digits in cells of 10 x 20 pixels, inside a margin of two cells across and one down.</summary>
    public static Picture Page(int width = 240, int height = 200, double shift = 0, Func<int, int, int?> digitAt = null) =>
        TestPictures.Paint(width, height, (x, y, _) => 255 - (225 * Ink(x - shift, y - shift, width, height, digitAt)), PixelLayout.Rgb);

    /// <summary>A copy in which a box has one colour.</summary>
    public static Picture With(this Picture picture, Box box, params int[] color) => TestPictures.Paint(
        picture.Width,
        picture.Height,
        (x, y, c) => box.Contains(new Box(x, y, 1, 1)) ? color[c % color.Length] : picture.At(x, y, c),
        picture.Layout,
        picture.SampleType);

    /// <summary>A copy with orange rows put in before a row, or with rows taken out there if the count is negative.</summary>
    public static Picture WithBand(this Picture picture, int top, int rows, int? height = null) => TestPictures.Paint(
        picture.Width,
        height ?? picture.Height,
        (x, y, c) => y < top ? picture.At(x, y, c)
            : y < top + rows ? 250 - (110 * c) : picture.At(x, Math.Min(y - rows, picture.Height - 1), c),
        picture.Layout);

    public static Picture Transposed(this Picture picture) =>
        TestPictures.Paint(picture.Height, picture.Width, (x, y, c) => picture.At(y, x, c), picture.Layout);

    public static Picture Flat(double value, int width = 40, int height = 30, SampleType type = SampleType.UInt8) =>
        TestPictures.Paint(width, height, (_, _, _) => value, type: type);

    private static double Ink(double x, double y, int width, int height, Func<int, int, int?> digitAt)
    {
        static double Overlap(double at, double start, double length) =>
            Math.Max(0, Math.Min(at + 1, start + length) - Math.Max(at, start));

        int column = (int)((x + 1) / 10), row = (int)((y + 1) / 20);
        if (column < 2 || row < 1 || column >= (width / 10) - 2 || row >= (height / 20) - 1)
        {
            return 0;
        }

        int digit = digitAt?.Invoke(column, row) ?? new SeededRandom((ulong)((row * 1000) + column)).Below(10);
        double ink = 0;
        for (int i = 0; i < Segments.Length; i++)
        {
            (double left, double top, double across, double down) = Segments[i];
            ink = Math.Max(ink, ((Lit[digit] >> i) & 1) * Overlap(x - (10 * column), left, across) * Overlap(y - (20 * row), top, down));
        }

        return ink;
    }
}
