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

    /// <summary>The distance between the cameras.</summary>
    public double Baseline { get; }

    /// <summary>The column of the left camera's principal point, where the first pixel's centre is 0; or null for the middle.</summary>
    public double? CenterX { get; init; }

    /// <summary>The row of the principal point, or null for the middle.</summary>
    public double? CenterY { get; init; }

    /// <summary>The column of the right camera's principal point less the left's, which Middlebury calls <c>doffs</c>.</summary>
    public double DisparityOffset { get; init; }

    /// <summary>The width of the pictures that the values hold for, if it is known.</summary>
    public int? Width { get; init; }

    /// <summary>The height of the pictures that the values hold for, if it is known.</summary>
    public int? Height { get; init; }

    /// <summary>
    /// Each pixel's distance along the optical axis: baseline x focal length / (disparity + offset). It is NaN where the disparity is,
    /// and at or beyond infinity.
    /// </summary>
    /// <exception cref="ArgumentException">The map is not a grey float picture, or not of the calibration's size.</exception>
    public Picture Depth(Picture disparity)
    {
        ArgumentNullException.ThrowIfNull(disparity);
        if (disparity is not { Layout: PixelLayout.Gray, SampleType: SampleType.Float32 })
        {
            throw new ArgumentException("A disparity map must be a grey picture with float samples.");
        }

        RequireSize(disparity, "The calibration");
        var depth = Picture.AllocateMap(disparity.Width, disparity.Height);
        (double product, double offset) = (Baseline * FocalLength, DisparityOffset);
        Work.AllCores.Rows(depth.Width, depth.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                ReadOnlySpan<float> values = disparity.Row<float>(y);
                Span<float> row = depth.WritableRow<float>(y);
                for (int x = 0; x < row.Length; x++)
                {
                    float z = (float)(product / (values[x] + offset));
                    row[x] = z is > 0 and < float.PositiveInfinity ? z : float.NaN;
                }
            }
        });
        return depth;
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

    private static double Positive(double value, string name) => value is > 0 and < double.PositiveInfinity
        ? value
        : throw new ArgumentException(FormattableString.Invariant($"The {name} must be a positive number, not {value}."));
}
