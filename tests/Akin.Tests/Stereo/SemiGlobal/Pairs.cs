using Akin.Imaging;

namespace Akin.Tests.Stereo.SemiGlobal;

/// <summary>Pairs whose true disparities are known.</summary>
internal static class Pairs
{
    public const int Far = 4, Near = 14;

    /// <summary>Where the left view sees the near square of <see cref="Square"/>.</summary>
    public static Box SquareBox => new(70, 24, 40, 32);

    /// <summary>A textured plane, whose disparity at left (x, y) is shift + slope x.</summary>
    public static (Picture Left, Picture Right) Slope(int width, int height, double shift, double slope = 0) => (
        TestPictures.Paint(width, height, (x, y, _) => 255 * TestPictures.TextureAt(1, x, y)),
        TestPictures.Paint(width, height, (x, y, _) => 255 * TestPictures.TextureAt(1, (x + shift) / (1 - slope), y)));

    /// <summary>A bright square before a dark wall, 160 x 80.</summary>
    public static (Picture Left, Picture Right) Square(
        PixelLayout layout = PixelLayout.Gray, SampleType type = SampleType.UInt8, double white = 255, double rightGain = 1) =>
        (Paint(160, 80, SquareBox, Near, 0, white, layout, type), Paint(160, 80, SquareBox, Near, 1, white * rightGain, layout, type));

    public static Picture Paint(
        int width, int height, Box box, int near, int view, double white, PixelLayout layout = default, SampleType type = default) =>
        TestPictures.Paint(
            width,
            height,
            (x, y, c) => white * (box.Contains(new Box(x + (view * near), y, 1, 1))
                ? 0.4 + (0.6 * TestPictures.TextureAt(5 + c, 2 * (x + (view * near)), 2 * y))
                : 0.6 * TestPictures.TextureAt(c, 2 * (x + (view * Far)), 2 * y)),
            layout,
            type);

    public static double TrueSquare(int x, int y) => SquareBox.Contains(new Box(x, y, 1, 1)) ? Near : Far;

    /// <summary>The share of a picture's pixels whose value meets a condition.</summary>
    public static double Share(this Picture map, Func<int, int, double, bool> holds) =>
        Enumerable.Range(0, map.Width * map.Height)
            .Average(i => holds(i % map.Width, i / map.Width, map.At(i % map.Width, i / map.Width)) ? 1 : 0);

    public static byte[] Bytes(this Picture map) => [.. Enumerable.Range(0, map.Height).SelectMany(y => map.RowBytes(y).ToArray())];
}
