using System.CommandLine;
using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;

namespace Akin.Cli;

internal static class MergeCommand
{
    public static Command Create()
    {
        var command = new JobCommand(
            "merge",
            "Joins the shares of akin stereo --tile into the bytes of a single run.",
            "akin merge shares/*.share -o disparity.pfm");
        Flag<string[]> paths = command.Inputs("SHARE", "Every share of the job, in any order.");
        Flag<string?> output =
            command.Output("-o", "Writes the disparities: .pfm, .npy, .tif or KITTI .png.", FieldFile.DisparityExtensions);
        var outputs = new StereoOutputs(command);
        Flag<string?> left = command.InputFlag("--left", "The left picture, which colours the --cloud.");
        command.Then(() =>
        {
            if (outputs.Cloud.IsGiven != left.IsGiven)
            {
                throw new ArgumentException("--cloud and --left go together: the left picture colours the points.");
            }
        });
        return command.Runs(run =>
        {
            (string Name, StereoShare Share)[] shares = Array.ConvertAll(paths.Value, path => (path, ShareFile.Read(path)));
            StereoMaps maps = run.Compute(() => StereoShares.Merge(shares));
            if (outputs.Reasons.IsGiven && maps.Reasons is null)
            {
                throw new ArgumentException("The shares are --raw, so they have no --reasons. Leave that out.");
            }

            StereoCalibration? calibration = outputs.Calibration(maps.Disparity);
            Picture? colors = left.Value is { } picture ? run.ReadPicture(picture) : null;
            if (output.Value is { } path)
            {
                FieldFile.WriteDisparity(path, maps.Disparity);
            }

            outputs.Write(maps, colors, calibration);
            run.Report(
                json =>
                {
                    json.WriteNumber("shares", shares.Length);
                    json.WriteNumber("width", maps.Disparity.Width);
                    json.WriteNumber("height", maps.Disparity.Height);
                    json.Number("trusted", StereoOutputs.Trusted(maps), 2);
                },
                text => text.WriteLine($"Joined {shares.Length} of {shares.Length} shares into a map of {maps.Disparity.SizeText}."));
            return ExitCode.Yes;
        });
    }
}
