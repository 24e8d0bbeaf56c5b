using System.CommandLine;
using Akin.Imaging;
using Akin.IO;
using Akin.Motion;

namespace Akin.Cli;

internal static class FlowCommand
{
    public static Command Create()
    {
        var command = new JobCommand(
            "flow",
            "Finds how every pixel moved: (x, y) of FIRST matches (x + dx, y + dy) of SECOND.",
            "akin flow frame1.png frame2.png -o flow.flo --draw flow.png",
            "akin flow clip.mp4 --method fast -o flows/%03d.flo",
            "akin flow frame1.png frame2.png --method block --cost ncc --window 9 --radius 8 --raw -o flow.npy");
        var first = command.Input("FIRST", "The picture whose pixels get a vector; or a video; or - for YUV4MPEG2 on standard input.");
        var second = command.OptionalInput("SECOND", "The picture that they moved to, of the same size, unless FIRST is a video.");
        var output = command.Output(
            "-o", "Writes the vectors as .flo, .npy or KITTI .png. For a video, each name holds a number, as %03d does.",
            FieldFile.FlowExtensions);
        var draw = command.Draw("Draws the flow: hue is direction, strength of colour is speed, and white is still.");
        var speed = command.Number("--speed", "S", "The pixels moved that --draw gives full colour. Default: from each flow.");
        var key = command.Switch("--key", "Adds a key of the colours to the drawing.");
        var confidence = command.Output(
            "--confidence", "Writes each pixel's confidence, from 0 to 1: .pfm, .npy or .tif.", PictureFile.FloatExtensions);
        var method = command.Choice(
            "--method",
            "How the vectors are chosen. Default: auto, the most accurate. fast is for real time.",
            ("auto", FlowMethod.Auto), ("fast", FlowMethod.Fast), ("block", FlowMethod.Block),
            ("patchmatch", FlowMethod.PatchMatch), ("graphcut", FlowMethod.GraphCut));
        var radius = command.Integer("--radius", "R", "The most pixels that a vector may reach along each axis. auto needs none.", min: 0);
        var cost = command.CostFlags();
        var window = command.Size("--window", "The window around each pixel, with odd sides. For block and patchmatch.");
        var subpixel = command.Integer("--subpixel", "N", "The steps in each pixel that block and patchmatch search. Default: 1.", min: 1);
        var tiles = command.Switch(
            "--heuristic-tiles", "For block: each tile tries only the vectors near a coarse match. Faster, but not exact.");
        var raw = command.Switch("--raw", "Gives the bare matches, with no check, fill, filter or refinement.");
        var frames = VideoPairs.FramesFlag(command, second);
        command.Then(() =>
        {
            if (speed.Value <= 0 || ((speed.IsGiven || key.IsGiven) && !draw.IsGiven))
            {
                throw new ArgumentException(draw.IsGiven ? "--speed must be above 0." : "--speed and --key are for --draw. Add that.");
            }

            command.WritesEachFrame(second.IsGiven ? [] : [output, draw, confidence]);
        });
        return command.Runs(run =>
        {
            var options = new FlowOptions
            {
                Method = method.Value ?? FlowMethod.Auto,
                Radius = radius.Value,
                Cost = cost.Value,
                Window = window.Value is { } size ? new WindowSize(size.Width, size.Height) : default(WindowSize?),
                Subpixel = subpixel.Value ?? 1,
                HeuristicTiles = tiles.Value,
                Raw = raw.Value,
                WithConfidence = confidence.IsGiven,
                Threads = run.Threads,
            };
            options.Validate();
            var summary = new FlowSummary(run, isVideo: !second.IsGiven, isSaved: output.IsGiven || draw.IsGiven);
            void Take(long frame, FlowResult result)
            {
                void Write(Flag<string?> flag, Action<string> write)
                {
                    if (flag.Value is { } path)
                    {
                        write(second.IsGiven ? path : FramePattern.Fill(path, frame));
                    }
                }

                Write(output, path => FieldFile.WriteFlow(path, result.Flow));
                Write(draw, path => PictureFile.Write(path, MotionDrawing.Flow(result.Flow, speed.Value, key.Value)));
                Write(confidence, path => PictureFile.Write(path, result.Confidence!));
                summary.Add(frame, result);
            }

            if (second.Value is { } secondPath)
            {
                Picture[] pair = run.ReadPictures(first.Value, secondPath);
                Take(0, run.Compute(options, (filled, token) => OpticalFlow.Estimate(pair[0], pair[1], filled, token)));
            }
            else
            {
                using var video = new VideoPairs(run, first.Value, frames.Value);
                video.Follow(
                    new FlowTracker(options).Add,
                    (one, next) => OpticalFlow.Estimate(one, next, options, run.Cancellation),
                    (pair, result) => Take(pair.Frame, result));
            }

            run.Report(summary.Write, summary.Write);
            return ExitCode.Yes;
        });
    }
}
