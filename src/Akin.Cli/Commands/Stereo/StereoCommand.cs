using System.CommandLine;
using System.Globalization;
using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Stereo;

namespace Akin.Cli;

internal sealed class StereoCommand
{
    private static readonly (string Name, StereoMethod Value)[] Methods =
        [("sgm", StereoMethod.SemiGlobal), ("block", StereoMethod.Block), ("graphcut", StereoMethod.GraphCut), ("best", StereoMethod.Best)];

    private readonly StereoInputs inputs;
    private readonly Flag<string?> output, rightMap, costs, confidence, rectifiedLeft, rectifiedRight;
    private readonly Flag<StereoMethod?> method;
    private readonly Flag<(int Min, int Max)?> range;
    private readonly Flag<Cost> cost;
    private readonly Flag<(int Width, int Height)?> window;
    private readonly Flag<Prefilter?> prefilter;
    private readonly Flag<int?> subpixel;
    private readonly Flag<bool> raw, keepHoles, keepRows, heuristicTiles;
    private readonly Flag<(int Number, int Count)?> tile;
    private readonly StereoOutputs outputs;

    private StereoCommand(JobCommand command)
    {
        inputs = new StereoInputs(command);
        output = command.Output("-o", "Writes the disparities: .pfm, .npy, .tif or KITTI .png. With --tile: a .share.");
        outputs = new StereoOutputs(command);
        rightMap = command.Output("--right", "Writes the right view's disparities.", FieldFile.DisparityExtensions);
        costs = command.Output("--costs", "Writes each pixel's least cost: .pfm, .npy or .tif.", PictureFile.FloatExtensions);
        confidence = command.Output(
            "--confidence", "Writes each pixel's confidence, from 0 to 1: .pfm, .npy or .tif.", PictureFile.FloatExtensions);
        rectifiedLeft = command.Output("--rectified-left", "Writes the left view as --calib rectifies it.", PictureFile.Extensions);
        rectifiedRight = command.Output("--rectified-right", "Writes the right view as --calib rectifies it.", PictureFile.Extensions);
        method = command.Choice("--method", "Block is the fastest, and best the most accurate. Default: sgm.", Methods);
        range = command.Range("--range", "The disparities to search, both ends included. Default: estimated.");
        keepHoles = command.Switch("--keep-holes", "Leaves the pixels that are not trusted unknown, instead of filling them.");
        keepRows = command.Switch("--keep-rows", "Leaves rows that do not line up as they are, instead of correcting them.");
        raw = command.Switch("--raw", "The bare least-cost disparities: no check, fill, filter or fit.");
        cost = command.CostFlags();
        window = command.Size("--window", "The window of the method block. Its sides are odd.");
        prefilter = command.Choice<Prefilter>("--prefilter", "What the method block does to both pictures first.");
        subpixel = command.Integer("--subpixel", "N", "The steps in each pixel that the method block searches. Default: 1.", min: 1);
        heuristicTiles = command.Switch("--heuristic-tiles", "Lets the method block narrow each tile's range on a coarser level.");
        tile = command.Value("--tile", "I/N", "Computes only share I of N, from 1, for akin merge.", ParseTile);
        command.Then(CheckFlags);
        command.Then(() => CheckVideo(command));
    }

    private string MethodName => Array.Find(Methods, entry => entry.Value == method.Value.GetValueOrDefault()).Name;

    public static Command Create()
    {
        var command = new JobCommand(
            "stereo",
            "Finds how deep each pixel of a pair is: left (x, y) matches right (x - d, y).",
            "akin stereo left.png right.png --draw depth.png",
            "akin stereo left.png right.png --range 0:63 --keep-holes -o disparity.pfm",
            "akin stereo left.png right.png --method best --calib calib.txt --cloud scene.ply",
            "akin stereo clip.mp4 --layout side-by-side --calib rig.yml --depth z%03d.png");
        return command.Runs(new StereoCommand(command).Run);
    }

    private static (int, int)? ParseTile(string word) =>
        word.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && number >= 1 && number <= count && count <= SharedJob.MaxCount
            ? (number, count)
            : throw new FormatException($"a share as I/N, with I from 1 to N and N up to {SharedJob.MaxCount}, such as 2/8");

    private void CheckFlags()
    {
        if (raw.Value && outputs.Reasons.IsGiven)
        {
            throw new ArgumentException("A --raw map is not checked, so it has no --reasons. Leave out one of the two.");
        }

        if (tile.IsGiven && Array.Find([outputs.Draw, outputs.Reasons, outputs.Depth, outputs.Cloud], flag => flag.IsGiven) is { } later)
        {
            throw new ArgumentException($"--tile writes only a share. Give {later.Name} to akin merge instead.");
        }

        if (tile.IsGiven && Array.Find([rightMap, costs, confidence], flag => flag.IsGiven) is { } whole)
        {
            throw new ArgumentException($"A share holds only disparities and reasons. For {whole.Name}, leave out --tile.");
        }

        if (!outputs.Calib.IsGiven && Array.Find([rectifiedLeft, rectifiedRight], flag => flag.IsGiven) is { } view)
        {
            throw new ArgumentException($"{view.Name} needs the cameras: add --calib.");
        }

        if (output.Value is { } path)
        {
            FilePaths.RequireExtension(path, tile.IsGiven ? [ShareFile.Extension] : FieldFile.DisparityExtensions);
        }
        else if (tile.IsGiven)
        {
            throw new ArgumentException("--tile needs a file for its share, such as -o 1.share.");
        }
    }

    private void CheckVideo(JobCommand command)
    {
        if (!inputs.AreVideos)
        {
            return;
        }

        if (tile.IsGiven)
        {
            throw new ArgumentException("--tile splits one pair of pictures, not a video.");
        }

        command.WritesEachFrame(output, rightMap, costs, confidence, rectifiedLeft, rectifiedRight);
        command.WritesEachFrame(outputs.Draw, outputs.Reasons, outputs.Depth, outputs.Cloud);
    }

    private int Run(Invocation run)
    {
        var options = new StereoOptions
        {
            Method = method.Value.GetValueOrDefault(),
            Range = range.Value is var (min, max) ? new DisparityRange(min, max) : null,
            Cost = cost.Value,
            Window = window.Value is var (width, height) ? new WindowSize(width, height) : null,
            Prefilter = prefilter.Value,
            Subpixel = subpixel.Value ?? 1,
            HeuristicTiles = heuristicTiles.Value,
            Raw = raw.Value,
            KeepHoles = keepHoles.Value,
            AlignRows = !keepRows.Value,
            WithRight = rightMap.IsGiven,
            WithCosts = costs.IsGiven,
            WithConfidence = confidence.IsGiven,
            Threads = run.Threads,
        };
        var summary = new StereoSummary(MethodName, range.IsGiven);
        if (inputs.AreVideos)
        {
            run.Track(() => RunVideo(run, options, summary));
            summary.Report(run, isVideo: true);
        }
        else
        {
            RunPair(run, options, summary);
        }

        return ExitCode.Yes;
    }

    private void RunPair(Invocation run, StereoOptions options, StereoSummary summary)
    {
        (Picture left, Picture right) = inputs.ReadPair(run);
        StereoRig? rig = outputs.Rig(left, left.IsColor);

        // A repeat does the whole job, so it cannot lean on the maps that a rig keeps.
        (left, right) = Rectify(run, () => rig?.WithSize(left.Width, left.Height), left, right, options, summary);
        if (tile.Value is var (number, count))
        {
            StereoShare share = run.Compute(options, (given, token) => StereoMatcher.MatchShare(left, right, number, count, given, token));
            summary.Add(left.Bounds, share.Job.Range, share.Alignment, share.Warnings);
            ShareFile.Write(output.Value!, share);
            summary.Report(run, share);
        }
        else
        {
            Write(run.Compute(options, (given, token) => StereoMatcher.Match(left, right, given, token)), left, rig, summary);
            summary.Report(run, isVideo: false);
        }
    }

    /// <summary>Returns the number of pairs.</summary>
    private long RunVideo(Invocation run, StereoOptions options, StereoSummary summary)
    {
        var tracker = new StereoTracker(options);
        StereoRig? rig = null;
        foreach ((Picture rawLeft, Picture rawRight, double done) in inputs.ReadVideo(run))
        {
            outputs.Frame = summary.Pairs;
            rig ??= outputs.Rig(rawLeft, rawLeft.IsColor);
            (Picture left, Picture right) = Rectify(run, () => rig, rawLeft, rawRight, options, summary);
            RigState? before = tracker.State;
            StereoResult result = run.Time(() =>
            {
                tracker.State = before;
                return tracker.Add(left, right, run.Cancellation);
            });
            Write(result, left, rig, summary);
            run.Progress?.Report(done);
        }

        return summary.Pairs;
    }

    private (Picture, Picture) Rectify(
        Invocation run, Func<StereoRig?> rig, Picture left, Picture right, StereoOptions options, StereoSummary summary)
    {
        summary.WasRectified = rig() is { IsRectified: false };
        (Picture first, Picture second) =
            summary.WasRectified ? run.Time(() => rig()!.Rectify(left, right, options, run.Cancellation)) : (left, right);
        outputs.Write(rectifiedLeft, path => PictureFile.Write(path, first));
        outputs.Write(rectifiedRight, path => PictureFile.Write(path, second));
        return (first, second);
    }

    private void Write(StereoResult result, Picture left, StereoRig? rig, StereoSummary summary)
    {
        summary.Add(result);
        outputs.WriteDisparity(output, result.Disparity, range.IsGiven);
        outputs.WriteDisparity(rightMap, result.Right, range.IsGiven);
        outputs.Write(costs, path => FieldFile.WriteDisparity(path, result.Costs!));
        outputs.Write(confidence, path => FieldFile.WriteDisparity(path, result.Confidence!));
        outputs.Write(result, left, rig);
    }
}
