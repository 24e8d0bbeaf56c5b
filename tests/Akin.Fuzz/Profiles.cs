using System.Text;
using static Akin.Fuzz.Containers;

namespace Akin.Fuzz;

/// <summary>Bare ICC profiles, from the published primaries of each space under D50.</summary>
internal static class Profiles
{
    private static readonly byte[] SrgbCurve =
        [.. "para"u8, 0, 0, 0, 0, 0, 3, 0, 0, .. Fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)];

    public static byte[] DisplayP3 =>
        Rgb([0.51512, 0.24120, -0.00105], [0.29198, 0.69225, 0.04189], [0.15710, 0.06657, 0.78407], SrgbCurve);

    /// <summary>With the table of 1024 points that the commonest sRGB profile has.</summary>
    public static byte[] Srgb => Rgb([0.43607, 0.22249, 0.01392], [0.38515, 0.71687, 0.09708], [0.14307, 0.06061, 0.71410], Points(
        [.. Enumerable.Range(0, 1024).Select(i => i / 1023.0).Select(x => x <= 0.04045 ? x / 12.92 : Math.Pow((x + 0.055) / 1.055, 2.4))]));

    public static byte[] AdobeRgb =>
        Rgb([0.60974, 0.31111, 0.01947], [0.20528, 0.62567, 0.06087], [0.14919, 0.06322, 0.74457], Points(563 / 65535.0));

    public static byte[] LinearGray => Profile("GRAY", ("kTRC", Points()));

    public static byte[] Inks => Profile("CMYK");

    public static (string, byte[]) Chunk(byte[] profile) => ("iCCP", [.. "ICC\0\0"u8, .. Zlib(profile)]);

    private static byte[] Fixed(params double[] values) => BigEndian(Array.ConvertAll(values, value => (int)Math.Round(65536 * value)));

    private static byte[] Points(params double[] points) =>
        [.. "curv"u8, .. BigEndian(0, points.Length), .. points.SelectMany(point => BigEndian((int)Math.Round(65535 * point))[2..])];

    private static byte[] Rgb(double[] red, double[] green, double[] blue, byte[] curve)
    {
        static byte[] Xyz(double[] primary) => [.. "XYZ \0\0\0\0"u8, .. Fixed(primary)];
        return Profile(
            "RGB ", ("rXYZ", Xyz(red)), ("gXYZ", Xyz(green)), ("bXYZ", Xyz(blue)), ("rTRC", curve), ("gTRC", curve), ("bTRC", curve));
    }

    private static byte[] Profile(string model, params (string Name, byte[] Data)[] tags)
    {
        List<byte> head = [.. new byte[12], .. Encoding.ASCII.GetBytes($"mntr{model}XYZ "), .. new byte[104], .. BigEndian(tags.Length)];
        List<byte> data = [];
        foreach ((string name, byte[] bytes) in tags)
        {
            head.AddRange([.. Encoding.ASCII.GetBytes(name), .. BigEndian(132 + (12 * tags.Length) + data.Count, bytes.Length)]);
            data.AddRange(bytes);
        }

        return [.. head, .. data];
    }
}
