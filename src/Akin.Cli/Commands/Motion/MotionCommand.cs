using System.CommandLine;
using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;
using Akin.Motion;

namespace Akin.Cli;

internal static class MotionCommand
{
    public static Command Create()
    {
        var command = new JobCommand(
            "motion",
            "Finds how each block moved, between two frames or all through a video.",
            "akin motion frame1.png frame2.png -o vectors.csv --draw arrows.png",
            "akin motion frame1.png frame2.png --method exhaustive --radius 32 --subpixel 4 --predict predicted.png",
            "akin motion clip.mp4 --frames 100:200 -o vectors.csv --draw arrows.y4m");
        Flag<string> first = command.Input("FIRST", "The first frame; or a video; or - for YUV4MPEG2 on standard input.");
        Flag<string?> second = command.OptionalInput("SECOND", "The second frame, unless FIRST is a video.");
        string[] pictures = [.. PictureFile.Extensions, MotionFiles.VideoExtension];
        Flag<string?> vectors = command.Output("-o", "Writes the vectors: .csv, .flo or .npy.", ".csv", ".flo", ".npy");
        Flag<string?> arrows = command.Output("--draw", "Draws the vectors as arrows: a picture, or .y4m for a video.", pictures);
        Flag<string?> predict = command.Output(
            "--predict", "Writes the first frame as rebuilt from the second: a picture or .y4m.", pictures);
        Flag<string?> residual = command.Output("--residual", "Writes what the prediction misses: a picture or .y4m.", pictures);
        Flag<string?> cameras = command.Output("--camera", "Writes the camera's motion and the cuts, a row for each pair: .csv.", ".csv");
        Flag<MotionMethod?> method = command.Choice(
            "--method",
            "How to search. exhaustive and global are exact. Default: seeded.",
            [.. Enum.GetValues<MotionMethod>().Select(value => (NameOf(value), value))]);
        Flag<int?> block = command.Integer("--block", "N", "The side of a block, from 4 to 64. Default: 16.");
        Flag<int?> radius = command.Integer(
            "--radius", "R", "The farthest that a block may move on each axis. Default: 16 for exhaustive, else any.");
        Flag<Cost> cost = command.CostFlags(dense: false);
        Flag<SearchMethod?> search = command.Choice<SearchMethod>(
            "--search", "How the exact methods rule vectors out. It makes exhaustive the default method. All give the same answer.");
        Flag<PyramidOptions?> pyramid = command.PyramidFlags();
        Flag<int?> subpixel = command.Integer("--subpixel", "N", "Refines to N steps a pixel, up to 16. Default: 1.");
        Flag<double?> coherence = command.Number(
            "--coherence", "C", "How firmly the heuristics keep a neighbour's vector, or none, against noise. 0 turns it off. Default: 1.");
        Flag<(int Min, int Max)?> frames = VideoPairs.FramesFlag(command, second);
        Flag<bool> times = command.Switch("--times", "Adds a last column to a video's CSV: the seconds from its first frame.");
        command.Then(() =>
        {
            if (times.Value && (second.IsGiven || !(cameras.IsGiven || FilePaths.Extension(vectors.Value ?? "") == ".csv")))
            {
                throw new ArgumentException(second.IsGiven
                    ? "--times is for a video. Leave it out for two pictures."
                    : "--times adds a column to a CSV file. Add -o vectors.csv.");
            }
        });
        return command.Runs(run =>
        {
            var defaults = new MotionOptions();
            MotionOptions options = defaults with
            {
                Method = method.Value ?? (search.IsGiven || pyramid.Value is not null ? MotionMethod.Exhaustive : defaults.Method),
                Search = search.Value ?? default,
                Pyramid = pyramid.Value,
                BlockSize = block.Value ?? defaults.BlockSize,
                Radius = radius.Value,
                Cost = cost.Value,
                Subpixel = subpixel.Value ?? defaults.Subpixel,
                Coherence = coherence.Value ?? defaults.Coherence,
                FindCamera = !second.IsGiven,
                Threads = run.Threads,
            };
            options.Validate();
            var summary = new MotionSummary(options, isVideo: !second.IsGiven);
            using var files = new MotionFiles(vectors.Value, arrows.Value, predict.Value, residual.Value, isVideo: !second.IsGiven)
            {
                Cameras = cameras.Value,
                HasTimes = times.Value,
            };
            void Take(FramePair pair, MotionField field)
            {
                files.Add(pair, field);
                summary.Add(pair.Frame, field);
            }

            if (second.Value is { } secondPath)
            {
                Picture[] pair = run.ReadPictures(first.Value, secondPath);
                MotionField field = run.Compute(options, (filled, token) => BlockMotion.Estimate(pair[0], pair[1], filled, token));

                // An exact search has no use for the camera, which is found for the report alone, so it is no part of the search's time.
                field = options.IsExact ? field.WithCamera(BlockMotion.FindCamera(pair[0], pair[1], run.Work)) : field;
                Take(new FramePair(0, default, pair[0], pair[1]), field);
            }
            else
            {
                using var video = new VideoPairs(run, first.Value, frames.Value);
                files.Rate = video.Rate;
                video.Follow(
                    new MotionTracker(options).Add, (one, next) => BlockMotion.Estimate(one, next, options, run.Cancellation), Take);
            }

            files.Commit();
            run.Report(summary.Write, summary.Write);
            return ExitCode.Yes;
        });
    }

    public static string NameOf(MotionMethod method) => Enum.GetName(method)!.ToLowerInvariant();
}
