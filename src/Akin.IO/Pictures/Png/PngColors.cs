using System.Numerics;
using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>What the chunks of a PNG say about its colours, in the order of precedence that the standard gives them.</summary>
internal static class PngColors
{
    private const int LargestProfile = 1 << 24, Unspecified = 2;

    /// <summary>The profile, or null for sRGB.</summary>
    public static ColorProfile? ProfileOf(PngChunks png)
    {
        if (png["cICP"] is [not Unspecified, not Unspecified, _, _] codePoints)
        {
            return new ColorProfile(codePoints, () => ColorSpace.OfCodePoints(codePoints[0], codePoints[1], codePoints[3] == 1));
        }

        if (png["iCCP"] is { } packed)
        {
            // The name before the data is free text.
            byte[] data = packed[Math.Min(packed.Length, Array.IndexOf(packed, default) + 2)..];
            return new ColorProfile(data, () => IccProfile.Parse(Unpack(data)));
        }

        if (png["sRGB"] is not null)
        {
            return null;
        }

        // Writers mean sRGB's curve by a gamma of 1 / 2.2.
        double inverse = png["gAMA"] is { Length: 4 } stored ? Fraction(stored, 0) : 0;
        double? gamma = inverse is 0 or (> 0.44 and < 0.465) ? null : 1 / inverse;
        byte[] chromaticities = png["cHRM"] is { Length: 32 } points ? points : [];
        return gamma is null && chromaticities.Length == 0
            ? null
            : new ColorProfile((byte[])[.. chromaticities, .. png["gAMA"] ?? []], () => SpaceOf(chromaticities, gamma));
    }

    /// <summary>A gamma under sRGB's own primaries is too often a stray tag to be applied, as on 16-bit data.</summary>
    private static ColorSpace? SpaceOf(byte[] chromaticities, double? gamma)
    {
        Vector2 Point(int n) => new(Fraction(chromaticities, 2 * n), Fraction(chromaticities, (2 * n) + 1));

        ColorSpace? space = chromaticities.Length == 0 ? ColorSpace.Srgb : ColorSpace.Of(Point(1), Point(2), Point(3), Point(0));
        return gamma is not { } exponent ? space
            : space is null || space.HasPrimariesOf(ColorSpace.Srgb) ? null
            : space.WithCurve(value => Math.Pow(value, exponent));
    }

    private static float Fraction(byte[] chunk, int index) => Number(chunk, 4 * index, 4, bigEndian: true) / 100_000f;

    private static byte[] Unpack(byte[] data)
    {
        const int PieceBytes = 1 << 14;
        using MemoryStream source = new(data), profile = new();
        using var inflater = new Inflater(source.Read, isWrapped: true, PieceBytes);
        for (ReadOnlySpan<byte> piece; profile.Length < LargestProfile && !(piece = inflater.Take(PieceBytes)).IsEmpty;)
        {
            profile.Write(piece);
        }

        return profile.ToArray();
    }
}
