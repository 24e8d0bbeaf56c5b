using System.Numerics;
using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>Reads ICC profiles (ICC.1, versions 2 and 4) that are curves and a matrix, as those of screens and cameras are.</summary>
internal static class IccProfile
{
    private const int HeaderBytes = 128, TagBytes = 12;

    /// <summary>The space, or null for a profile of inks or of look-up tables alone.</summary>
    public static ColorSpace? Parse(ReadOnlySpan<byte> profile)
    {
        ReadOnlySpan<byte> model = Part(profile, 16, 4);
        if (model.SequenceEqual("GRAY"u8))
        {
            return Part(profile, 20, 4).SequenceEqual("XYZ "u8) ? ColorSpace.Srgb.WithCurve(Curve(Tag(profile, "kTRC"u8))) : null;
        }

        if (!model.SequenceEqual("RGB "u8) || Tag(profile, "rXYZ"u8).IsEmpty)
        {
            return null;
        }

        Matrix4x4 toXyz = ColorSpace.Rows(Xyz(Tag(profile, "rXYZ"u8)), Xyz(Tag(profile, "gXYZ"u8)), Xyz(Tag(profile, "bXYZ"u8)));
        return ColorSpace.Of(toXyz) is { } space
            ? space with { Curves = [Curve(Tag(profile, "rTRC"u8)), Curve(Tag(profile, "gTRC"u8)), Curve(Tag(profile, "bTRC"u8))] }
            : null;
    }

    private static ReadOnlySpan<byte> Tag(ReadOnlySpan<byte> profile, ReadOnlySpan<byte> name)
    {
        ReadOnlySpan<byte> tags = Part(profile, HeaderBytes + 4, TagBytes * Number(profile, HeaderBytes, 4, bigEndian: true));
        for (; !tags.IsEmpty; tags = tags[TagBytes..])
        {
            if (tags.StartsWith(name))
            {
                return Part(profile, Number(tags, 4, 4, bigEndian: true), Number(tags, 8, 4, bigEndian: true));
            }
        }

        return [];
    }

    private static float Fixed(ReadOnlySpan<byte> tag, int at) => (int)Number(tag, at, 4, bigEndian: true) / 65536f;

    private static Vector3 Xyz(ReadOnlySpan<byte> tag) => new(Fixed(tag, 8), Fixed(tag, 12), Fixed(tag, 16));

    private static Func<double, double> Curve(ReadOnlySpan<byte> tag)
    {
        Func<double, double> curve = Part(tag, 0, 4).SequenceEqual("para"u8) ? Parametric(tag) : Sampled(tag);

        // A flat curve would make every picture the same.
        return curve(0) is > -0.1 and < 0.25 && curve(1) is > 0.5 and < 1.5 && double.IsFinite(curve(0.5))
            ? curve
            : throw new InvalidDataException("The profile's curve does not run from black to white.");
    }

    /// <summary>No point means a straight line, and one point an exponent.</summary>
    private static Func<double, double> Sampled(ReadOnlySpan<byte> tag)
    {
        byte[] points = Part(tag, 12, 2 * Number(tag, 8, 4, bigEndian: true)).ToArray();
        int last = (points.Length / 2) - 1;
        double Point(int i) => Number(points, 2L * Math.Min(i, last), 2, bigEndian: true);
        return last switch
        {
            < 0 => x => x,
            0 => x => Math.Pow(x, Point(0) / 256),
            _ => x => double.Lerp(Point((int)(x * last)), Point((int)(x * last) + 1), x * last % 1) / ushort.MaxValue,
        };
    }

    /// <summary>Each of the five kinds is a case of (a x + b)^g + e from d on, and c x + f below it.</summary>
    private static Func<double, double> Parametric(ReadOnlySpan<byte> tag)
    {
        long kind = Number(tag, 8, 2, bigEndian: true);
        var p = new double[7];
        for (int i = 0; i < kind switch { 0 => 1, 1 => 3, 2 => 4, 3 => 5, _ => 7 }; i++)
        {
            p[i] = Fixed(tag, 12 + (4 * i));
        }

        (double g, double a, double b, double c, double d, double e, double f) = kind switch
        {
            0 => (p[0], 1, 0, 0, 0, 0, 0),
            1 or 2 => (p[0], p[1], p[2], 0, 0, p[3], 0),
            _ => (p[0], p[1], p[2], p[3], p[4], p[5], p[6]),
        };
        return x => x >= d ? Math.Pow(Math.Max(0, (a * x) + b), g) + e : (c * x) + f;
    }
}
