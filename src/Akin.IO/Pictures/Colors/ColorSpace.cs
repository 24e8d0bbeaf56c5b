using System.Numerics;

namespace Akin.IO;

/// <summary>An RGB space: a curve for each channel from samples to light, both 0 to 1, and a matrix from that light to XYZ.</summary>
/// <param name="ToXyz">Its rows are red, green and blue under the white D50, as in ICC profiles.</param>
/// <param name="Curves">Red, green and blue.</param>
internal sealed record ColorSpace(Matrix4x4 ToXyz, Func<double, double>[] Curves)
{
    // The many profiles that are called sRGB differ by this much, through rounding and their choice of white.
    private const float PrimaryTolerance = 0.003f;
    private const double CurveTolerance = 1 / 255.0;

    private static readonly Vector2 D65 = new(0.3127f, 0.3290f);

    public static ColorSpace Srgb { get; } = Of(new(0.64f, 0.33f), new(0.30f, 0.60f), new(0.15f, 0.06f), D65)!;

    /// <summary>The volume of the gamut in XYZ.</summary>
    public float Volume => Math.Abs(ToXyz.GetDeterminant());

    public static double SrgbToLight(double sample) => sample <= 0.04045 ? sample / 12.92 : Math.Pow((sample + 0.055) / 1.055, 2.4);

    public static double LightToSrgb(double light) => light <= 0.0031308 ? light * 12.92 : (1.055 * Math.Pow(light, 1 / 2.4)) - 0.055;

    /// <summary>A space with sRGB's curve, or null where the primaries span no gamut that a device could have.</summary>
    public static ColorSpace? Of(Matrix4x4 toXyz) =>
        new ColorSpace(toXyz, [SrgbToLight, SrgbToLight, SrgbToLight]) is { Volume: > 0.01f and < 10 } space ? space : null;

    /// <summary>The same from chromaticities, adapted to D50 by the Bradford transform (ICC.1, annex E).</summary>
    public static ColorSpace? Of(Vector2 red, Vector2 green, Vector2 blue, Vector2 white)
    {
        static Vector3 Xyz(Vector2 point) => new(point.X, point.Y, 1 - point.X - point.Y);

        Matrix4x4 primaries = Rows(Xyz(red), Xyz(green), Xyz(blue));
        Matrix4x4 toCones = Rows(new(0.8951f, -0.7502f, 0.0389f), new(0.2664f, 1.7135f, -0.0685f), new(-0.1614f, 0.0367f, 1.0296f));
        Vector3 ownWhite = Xyz(white) / white.Y, d50 = new(0.9642f, 1, 0.8249f);
        Matrix4x4 amounts = Matrix4x4.CreateScale(Vector3.Transform(ownWhite, Inverse(primaries)));
        Matrix4x4 gains = Matrix4x4.CreateScale(Vector3.Transform(d50, toCones) / Vector3.Transform(ownWhite, toCones));
        return Of(amounts * primaries * toCones * gains * Inverse(toCones));
    }

    /// <summary>The space that the numbers of ITU-T H.273 name. The curves of standard video are shown as sRGB's.</summary>
    public static ColorSpace? OfCodePoints(int primaries, int transfer, bool isFullRange)
    {
        ColorSpace? space = !isFullRange ? null : primaries switch
        {
            1 => Srgb,
            5 => Of(new(0.64f, 0.33f), new(0.29f, 0.60f), new(0.15f, 0.06f), D65),
            6 or 7 => Of(new(0.63f, 0.34f), new(0.31f, 0.595f), new(0.155f, 0.07f), D65),
            9 => Of(new(0.708f, 0.292f), new(0.170f, 0.797f), new(0.131f, 0.046f), D65),
            12 => Of(new(0.68f, 0.32f), new(0.265f, 0.69f), new(0.15f, 0.06f), D65),
            _ => null,
        };
        return transfer switch
        {
            1 or 6 or 13 or 14 or 15 => space,
            4 => space?.WithCurve(sample => Math.Pow(sample, 2.2)),
            8 => space?.WithCurve(sample => sample),
            _ => null,
        };
    }

    public static Matrix4x4 Rows(Vector3 first, Vector3 second, Vector3 third) =>
        Matrix4x4.Create(new Vector4(first, 0), new Vector4(second, 0), new Vector4(third, 0), Vector4.UnitW);

    public ColorSpace WithCurve(Func<double, double> curve) => this with { Curves = [curve, curve, curve] };

    /// <summary>The matrix from this space's light to another's.</summary>
    public Matrix4x4 To(ColorSpace other) => ToXyz * Inverse(other.ToXyz);

    public bool HasPrimariesOf(ColorSpace other)
    {
        Matrix4x4 error = To(other) - Matrix4x4.Identity;
        return Enumerable.Range(0, 9).All(i => Math.Abs(error[i / 3, i % 3]) <= PrimaryTolerance);
    }

    public bool HasCurvesOf(ColorSpace other) => Enumerable.Range(0, 3 * 256).All(i =>
        Math.Abs(LightToSrgb(Curves[i % 3](i / 3 / 255.0)) - LightToSrgb(other.Curves[i % 3](i / 3 / 255.0))) <= CurveTolerance);

    /// <summary>All NaN where there is none.</summary>
    private static Matrix4x4 Inverse(Matrix4x4 matrix)
    {
        _ = Matrix4x4.Invert(matrix, out Matrix4x4 inverse);
        return inverse;
    }
}
