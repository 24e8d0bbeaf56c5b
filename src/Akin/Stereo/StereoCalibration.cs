using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>The cameras of a rectified pair, which turn disparities into distances.</summary>
public sealed record StereoCalibration
{
    /// <summary>Cameras with this focal length in pixels, this far apart. Depths take the baseline's unit.</summary>
    /// <exception cref="ArgumentException">A value is not a positive number.</exception>
    public StereoCalibration(double focalLength, double baseline) =>
        (FocalLength, Baseline) = (Positive(focalLength, "focal length"), Positive(baseline, "baseline"));

    /// <summary>The focal length, in pixels.</summary>
    public double FocalLength { get; }

    /// <summary>The focal length along the columns, where pixels are not square; or null for <see cref="FocalLength"/>.</summary>
    public double? VerticalFocalLength { get; init => field = value is { } given ? Positive(given, "vertical focal length") : null; }

    /// <summary>The distance between the cameras.</summary>
    public double Baseline { get; }

    /// <summary>The column of the left camera's principal point, where the first pixel's centre is 0; or null for the middle.</summary>
    public double? CenterX { get; init => field = Finite(value, "principal point's column"); }

    /// <summary>The row of the principal point, or null for the middle.</summary>
    public double? CenterY { get; init => field = Finite(value, "principal point's row"); }

    /// <summary>The column of the right camera's principal point less the left's, which Middlebury calls <c>doffs</c>.</summary>
    public double DisparityOffset { get; init => field = Finite(value, "disparity offset")!.Value; }

    /// <summary>The depth beyond which depths and points count as unknown, or null for no limit.</summary>
    public double? MaxDepth { get; init => field = value is { } given ? Positive(given, "greatest depth") : null; }

    /// <summary>The width of the pictures that the values hold for, if it is known.</summary>
    public int? Width { get; init; }

    /// <summary>The height of the pictures that the values hold for, if it is known.</summary>
    public int? Height { get; init; }

    /// <summary>
    /// Each pixel's distance along the optical axis: baseline x focal length / (disparity + offset). It is NaN where the disparity is,
    /// and beyond <see cref="MaxDepth"/> or infinity.
    /// </summary>
    /// <exception cref="ArgumentException">The map is not a grey float picture, or not of the calibration's size.</exception>
    public Picture Depth(Picture disparity)
    {
        RequireMap(disparity);
        RequireSize(disparity, "The calibration");
        var depth = Picture.AllocateMap(disparity.Width, disparity.Height);
        (double product, double offset, double most) = (Baseline * FocalLength, DisparityOffset, MaxDepth ?? float.MaxValue);
        Work.AllCores.Rows(depth.Width, depth.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                ReadOnlySpan<float> values = disparity.Row<float>(y);
                Span<float> row = depth.WritableRow<float>(y);
                for (int x = 0; x < row.Length; x++)
                {
                    float z = (float)(product / (values[x] + offset));
                    row[x] = z > 0 && z <= most && float.IsFinite(z) ? z : float.NaN;
                }
            }
        });
        return depth;
    }

    /// <summary>The calibration of two ideal cameras that differ only in their principal points' columns.</summary>
    internal static StereoCalibration Of(CameraModel left, CameraModel right, double baseline) => new(left.FocalX, baseline)
    {
        VerticalFocalLength = left.FocalY == left.FocalX ? null : left.FocalY,
        CenterX = left.CenterX,
        CenterY = left.CenterY,
        DisparityOffset = right.CenterX - left.CenterX,
    };

    internal static void RequireMap(Picture map)
    {
        ArgumentNullException.ThrowIfNull(map);
        if (map is not { Layout: PixelLayout.Gray, SampleType: SampleType.Float32 })
        {
            throw new ArgumentException("A map of disparities or depths must be a grey picture with float samples.");
        }
    }

    /// <summary>Refuses pictures of another size. The name starts the message.</summary>
    internal void RequireSize(Picture picture, string name)
    {
        (int width, int height) = (Width ?? picture.Width, Height ?? picture.Height);
        if (width != picture.Width || height != picture.Height)
        {
            throw new ArgumentException(
                $"{name} is for a width and height of {width} x {height}, but the pictures are {picture.SizeText}. "
                + "Use one made for that size.");
        }
    }

    private static double? Finite(double? value, string name) => double.IsFinite(value ?? 0)
        ? value
        : throw new ArgumentException(FormattableString.Invariant($"The {name} must be a finite number, not {value}."));

    private static double Positive(double value, string name) => value is > 0 and < double.PositiveInfinity
        ? value
        : throw new ArgumentException(FormattableString.Invariant($"The {name} must be a positive number, not {value}."));
}
