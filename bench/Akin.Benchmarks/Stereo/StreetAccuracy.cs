using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Stereo;
using OpenCvSharp;
using StereoMatcher = Akin.Stereo.StereoMatcher;

namespace Akin.Benchmarks;

/// <summary>KITTI's outliers on outdoor pairs with no settings, beside SGBM with a range that covers the truth.</summary>
internal sealed class StreetAccuracy : IExperiment
{
    public string Name => "streets";

    public void Run(string[] arguments)
    {
        (string Name, Func<StereoScene, Picture> Match)[] methods =
        [
            ("SGBM", scene =>
                scene.MatchWithOpenCv(count => StereoSGBM.Create(0, count, 5, 200, 800, 1, 15, 10, 100, 2, StereoBenchmarks.ThreeWay))),
            ("block", scene => Match(scene.Left, scene.Right, new() { Method = StereoMethod.Block })),
            ("sgm", scene => Match(scene.Left, scene.Right, new())),
            ("best", scene => Match(scene.Left, scene.Right, new() { Method = StereoMethod.Best })),
            ("sgm, 6 rows off", scene => Lowered(scene, new())),
            ("sgm, 6 rows off and kept", scene => Lowered(scene, new() { AlignRows = false })),
        ];
        StereoScene[] scenes = [.. Directory.GetDirectories(Peer.DataPath("outdoor")).Order(StringComparer.Ordinal).Select(Load)];
        Console.WriteLine($"| method | {string.Join(" | ", scenes.Select(scene => scene.Name))} | mean |");
        foreach ((string name, Func<StereoScene, Picture> match) in methods)
        {
            double[] outliers = [.. scenes.Select(scene => FieldScore.Of(match(scene), scene.Truth).Outliers)];
            Console.WriteLine($"| {name} | {string.Join(" | ", outliers.Select(rate => $"{rate:0.0}"))} | {outliers.Average():0.00} |");
        }
    }

    private static Picture Match(Mat left, Mat right, StereoOptions options) =>
        StereoMatcher.Match(left.AsPicture(), right.AsPicture(), options).Disparity;

    private static Picture Lowered(StereoScene scene, StereoOptions options)
    {
        using Mat taller = scene.Right.CopyMakeBorder(6, 0, 0, 0, BorderTypes.Replicate), view = taller.RowRange(0, scene.Right.Height);
        return Match(scene.Left, view, options);
    }

    private static StereoScene Load(string folder)
    {
        Picture truth = FieldFile.ReadDisparity(Directory.GetFiles(folder, "truth.*").Single());
        int greatest = (int)Enumerable.Range(0, truth.Height).Max(y => truth.Row<float>(y).ToArray().Append(0).Max());
        return new(Path.GetFileName(folder), View("left.png"), View("right.png"), truth, null, new(0, Math.Max(63, greatest + 16)));

        Mat View(string name) => Cv2.ImRead(Path.Combine(folder, name), ImreadModes.Grayscale);
    }
}
