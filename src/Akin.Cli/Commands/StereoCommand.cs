using System.CommandLine;
using System.Globalization;
using System.Text.Json;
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

    private readonly Flag<string> left, right;
    private readonly Flag<string?> output, rightMap, costs, confidence;
    private readonly Flag<StereoMethod?> method;
    private readonly Flag<(int Min, int Max)?> range;
    private readonly Flag<Cost> cost;
    private readonly Flag<(int Width, int Height)?> window;
    private readonly Flag<Prefilter?> prefilter;
    private readonly Flag<int?> subpixel;
    private readonly Flag<bool> raw, keepHoles, heuristicTiles;
    private readonly Flag<(int Number, int Count)?> tile;
    private readonly StereoOutputs outputs;

    private StereoCommand(JobCommand command)
    {
        left = command.Input("LEFT", "The left picture of a rectified pair.");
        right = command.Input("RIGHT", "The right picture.");
        output = command.Output("-o", "Writes the disparities: .pfm, .npy, .tif or KITTI .png. With --tile: a .share.");
        outputs = new StereoOutputs(command);
        rightMap = command.Output("--right", "Writes the right view's disparities.", FieldFile.DisparityExtensions);
        costs = command.Output("--costs", "Writes each pixel's least cost: .pfm, .npy or .tif.", PictureFile.FloatExtensions);
        confidence = command.Output(
            "--confidence", "Writes each pixel's confidence, from 0 to 1: .pfm, .npy or .tif.", PictureFile.FloatExtensions);
        method = command.Choice("--method", "Block is the fastest, and best the most accurate. Default: sgm.", Methods);
        range = command.Range("--range", "The disparities to search, both ends included. Default: estimated.");
        keepHoles = command.Switch("--keep-holes", "Leaves the pixels that are not trusted unknown, instead of filling them.");
        raw = command.Switch("--raw", "The bare least-cost disparities: no check, fill, filter or fit.");
        cost = command.CostFlags();
        window = command.Size("--window", "The window of the method block. Its sides are odd.");
        prefilter = command.Choice<Prefilter>("--prefilter", "What the method block does to both pictures first.");
        subpixel = command.Integer("--subpixel", "N", "The steps in each pixel that the method block searches. Default: 1.", min: 1);
        heuristicTiles = command.Switch("--heuristic-tiles", "Lets the method block narrow each tile's range on a coarser level.");
        tile = command.Value("--tile", "I/N", "Computes only share I of N, from 1, for akin merge.", ParseTile);
        command.Then(CheckFlags);
    }

    private string MethodName => Array.Find(Methods, entry => entry.Value == method.Value.GetValueOrDefault()).Name;

    public static Command Create()
    {
        var command = new JobCommand(
            "stereo",
            "Finds how deep each pixel of a rectified pair is: left (x, y) matches right (x - d, y).",
            "akin stereo left.png right.png --draw depth.png",
            "akin stereo left.png right.png --range 0:63 --keep-holes -o disparity.pfm",
            "akin stereo left.png right.png --method best --calib calib.txt --cloud scene.ply");
        return command.Runs(new StereoCommand(command).Run);
    }

    private static (int, int)? ParseTile(string word) =>
        word.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && number >= 1 && number <= count && count <= SharedJob.MaxCount
            ? (number, count)
            : throw new FormatException($"a share as I/N, with I from 1 to N and N up to {SharedJob.MaxCount}, such as 2/8");

    private static void WriteMap(Flag<string?> flag, Picture? map)
    {
        if (flag.Value is { } path)
        {
            FieldFile.WriteDisparity(path, map!);
        }
    }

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

        if (output.Value is { } path)
        {
            FilePaths.RequireExtension(path, tile.IsGiven ? [ShareFile.Extension] : FieldFile.DisparityExtensions);
        }
        else if (tile.IsGiven)
        {
            throw new ArgumentException("--tile needs a file for its share, such as -o 1.share.");
        }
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
            WithRight = rightMap.IsGiven,
            WithCosts = costs.IsGiven,
            WithConfidence = confidence.IsGiven,
        };
        Picture[] pair = run.ReadPictures(left.Value, right.Value);
        if (tile.Value is var (number, count))
        {
            RunShare(run, pair, options, number, count);
        }
        else
        {
            RunWhole(run, pair, options);
        }

        return ExitCode.Yes;
    }

    private void RunWhole(Invocation run, Picture[] pair, StereoOptions options)
    {
        StereoCalibration? calibration = outputs.Calibration(pair[0]);
        StereoResult result = run.Compute(options, (given, token) => StereoMatcher.Match(pair[0], pair[1], given, token));
        Array.ForEach([.. result.Warnings], Terminal.Warn);
        WriteMap(output, result.Disparity);
        WriteMap(rightMap, result.Right);
        WriteMap(costs, result.Costs);
        WriteMap(confidence, result.Confidence);
        outputs.Write(result.Maps, pair[0], calibration);

        (float least, float greatest) = ColorMap.Range(result.Disparity);
        double? trusted = StereoOutputs.Trusted(result.Maps);
        run.Report(
            json =>
            {
                Describe(json, pair[0], result.Range, result.Warnings);
                json.Number("least", least, 3);
                json.Number("greatest", greatest, 3);
                json.Number("trusted", trusted, 2);
            },
            text =>
            {
                text.WriteLine(Describe(pair[0], result.Range));
                text.WriteLine($"Disparities from {least:0.#} to {greatest:0.#}{(trusted is null ? "" : $", {trusted:0.#}% trusted")}.");
            });
    }

    private void RunShare(Invocation run, Picture[] pair, StereoOptions options, int number, int count)
    {
        (StereoShare share, string[] warnings) =
            run.Compute(options, (given, token) => StereoShares.Match(pair[0], pair[1], given, number, count, token));
        Array.ForEach(warnings, Terminal.Warn);
        ShareFile.Write(output.Value!, share);
        (int top, int bottom) = share.Job.RowsOf(number);
        run.Report(
            json =>
            {
                Describe(json, pair[0], share.Job.Range, warnings);
                json.WriteNumber("top", top);
                json.WriteNumber("rows", bottom - top);
            },
            text => text.WriteLine($"{Describe(pair[0], share.Job.Range)} Share {number}/{count}: {bottom - top} rows from row {top}."));
    }

    private string Describe(Picture picture, DisparityRange searched) =>
        $"{picture.SizeText} by {MethodName}, over the {(range.IsGiven ? "" : "estimated ")}range {searched}.";

    private void Describe(Utf8JsonWriter json, Picture picture, DisparityRange searched, IEnumerable<string> warnings)
    {
        json.WriteNumber("width", picture.Width);
        json.WriteNumber("height", picture.Height);
        json.WriteString("method", MethodName);
        json.WriteStartObject("range");
        json.WriteNumber("min", searched.Min);
        json.WriteNumber("max", searched.Max);
        json.WriteBoolean("estimated", !range.IsGiven);
        json.WriteEndObject();
        json.WriteStartArray("warnings");
        foreach (string warning in warnings)
        {
            json.WriteStringValue(warning);
        }

        json.WriteEndArray();
    }
}
