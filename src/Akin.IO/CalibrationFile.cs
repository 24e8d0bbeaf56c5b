using Akin.Imaging;
using Akin.Stereo;

namespace Akin.IO;

/// <summary>
/// Reads stereo calibrations: Middlebury's and KITTI's text, OpenCV's FileStorage as YAML, XML or JSON, ROS's <c>camera_info</c>,
/// and Kalibr's chain of cameras.
/// </summary>
public static class CalibrationFile
{
    /// <summary>Reads the cameras of a pair that is rectified already. Of KITTI's cameras, it takes the grey pair.</summary>
    /// <exception cref="InvalidDataException">A key is missing or has a wrong value, or the file leaves the rectifying open.</exception>
    public static StereoCalibration Read(string path) => InputFile.Read(path, Parse);

    /// <summary>Reads a rig, which rectifies the cameras' pictures where they need it.</summary>
    /// <param name="view">A picture from the left camera. It must have the size that the file gives, and chooses among KITTI's.</param>
    /// <param name="paths">One file or two: OpenCV's intrinsics and extrinsics, or ROS's two cameras, in any order.</param>
    /// <exception cref="InvalidDataException">A key is missing or has a wrong value.</exception>
    /// <exception cref="ArgumentException">The calibration is for pictures of another size.</exception>
    public static StereoRig ReadRig(Picture view, params string[] paths)
    {
        ArgumentNullException.ThrowIfNull(view);
        return ReadRig(view, view.IsColor, isRectified: false, paths);
    }

    /// <summary>For pictures that are rectified, OpenCV's projections need no lenses beside them.</summary>
    internal static StereoRig ReadRig(Picture view, bool isColor, bool isRectified, string[] paths)
    {
        ArgumentNullException.ThrowIfNull(paths);
        if (paths.Length is not (1 or 2))
        {
            throw new ArgumentException($"A calibration is one file or two, not {paths.Length}.");
        }

        Entry[] files = Array.ConvertAll(paths, path => InputFile.Read(path, CalibrationSyntax.Parse));
        string names = string.Join(" with ", paths.Select(path => $"'{path}'"));
        try
        {
            StereoRig rig = RigReader.Read(files, new ViewFacts(view.Width, view.Height, isColor), isRectified);
            rig.Calibration.RequireSize(view, names);
            return isRectified ? new StereoRig(rig.Calibration) : rig;
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"Cannot read {names}. {error.Message}", error);
        }
    }

    internal static StereoCalibration Parse(Stream stream) =>
        RigReader.Read([CalibrationSyntax.Parse(stream)], default, isRectified: true).Calibration;
}
