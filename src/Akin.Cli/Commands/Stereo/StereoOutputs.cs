using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;

namespace Akin.Cli;

/// <summary>The files that <c>stereo</c> and <c>merge</c> both make from a disparity map, and the calibration that some need.</summary>
internal sealed class StereoOutputs
{
    private readonly Flag<double?> focal, baseline, maxDepth;
    private readonly Flag<bool> key, alreadyRectified;
    private readonly HashSet<string> warned = [];
    private DisparityRange? videoColors;

    public StereoOutputs(JobCommand command)
    {
        Draw = command.Draw("Draws the disparities in colour: near is bright, holes are black.");
        key = command.Switch("--key", "Adds a key to the colours below the drawing.");
        Reasons = command.Output(
            "--reasons", "Writes why each pixel is not trusted: 0 trusted, 1 occluded, 2 ambiguous, 3 textureless, 4 outside.", ".png");
        Calib = command.InputFlags(
            "--calib", "The cameras, from OpenCV, ROS, Kalibr, KITTI or Middlebury, in one file or two. A raw pair is rectified.");
        alreadyRectified = command.Switch("--already-rectified", "Says that the pictures were rectified with the --calib before.");
        focal = command.Number("--focal", "PIXELS", "The focal length, instead of --calib.");
        baseline = command.Number("--baseline", "LENGTH", "The distance between the cameras, in the unit that depths should have.");
        Depth = command.Output(
            "--depth", "Writes each pixel's depth: .pfm, .npy, .tif, or a 16-bit .png of whole units.", FieldFile.DisparityExtensions);
        maxDepth = command.Number("--max-depth", "Z", "Leaves depths and points beyond Z unknown.");
        Cloud = command.Output("--cloud", "Writes coloured points as a binary .ply.", ".ply");
        command.Then(CheckFlags);
    }

    public Flag<string[]> Calib { get; }

    public Flag<string?> Draw { get; }

    public Flag<string?> Reasons { get; }

    public Flag<string?> Depth { get; }

    public Flag<string?> Cloud { get; }

    /// <summary>The frame of a video whose files are being written.</summary>
    public long? Frame { get; set; }

    /// <summary>The cameras, if any were given, held against the size of the pictures.</summary>
    public StereoRig? Rig(Picture view, bool isColor) =>
        Calib.IsGiven ? CalibrationFile.ReadRig(view, isColor, alreadyRectified.Value, Calib.Value)
        : focal.Value is { } length ? new StereoRig(new StereoCalibration(length, baseline.Value!.Value))
        : null;

    /// <summary>Writes the file of a flag, if it was given.</summary>
    public void Write(Flag<string?> flag, Action<string> write)
    {
        if (flag.Value is { } path)
        {
            write(Frame is { } frame ? FramePattern.Fill(path, frame) : path);
        }
    }

    /// <summary>Where the user did not ask for negative disparities, a file that cannot hold them is still written.</summary>
    public void WriteDisparity(Flag<string?> flag, Picture? map, bool rangeIsGiven) => Write(flag, path =>
    {
        if (rangeIsGiven)
        {
            FieldFile.WriteDisparity(path, map!);
        }
        else if (StereoFile.WriteDisparity(path, map!) is > 0 and var lost)
        {
            WarnOnce(flag, $"A KITTI PNG holds no negative disparity, so {lost} pixels are unknown in '{path}'. A .pfm keeps them.");
        }
    });

    /// <summary>The left picture is the rectified one.</summary>
    public void Write(StereoResult result, Picture? left, StereoRig? rig)
    {
        StereoCalibration? cameras = rig is null ? null : rig.Calibration with { MaxDepth = maxDepth.Value };
        videoColors ??= Frame is null ? null : result.Range;
        Write(Draw, path => PictureFile.Write(path, DisparityDrawing.Draw(result.Disparity, key.Value, videoColors)));
        Write(Reasons, path => PictureFile.Write(path, result.Reasons!));
        Write(Depth, path =>
        {
            StereoFile.WriteDepth(path, cameras!.Depth(result.Disparity));
            if (FilePaths.Extension(path) == ".png" && cameras.Baseline < 2)
            {
                WarnOnce(Depth, $"The calibration seems to be in metres, and '{path}' holds whole ones. A .pfm or .tif keeps fractions.");
            }
        });
        Write(Cloud, path => PointCloudFile.Write(path, result.Disparity, left!, cameras!));
    }

    private void WarnOnce(Flag<string?> flag, string warning)
    {
        if (warned.Add(flag.Name))
        {
            Terminal.Warn(warning);
        }
    }

    private void CheckFlags()
    {
        string? fault = Calib.Value.Length > 2 ? "--calib takes one file or two."
            : Calib.IsGiven && (focal.IsGiven || baseline.IsGiven)
                ? "--calib already gives the focal length and the baseline. Leave out --focal and --baseline."
            : focal.IsGiven != baseline.IsGiven ? "--focal and --baseline go together, as in --focal 700 --baseline 120."
            : (Depth.IsGiven || Cloud.IsGiven) && !Calib.IsGiven && !focal.IsGiven
                ? $"{(Depth.IsGiven ? Depth : Cloud).Name} needs the cameras: add --calib, or --focal and --baseline."
            : maxDepth.IsGiven && !Depth.IsGiven && !Cloud.IsGiven ? "--max-depth limits --depth and --cloud. Add one of them."
            : maxDepth.Value <= 0 ? "--max-depth must be a positive number."
            : alreadyRectified.Value && !Calib.IsGiven ? "--already-rectified says how to use a --calib. Add that, or leave it out."
            : key.Value && !Draw.IsGiven ? "--key adds to a drawing. Add --draw."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }
}
