using System.CommandLine;
using Akin.IO;
using Akin.Sensing;
using Akin.Stereo;

namespace Akin.Cli;

/// <summary>The commands compressed stereo and compressed motion.</summary>
internal static class CompressedMatchCommand
{
    private static readonly (string Name, CompressedEstimator Value)[] Estimators =
    [
        ("linear", CompressedEstimator.Linear), ("paper", CompressedEstimator.Paper),
        ("wavelet", CompressedEstimator.Wavelet), ("tv", CompressedEstimator.TotalVariation),
    ];

    public static Command CreateStereo()
    {
        var command = new JobCommand(
            "stereo",
            "Finds disparities from the measurements of a rectified pair: left (x, y) matches right (x - d, y).",
            "akin compressed stereo left.npz right.npz --range 0:47 -o disparity.pfm --draw disparity.png",
            "akin compressed stereo left.npz right.npz --range 0:47 --estimator paper --block 4 --json");
        var left = command.Input("LEFT", "The measurements of the left picture.");
        var right = command.Input("RIGHT", "The measurements of the right picture.");
        var output = command.Output("-o", "Writes the disparities as .pfm, .npy, .tif or KITTI .png.", FieldFile.DisparityExtensions);
        var draw = command.Draw("Draws the disparities in colour.");
        var range = command.Require(command.Range("--range", "The disparities to search, both included."));
        Func<CompressedMatchOptions> options = OptionFlags(command);
        return command.Runs(run =>
        {
            (Measurements first, Measurements second) = CompressedCommand.ReadPair(left.Value, right.Value);
            var searched = new DisparityRange(range.Value!.Value.Min, range.Value.Value.Max);
            CompressedStereoResult result = run.Compute(options(), (o, token) =>
                CompressedSensing.MatchStereo(first, second, searched, o, token));
            if (output.Value is { } data)
            {
                FieldFile.WriteDisparity(data, result.Disparity);
            }

            if (draw.Value is { } drawing)
            {
                PictureFile.Write(drawing, ColorMap.Draw(result.Disparity).Picture);
            }

            return Report(run, first, options(), result, "disparities", output.IsGiven || draw.IsGiven ? null : "disparity.pfm");
        });
    }

    public static Command CreateMotion()
    {
        var command = new JobCommand(
            "motion",
            "Finds motion from the measurements of two frames: (x, y) of FIRST matches (x + dx, y + dy) of SECOND.",
            "akin compressed motion frame1.npz frame2.npz --radius 20 -o flow.flo --draw flow.png");
        var firstPath = command.Input("FIRST", "The measurements of the frame whose pixels get a vector.");
        var secondPath = command.Input("SECOND", "The measurements of the frame that they moved to.");
        var output = command.Output("-o", "Writes the vectors as .flo, .npy or KITTI .png.", FieldFile.FlowExtensions);
        var draw = command.Draw("Draws the flow: hue is direction, strength of colour is speed, and white is still.");
        var radius = command.Require(
            command.Integer("--radius", "R", "The most pixels that a vector may reach along each axis, up to 64."));
        Func<CompressedMatchOptions> options = OptionFlags(command);
        return command.Runs(run =>
        {
            (Measurements first, Measurements second) = CompressedCommand.ReadPair(firstPath.Value, secondPath.Value);
            CompressedMotionResult result =
                run.Compute(options(), (o, token) => CompressedSensing.MatchMotion(first, second, radius.Value!.Value, o, token));
            if (output.Value is { } data)
            {
                FieldFile.WriteFlow(data, result.Flow);
            }

            if (draw.Value is { } drawing)
            {
                PictureFile.Write(drawing, MotionDrawing.Flow(result.Flow));
            }

            return Report(run, first, options(), result, "vectors", output.IsGiven || draw.IsGiven ? null : "flow.flo");
        });
    }

    private static Func<CompressedMatchOptions> OptionFlags(JobCommand command)
    {
        var estimator = command.Choice(
            "--estimator",
            "linear (default) is the quickest, and finds fractions; paper minimises equation 25; wavelet and tv reconstruct first.",
            Estimators);
        var block = command.Integer("--block", "N", "Blocks of N x N pixels move as one, up to 64. Default: 1.");
        var smoothness = command.Number(
            "--smoothness", "L", "The paper's lambda; 0 turns it off. Default: follows the rate and the quantiser.");
        var intervals = command.Switch("--intervals", "For paper: a prediction costs nothing inside its quantisation interval.");
        return () =>
            new CompressedMatchOptions
            {
                Estimator = estimator.Value ?? default,
                BlockSize = block.Value ?? 1,
                Smoothness = smoothness.Value,
                WithIntervals = intervals.Value,
            };
    }

    private static int Report(
        Invocation run, Measurements first, CompressedMatchOptions options, CompressedMatchResult result, string found,
        string? suggestedFile)
    {
        string estimator = Array.Find(Estimators, each => each.Value == options.Estimator).Name;
        run.Report(
            json =>
            {
                json.WriteNumber("width", first.Width);
                json.WriteNumber("height", first.Height);
                json.WriteString("estimator", estimator);
                json.WriteNumber("block", options.BlockSize);
                json.Number("smoothness", result.Smoothness);
                json.Number("energy", result.Energy);
            },
            text => text.WriteLine(
                $"{first.SizeText} {found} by the estimator {estimator} in {run.Milliseconds:0.#} ms. "
                + $"Smoothness {result.Smoothness:G4}, energy {result.Energy:G7}."
                + (suggestedFile is null ? "" : $" Add -o {suggestedFile} to keep them, or --draw FILE.png to see them.")));
        return ExitCode.Yes;
    }
}
