using Akin.Imaging;

namespace Akin.IO;

/// <summary>Colours for float maps, from dark blue through magenta to yellow. Lightness rises evenly, so it also reads in grey.</summary>
internal static class ColorMap
{
    private const int Steps = 256;
    private static readonly Rgb[] Table = MakeTable();

    /// <summary>The colour of a share from 0 to 1. NaN is black.</summary>
    public static Rgb At(double share) => double.IsNaN(share) ? Rgb.Black : Table[(int)((Math.Clamp(share, 0, 1) * (Steps - 1)) + 0.5)];

    /// <summary>Draws a grey float picture. The ends default to its least and greatest value. Unknown values are black.</summary>
    public static Canvas Draw(Picture map, double? low = null, double? high = null)
    {
        (float least, float greatest) = low is null || high is null ? Range(map) : default;
        double start = low ?? least, length = (high ?? greatest) - start;
        var canvas = new Canvas(map.Width, map.Height, Rgb.Black);
        for (int y = 0; y < map.Height; y++)
        {
            ReadOnlySpan<float> values = map.Row<float>(y);
            Span<Rgb> row = canvas.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = float.IsFinite(values[x]) ? At(length == 0 ? 0.5 : (values[x] - start) / length) : Rgb.Black;
            }
        }

        return canvas;
    }

    /// <summary>The least and the greatest finite sample of a float picture; zeros if it has none.</summary>
    public static (float Low, float High) Range(Picture map)
    {
        float low = float.MaxValue, high = float.MinValue;
        for (int y = 0; y < map.Height; y++)
        {
            foreach (float value in map.Row<float>(y))
            {
                if (float.IsFinite(value))
                {
                    (low, high) = (value < low ? value : low, value > high ? value : high);
                }
            }
        }

        return low <= high ? (low, high) : (0, 0);
    }

    private static Rgb[] MakeTable()
    {
        var table = new Rgb[Steps];
        for (int i = 0; i < Steps; i++)
        {
            table[i] = Compute(i / (Steps - 1.0));
        }

        return table;
    }

    /// <summary>A path through Ottosson's Oklab: lightness and hue move steadily, at a chroma that sRGB can nearly all show.</summary>
    private static Rgb Compute(double share)
    {
        double lightness = double.Lerp(0.28, 0.95, share), hue = double.DegreesToRadians(double.Lerp(268, 468, share));
        double chroma = 0.13 + (0.05 * Math.Sin(Math.PI * share)), a = chroma * Math.Cos(hue), b = chroma * Math.Sin(hue);
        double l = Math.Pow(lightness + (0.3963377774 * a) + (0.2158037573 * b), 3);
        double m = Math.Pow(lightness - (0.1055613458 * a) - (0.0638541728 * b), 3);
        double s = Math.Pow(lightness - (0.0894841775 * a) - (1.2914855480 * b), 3);
        return Rgb.FromUnit(
            Encode((4.0767416621 * l) - (3.3077115913 * m) + (0.2309699292 * s)),
            Encode((-1.2684380046 * l) + (2.6097574011 * m) - (0.3413193965 * s)),
            Encode((-0.0041960863 * l) - (0.7034186147 * m) + (1.7076147010 * s)));

        static double Encode(double linear) => linear <= 0.0031308 ? 12.92 * linear : (1.055 * Math.Pow(linear, 1 / 2.4)) - 0.055;
    }
}
