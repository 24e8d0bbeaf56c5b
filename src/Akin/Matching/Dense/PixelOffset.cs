using Akin.Imaging;

namespace Akin.Matching;

/// <summary>A step of whole pixels from the first picture to the second.</summary>
/// <param name="Dx">The pixels to the right.</param>
/// <param name="Dy">The pixels down.</param>
public readonly record struct PixelOffset(int Dx, int Dy)
{
    /// <summary>The greatest radius whose square of offsets one search can hold.</summary>
    internal const int MaxRadius = 127;

    /// <summary>All offsets of at most a radius along each axis, shortest first, so that a flat area does not move.</summary>
    /// <exception cref="ArgumentException">The radius is not from 0 to 127.</exception>
    public static IReadOnlyList<PixelOffset> Within(int radius) => radius is >= 0 and <= MaxRadius
        ? Within(radius, radius)
        : throw new ArgumentException(
            FormattableString.Invariant($"The radius of block matching must be from 0 to {MaxRadius}, not {radius}."));

    internal static PixelOffset[] Within(int radiusX, int radiusY) =>
    [
        .. from dy in Enumerable.Range(-radiusY, (2 * radiusY) + 1)
           from dx in Enumerable.Range(-radiusX, (2 * radiusX) + 1)
           orderby (dx * dx) + (dy * dy)
           select new PixelOffset(dx, dy),
    ];

    internal static Box BoxAround(IEnumerable<PixelOffset> offsets) =>
        offsets.Select(offset => new Box(offset.Dx, offset.Dy, 1, 1)).Aggregate((a, b) => a.Union(b));

    /// <summary>1 or -1 if the offsets step along the row one pixel at a time, as disparities do, and else 0.</summary>
    internal static int StepAlongRow(PixelOffset[] offsets)
    {
        int step = offsets[^1].Dx < offsets[0].Dx ? -1 : 1;
        return offsets.Index().All(each => each.Item == new PixelOffset(offsets[0].Dx + (each.Index * step), 0)) ? step : 0;
    }
}
