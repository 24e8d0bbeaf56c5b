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
    /// The most <see cref="CompareResult.ChangedPixels"/> that pass. With neither this nor <see cref="MaxShare"/> none do, and with
    /// both the stricter holds.
    /// </summary>
    public long? MaxPixels { get; init; }

    /// <summary>The greatest share of the picture, from 0 to 1, that <see cref="CompareResult.ChangedPixels"/> may be.</summary>
    public double? MaxShare { get; init; }

    /// <summary>
    /// Whether to pass the same content as another system or graphics library draws it: with other hinting, smoothing and stroke
    /// weight, text that drifts along its line, dithering and JPEG. Another digit or colour still fails. Text that only fades may pass.
    /// </summary>
    public bool AnyRenderer { get; init; }

    /// <summary>Whether to pass a text cursor that only one picture shows, or that each shows in another place.</summary>
    public bool IgnoreCaret { get; init; }

    /// <summary>The rows, and the columns, that one picture may have more than the other. What they hold is not judged.</summary>
    public int SizeSlack { get; init; }

    /// <summary>
    /// The pixels in one degree of the viewer's field, for <see cref="CompareResult.Difference"/>. The default is the CSS
    /// reference pixel. <see cref="PictureComparer.PixelsPerDegree"/> finds it from a distance and a screen.
    /// </summary>
    public double PixelsPerDegree { get; init; } = 47;

    /// <summary>The number of rectangles behind <see cref="CompareResult.Difference"/>.</summary>
    public int Rectangles { get; init; } = 10_000;

    /// <summary>Whether to draw <see cref="CompareResult.Diff"/>.</summary>
    public bool WithDiff { get; init; }

    /// <summary>
    /// Whether the result says when <see cref="AnyRenderer"/> would pass. That takes time, so null means only for files, beside whose
    /// decoding it is small.
    /// </summary>
    internal bool? WithAdvice { get; init; }

    internal VerdictRule Rule => new(Tolerance, AnyRenderer);

    internal void Validate()
    {
        if (Tolerance is not (>= 0 and <= 255))
        {
            throw new ArgumentException(FormattableString.Invariant($"The tolerance is in levels from 0 to 255, not {Tolerance}."));
        }

        if (AnyRenderer && Tolerance == 0)
        {
            throw new ArgumentException("A tolerance of 0 demands equal pixels, which another renderer never gives. Leave out one of them.");
        }

        if (MaxPixels < 0)
        {
            throw new ArgumentException($"The most pixels that may change (max-pixels) must be 0 or more, not {MaxPixels}.");
        }

        if (MaxShare is not (null or (>= 0 and <= 1)))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The share of pixels that may change (max-share) is from 0 to 1, not {MaxShare}. One percent is 0.01."));
        }

        if (SizeSlack < 0)
        {
            throw new ArgumentException($"The rows or columns by which sizes may differ (size-slack) must be 0 or more, not {SizeSlack}.");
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

    internal bool AllowsChanges(long changed, long pixels) =>
        changed == 0 || ((MaxPixels, MaxShare) is not (null, null) && !(changed > MaxPixels) && !((double)changed / pixels > MaxShare));

    internal bool AllowsSizes(Box expected, Box actual) =>
        Math.Abs(expected.Width - actual.Width) <= SizeSlack && Math.Abs(expected.Height - actual.Height) <= SizeSlack;

    internal static void RequirePositive(double value, string name)
    {
        if (!(value > 0 && double.IsFinite(value)))
        {
            throw new ArgumentException(FormattableString.Invariant($"The {name} must be a positive number, not {value}."));
        }
    }
}
