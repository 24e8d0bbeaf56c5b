using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>How the whole picture moved from one frame to the next: a turn and a zoom about its centre, and then a shift.</summary>
public readonly record struct CameraMotion
{
    private readonly double centerX, centerY;

    internal CameraMotion(in GlobalMotion similarity, int width, int height)
    {
        (centerX, centerY) = (width / 2.0, height / 2.0);
        (double x, double y) = similarity.Map(centerX - 0.5, centerY - 0.5);
        (Dx, Dy) = (x + 0.5 - centerX, y + 0.5 - centerY);
        (Angle, Scale) = (double.RadiansToDegrees(Math.Atan2(similarity.XY, similarity.XX)), double.Hypot(similarity.XX, similarity.XY));
    }

    /// <summary>The pixels that the centre moved to the right.</summary>
    public double Dx { get; }

    /// <summary>The pixels that the centre moved down.</summary>
    public double Dy { get; }

    /// <summary>The degrees that the picture turned, counter-clockwise as seen.</summary>
    public double Angle { get; }

    /// <summary>Size in the second frame over size in the first.</summary>
    public double Scale { get; }

    /// <summary>
    /// Finds the camera's motion alone. It is null where features all over the picture share no motion, as for flat frames or a cut.
    /// Of the options, only the threads count.
    /// </summary>
    /// <exception cref="ArgumentException">The frames differ in size or hold NaN.</exception>
    public static CameraMotion? Estimate(
        Picture first, Picture second, MotionOptions? options = null, CancellationToken cancellationToken = default) =>
        BlockMotion.FindCamera(first, second, Work.Of(options ?? new MotionOptions(), cancellationToken)).Camera;

    /// <summary>Where a point of the first frame lies in the second. Both are measured from the top left corner.</summary>
    public (double X, double Y) Map(double x, double y) =>
        new Placement(centerX + Dx, centerY + Dy, Scale, Angle).Map(x - centerX, y - centerY);

    /// <summary>The shift, the turn and the zoom.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"moved by {Dx:0.##;-0.##;0}, {Dy:0.##;-0.##;0}, turned by {Angle:0.##;-0.##;0} degrees, scaled by {Scale:0.####}");
}
