using System.Globalization;
using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;
using OpenCvSharp;

namespace Akin.Benchmarks.Transforms;

/// <summary>
/// The bare correlation of grey 1080p beside OpenCV's normalised one, and beside the estimate that chooses its tiles.
/// Arguments: threads, then template sides, each with an optional tile (64 or 64:256x256).
/// </summary>
internal sealed class CorrelationExperiment : IExperiment
{
    public string Name => "correlation";

    public void Run(string[] arguments)
    {
        var work = new Work(arguments.Length > 0 ? int.Parse(arguments[0], CultureInfo.InvariantCulture) : 1);
        Cv2.SetNumThreads(work.Threads);
        using Mat scene = new(1080, 1920, MatType.CV_8UC1), map = new();
        Cv2.Randu(scene, new Scalar(0), new Scalar(256));
        Console.WriteLine($"{Lanes.InstructionSet}, threads: {work.Threads}\ntemplate        tile  estimate ms  Akin ms  OpenCV ms  ratio");
        foreach (string argument in arguments.Length > 1 ? arguments[1..] : ["8", "16", "32", "64", "128", "256", "512"])
        {
            int[] sizes = [.. argument.Split(':', 'x').Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
            int side = sizes[0], wide = scene.Width - side + 1, high = scene.Height - side + 1;
            CorrelationTiling tiling = sizes.Length == 3
                ? new(sizes[1], sizes[2], double.NaN)
                : CorrelationTiling.Choose(side, side, 1, wide, high, 4);
            using var template = new Mat(scene, new Rect(700, 300, side, side));
            double ours = Experiments.FastestMilliseconds(() => Correlate(scene.AsPicture(), template.AsPicture(), tiling, work), 30);
            double theirs = sizes.Length == 3 ? double.NaN
                : Experiments.FastestMilliseconds(() => Cv2.MatchTemplate(scene, template, map, TemplateMatchModes.CCoeffNormed), 7);
            Console.WriteLine(
                $"{side,8} {tiling.Width,4} x {tiling.Height,4} {tiling.TotalCycles / Clock.CyclesPerMillisecond,12:F2} "
                + $"{ours,8:F2} {theirs,10:F2} {theirs / ours,6:F1}");
        }
    }

    private static void Correlate(Picture scene, Picture template, CorrelationTiling tiling, Work work)
    {
        using Plane<float> plane = Planes.From<float>(template, Channel.Luma, work);
        using var correlator = new Correlator<float>(
            [plane], scene.Width - template.Width + 1, scene.Height - template.Height + 1, work, tiling);
        int tiles = correlator.TilesWide * correlator.TilesHigh;
        (Work outer, Work inner) = tiles >= 2 * work.Threads ? (work, work.Serial) : (work.Serial, work);
        outer.For(tiles, tile =>
        {
            using var output = new Plane<float>(correlator.TileWidth, correlator.TileHeight);
            (int tileY, int tileX) = Math.DivRem(tile, correlator.TilesWide);
            correlator.Correlate(tileX, tileY, (_, x, y, row) => PixelRows.Read(scene, x, y, Channel.Luma, row), output, inner);
        });
    }
}
