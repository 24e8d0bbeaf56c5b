using System.CommandLine;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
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
            "akin flow frame1.png frame2.png --method block --cost ncc --window 9 --radius 8 --raw -o flow.npy");
        var first = command.Input("FIRST", "The picture whose pixels get a vector.");
        var second = command.Input("SECOND", "The picture that they moved to, of the same size.");
        var output = command.Output("-o", "Writes the vectors as .flo, .npy or KITTI .png.", FieldFile.FlowExtensions);
        var draw = command.Draw("Draws the flow: hue is direction, strength of colour is speed, and white is still.");
        var method = command.Choice(
            "--method",
            "How the vectors are chosen. Default: auto, which is the fastest and the most accurate.",
            ("auto", FlowMethod.Auto), ("block", FlowMethod.Block),
            ("patchmatch", FlowMethod.PatchMatch), ("graphcut", FlowMethod.GraphCut));
        var radius = command.Integer("--radius", "R", "The most pixels that a vector may reach along each axis. auto needs none.", min: 0);
        var cost = command.CostFlags();
        var window = command.Size("--window", "The window around each pixel, with odd sides. Not for auto.");
        var subpixel = command.Integer("--subpixel", "N", "The steps in each pixel that block and patchmatch search. Default: 1.", min: 1);
        var tiles = command.Switch(
            "--heuristic-tiles", "For block: each tile tries only the vectors near a coarse match. Faster, but not exact.");
        var raw = command.Switch("--raw", "Gives the bare matches, with no check, fill, filter or refinement.");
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
            };
            Picture[] pair = run.ReadPictures(first.Value, second.Value);
            FlowField flow = run.Compute(options, (o, token) => OpticalFlow.Estimate(pair[0], pair[1], o, token)).Flow;
            if (output.Value is { } data)
            {
                FieldFile.WriteFlow(data, flow);
            }

            if (draw.Value is { } drawing)
            {
                PictureFile.Write(drawing, FlowColors.Draw(flow).Picture);
            }

            Report(run, flow, isSaved: (output.Value ?? draw.Value) is not null);
            return ExitCode.Yes;
        });
    }

    private static void Report(Invocation run, FlowField flow, bool isSaved)
    {
        double sumX = 0, sumY = 0, sumLength = 0, longest = 0, count = (double)flow.Width * flow.Height;
        for (int y = 0; y < flow.Height; y++)
        {
            ReadOnlySpan<float> dx = flow.Dx.Row<float>(y), dy = flow.Dy.Row<float>(y);
            for (int x = 0; x < dx.Length; x++)
            {
                double length = Math.Sqrt((dx[x] * dx[x]) + (dy[x] * dy[x]));
                (sumX, sumY, sumLength, longest) = (sumX + dx[x], sumY + dy[x], sumLength + length, Math.Max(longest, length));
            }
        }

        run.Report(
            json =>
            {
                json.WriteNumber("width", flow.Width);
                json.WriteNumber("height", flow.Height);
                json.Number("meanDx", sumX / count, 4);
                json.Number("meanDy", sumY / count, 4);
                json.Number("meanLength", sumLength / count, 4);
                json.Number("maxLength", longest, 4);
            },
            text => text.WriteLine(
                $"{flow.Width} x {flow.Height} vectors in {run.Milliseconds:0.#} ms. Pixels moved {sumLength / count:0.00} px on average, "
                + $"and at most {longest:0.00}." + (isSaved ? "" : " Add -o flow.flo to keep them, or --draw flow.png to see them.")));
    }
}
