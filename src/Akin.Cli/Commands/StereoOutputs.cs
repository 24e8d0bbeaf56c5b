using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;

namespace Akin.Cli;

/// <summary>The files that <c>stereo</c> and <c>merge</c> both make from a disparity map, and the calibration that some need.</summary>
internal sealed class StereoOutputs
{
    private readonly Flag<string?> calib;
    private readonly Flag<double?> focal, baseline;

    public StereoOutputs(JobCommand command)
    {
        Draw = command.Draw("Draws the disparities in colour: near is bright, holes are black.");
        Reasons = command.Output(
            "--reasons", "Writes why each pixel is not trusted: 0 trusted, 1 occluded, 2 ambiguous, 3 textureless, 4 outside.", ".png");
        calib = command.InputFlag("--calib", "The cameras, as a Middlebury calib.txt.");
        focal = command.Number("--focal", "PIXELS", "The focal length, instead of --calib.");
        baseline = command.Number("--baseline", "LENGTH", "The distance between the cameras, in the unit that depths should have.");
        Depth = command.Output("--depth", "Writes each pixel's depth: .pfm, .npy or .tif.", PictureFile.FloatExtensions);
        Cloud = command.Output("--cloud", "Writes coloured points as a binary .ply.", ".ply");
        command.Then(CheckCameraFlags);
    }

    public Flag<string?> Draw { get; }

    public Flag<string?> Reasons { get; }

    public Flag<string?> Depth { get; }

    public Flag<string?> Cloud { get; }

    /// <summary>The cameras, if any were given, held against the size of the pictures.</summary>
    public StereoCalibration? Calibration(Picture picture)
    {
        if (calib.Value is not { } path)
        {
            return focal.Value is { } length ? new StereoCalibration(length, baseline.Value!.Value) : null;
        }

        StereoCalibration calibration = CalibrationFile.Read(path);
        calibration.RequireSize(picture, $"'{path}'");
        return calibration;
    }

    public void Write(StereoMaps maps, Picture? left, StereoCalibration? calibration)
    {
        if (Draw.Value is { } drawing)
        {
            (float low, float high) = BulkOf(maps.Disparity);
            PictureFile.Write(drawing, ColorMap.Draw(maps.Disparity, low, high).Picture);
        }

        if (Reasons.Value is { } reasons)
        {
            PictureFile.Write(reasons, maps.Reasons!);
        }

        if (Depth.Value is { } depth)
        {
            FieldFile.WriteDisparity(depth, calibration!.Depth(maps.Disparity));
        }

        if (Cloud.Value is { } cloud)
        {
            PointCloudFile.Write(cloud, maps.Disparity, left!, calibration!);
        }
    }

    /// <summary>The percentage of trusted pixels, or null for a raw map.</summary>
    public static double? Trusted(StereoMaps maps) => maps.Reasons is { } reasons
        ? 100.0 * Enumerable.Range(0, reasons.Height).Sum(y => reasons.Row<byte>(y).Count((byte)HoleReason.None)) / reasons.Bounds.Area
        : null;

    /// <summary>The ends of the colours leave out the outer thousandths, so that a few stray pixels do not pale the rest.</summary>
    private static (float Low, float High) BulkOf(Picture map)
    {
        int step = 1 + (int)Math.Sqrt(map.Bounds.Area / 40_000.0);
        var samples = new List<float>();
        for (int y = 0; y < map.Height; y += step)
        {
            ReadOnlySpan<float> row = map.Row<float>(y);
            for (int x = 0; x < row.Length; x += step)
            {
                samples.Add(row[x]);
            }
        }

        samples.RemoveAll(float.IsNaN);
        samples.Sort();
        return samples.Count == 0 ? default : (samples[samples.Count / 1000], samples[^(1 + (samples.Count / 1000))]);
    }

    private void CheckCameraFlags()
    {
        if (calib.IsGiven && (focal.IsGiven || baseline.IsGiven))
        {
            throw new ArgumentException("--calib already gives the focal length and the baseline. Leave out --focal and --baseline.");
        }

        if (focal.IsGiven != baseline.IsGiven)
        {
            throw new ArgumentException("--focal and --baseline go together, as in --focal 700 --baseline 120.");
        }

        if ((Depth.IsGiven || Cloud.IsGiven) && !calib.IsGiven && !focal.IsGiven)
        {
            throw new ArgumentException(
                $"{(Depth.IsGiven ? Depth : Cloud).Name} needs the cameras: add --calib, or --focal and --baseline.");
        }
    }
}
