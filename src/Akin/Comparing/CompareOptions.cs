using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>How <see cref="PictureComparer"/> compares two pictures. The defaults suit screenshots.</summary>
public sealed record CompareOptions : JobOptions
{
    internal const int MaxRectangles = 10_000_000;

    /// <summary>
    /// The levels out of 255 by which a small area's colour may change, beyond what anti-aliasing explains.
    /// 0 demands equal pixels, at the pictures' full depth.
    /// </summary>
    public double Tolerance { get; init; } = 3;

    /// <summary>Boxes whose pixels count as equal.</summary>
    public IReadOnlyList<Box> Ignore { get; init; } = [];

    /// <summary>A picture that is white where pixels count. The others count as equal.</summary>
    public Picture? Mask { get; init; }

    /// <summary>
    /// The pixels in one degree of the viewer's field, for <see cref="CompareResult.Difference"/>. The default is the CSS
    /// reference pixel. <see cref="PictureComparer.PixelsPerDegree"/> finds it from a distance and a screen.
    /// </summary>
    public double PixelsPerDegree { get; init; } = 47;

    /// <summary>The number of rectangles behind <see cref="CompareResult.Difference"/>.</summary>
    public int Rectangles { get; init; } = 10_000;

    /// <summary>Whether to draw <see cref="CompareResult.Diff"/>.</summary>
    public bool WithDiff { get; init; }

    internal void Validate()
    {
        if (Tolerance is not (>= 0 and <= 255))
        {
            throw new ArgumentException(FormattableString.Invariant($"The tolerance is in levels from 0 to 255, not {Tolerance}."));
        }

        RequirePositive(PixelsPerDegree, "pixels per degree (ppd)");
        if (Rectangles is < 1 or > MaxRectangles)
        {
            throw new ArgumentException($"The number of rectangles must be from 1 to {MaxRectangles}, not {Rectangles}.");
        }

        foreach (Box box in Ignore ?? throw new ArgumentException("The list of boxes to ignore is null. Leave it empty instead."))
        {
            if (box.IsEmpty)
            {
                throw new ArgumentException($"The box {box} to ignore is empty. Give x,y,width,height with a positive width and height.");
            }
        }
    }

    internal static void RequirePositive(double value, string name)
    {
        if (!(value > 0 && double.IsFinite(value)))
        {
            throw new ArgumentException(FormattableString.Invariant($"The {name} must be a positive number, not {value}."));
        }
    }
}
