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
        Flag<StereoLayout?> layout = command.Choice<StereoLayout>("--layout", "How the --left picture holds both views, if it does.");
        command.Then(() =>
        {
            if (layout.IsGiven && !left.IsGiven)
            {
                throw new ArgumentException("--layout describes the --left picture. Add that, or leave it out.");
            }

            if (outputs.Cloud.IsGiven != left.IsGiven)
            {
                throw new ArgumentException("--cloud and --left go together: the left picture colours the points.");
            }
        });
        return command.Runs(run =>
        {
            StereoShare[] shares = Array.ConvertAll(paths.Value, ShareFile.Read);
            StereoResult maps = run.Compute(() => StereoMatcher.Merge(shares));
            if (outputs.Reasons.IsGiven && maps.Reasons is null)
            {
                throw new ArgumentException("The shares are --raw, so they have no --reasons. Leave that out.");
            }

            Array.ForEach([.. maps.Warnings], Terminal.Warn);
            StereoRig? rig = outputs.Rig(maps.Disparity, shares[0].Job.IsColor);
            Picture? colors = left.Value is { } picture ? run.ReadPicture(picture) : null;
            colors = layout.Value is { } halves ? StereoFrame.Split(colors!, halves).Left : colors;
            colors?.RequireSameSize("--left picture", maps.Disparity, "map");
            outputs.WriteDisparity(output, maps.Disparity, rangeIsGiven: false);
            outputs.Write(maps, colors is null ? null : rig!.RectifyView(colors, side: 0, run.Work), rig);
            run.Report(
                json =>
                {
                    json.WriteNumber("shares", shares.Length);
                    json.WriteNumber("width", maps.Disparity.Width);
                    json.WriteNumber("height", maps.Disparity.Height);
                    json.Number("trusted", 100 * maps.TrustedShare, 2);
                },
                text => text.WriteLine($"Joined {shares.Length} of {shares.Length} shares into a map of {maps.Disparity.SizeText}."));
            return ExitCode.Yes;
        });
    }
}
