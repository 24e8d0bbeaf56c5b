using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Two calibrated cameras, prepared to rectify their pictures. It works out its maps once, and keeps them: 16 bytes a pixel.
/// It needs no disposing, and many threads may use it at once.
/// </summary>
public sealed class StereoRig
{
    private readonly RectifiedView[] views = [];
    private readonly Lock mapping = new();
    private ShiftMap[]? maps;

    /// <summary>A rig as OpenCV's <c>stereoCalibrate</c> gives it: a point's right coordinates are rotation left + translation.</summary>
    /// <param name="left">The left camera.</param>
    /// <param name="right">The right camera.</param>
    /// <param name="rotation">Nine numbers row by row, or a rotation vector of three.</param>
    /// <param name="translation">Three numbers, the first of them negative. Depths take their unit.</param>
    /// <exception cref="ArgumentException">The rotation is none, or the right camera is not to the right of the left.</exception>
    public StereoRig(CameraModel left, CameraModel right, ReadOnlySpan<double> rotation, ReadOnlySpan<double> translation)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (translation is not [var x, var y, var z] || !CameraModel.AreFinite(translation))
        {
            throw new ArgumentException("The translation must be 3 finite numbers.");
        }

        (RectifiedView first, RectifiedView second) =
            RectifiedView.OfPair(left, right, Matrix3.Rotation(rotation, "The rotation"), (x, y, z));
        views = [first, second];
        Calibration = StereoCalibration.Of(first.Ideal, second.Ideal, Matrix3.Length((x, y, z)));
    }

    /// <summary>Without views, the pictures are rectified already.</summary>
    internal StereoRig(StereoCalibration calibration, params RectifiedView[] views) => (Calibration, this.views) = (calibration, views);

    /// <summary>The cameras of the rectified views, which turn their disparities into distances.</summary>
    public StereoCalibration Calibration { get; }

    /// <summary>Whether the cameras' own pictures are rectified already, so that <see cref="Rectify"/> returns them as they are.</summary>
    public bool IsRectified => Array.TrueForAll(views, view => view.ChangesNothing);

    /// <summary>The mean principal point of the cameras' own pictures, or NaN.</summary>
    internal (double X, double Y) MeanCenter => views is [var left, var right]
        ? ((left.Camera.CenterX + right.Camera.CenterX) / 2, (left.Camera.CenterY + right.Camera.CenterY) / 2)
        : ((Calibration.CenterX ?? double.NaN) + (Calibration.DisparityOffset / 2), Calibration.CenterY ?? double.NaN);

    /// <summary>
    /// The pair without distortion and with its rows in line, as grey or RGB pictures of the same size and depth.
    /// What a camera did not see is black. Of the options, only the threads count.
    /// </summary>
    /// <exception cref="ArgumentException">The pictures differ in size from each other or from the calibration, or hold NaN.</exception>
    public (Picture Left, Picture Right) Rectify(
        Picture left, Picture right, StereoOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        left.RequireSameSize("left picture", right, "right");
        Work work = Work.Of(options ?? new StereoOptions(), cancellationToken);
        return (RectifyView(left, 0, work), RectifyView(right, 1, work));
    }

    /// <summary>The cameras, for people.</summary>
    public override string ToString() => $"A rig that {(IsRectified ? "is rectified" : "rectifies to")}: {Calibration}";

    internal StereoRig WithSize(int? width, int? height) => new(Calibration with { Width = width, Height = height }, views);

    /// <summary>One view: 0 is the left.</summary>
    internal Picture RectifyView(Picture picture, int side, Work work)
    {
        Calibration.RequireSize(picture, "The calibration");
        if (IsRectified)
        {
            return picture;
        }

        picture.RequireFinite(side == 0 ? "left picture" : "right picture");
        ShiftMap map;
        lock (mapping)
        {
            if (maps is null || (maps[0].Dx.Width, maps[0].Dx.Height) != (picture.Width, picture.Height))
            {
                maps = Array.ConvertAll(views, view => view.Map(picture.Width, picture.Height, work));
            }

            map = maps[side];
        }

        return Remap.Apply(picture, map, work);
    }
}
