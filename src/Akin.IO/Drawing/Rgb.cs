namespace Akin.IO;

/// <summary>An sRGB colour. The named ones stand out on photos and on screens.</summary>
internal readonly record struct Rgb(byte R, byte G, byte B)
{
    public static Rgb Black => Hex(0x000000);

    public static Rgb White => Hex(0xFFFFFF);

    public static Rgb Green => Hex(0x00C853);

    public static Rgb Red => Hex(0xFF1744);

    public static Rgb Blue => Hex(0x2979FF);

    /// <summary>Black or white, whichever reads better on this colour.</summary>
    public Rgb Contrast => (299 * R) + (587 * G) + (114 * B) > 120_000 ? Black : White;

    private static ReadOnlySpan<int> Floats => [0x00C853, 0xFF2D95, 0x00B8F4, 0xFF9100, 0x9C4DFF, 0xFFD600];

    public static Rgb Hex(int value) => new((byte)(value >> 16), (byte)(value >> 8), (byte)value);

    /// <summary>Colours that are easy to tell apart, one for each of several things.</summary>
    public static Rgb OfSeries(int index) => Hex(Floats[index % Floats.Length]);

    /// <summary>A colour from channels that run from 0 to 1.</summary>
    public static Rgb FromUnit(double red, double green, double blue) => new(Code(red), Code(green), Code(blue));

    public Rgb Toward(Rgb other, double share) => new(Mix(R, other.R, share), Mix(G, other.G, share), Mix(B, other.B, share));

    private static byte Code(double unit) => byte.CreateSaturating((unit * 255) + 0.5);

    private static byte Mix(byte from, byte to, double share) => (byte)(from + ((to - from) * share) + 0.5);
}
