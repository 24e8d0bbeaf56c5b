using System.Diagnostics;
using Akin.Imaging;
using Akin.Stereo;
using OpenCvSharp;
using StereoMatcher = Akin.Stereo.StereoMatcher;

namespace Akin.Benchmarks;

/// <summary>Bad pixels and time of each method on the Middlebury scenes, beside SGBM. Arguments pick methods by name.</summary>
internal sealed class StereoAccuracy : IExperiment
{
    public string Name => "stereo";

    public void Run(string[] arguments)
    {
        (string Name, Func<StereoScene, Picture> Match)[] methods =
        [
            ("SGBM", scene =>
                scene.MatchWithOpenCv(count => StereoSGBM.Create(0, count, 3, 216, 864, 1, 63, 10, 100, 2, StereoBenchmarks.ThreeWay))),
            ("block", scene => Match(scene, StereoMethod.Block, scene.Range)),
            ("sgm", scene => Match(scene, StereoMethod.SemiGlobal, scene.Range)),
            ("estimated", scene => Match(scene, StereoMethod.SemiGlobal, null)),
            ("graphcut", scene => Match(scene, StereoMethod.GraphCut, scene.Range)),
            ("best", scene => Match(scene, StereoMethod.Best, scene.Range)),
        ];
        StereoScene[] scenes = StereoScene.Middlebury();
        Console.WriteLine($"| method | {string.Join(" | ", scenes.Select(scene => scene.Name))} | mean | ms a scene |");
        var chosen = methods.Where(entry => arguments is [] || arguments.Contains(entry.Name));
        foreach ((string name, Func<StereoScene, Picture> match) in chosen)
        {
            match(scenes[0]);
            long start = Stopwatch.GetTimestamp();
            Picture[] maps = [.. scenes.Select(match)];
            double milliseconds = Stopwatch.GetElapsedTime(start).TotalMilliseconds / scenes.Length;
            double[] bad = [.. scenes.Zip(maps, (scene, map) => scene.Bad(map))];
            Console.WriteLine(
                $"| {name} | {string.Join(" | ", bad.Select(rate => $"{rate:0.0}"))} | {bad.Average():0.00} | {milliseconds:0.0} |");
        }
    }

    private static Picture Match(StereoScene scene, StereoMethod method, DisparityRange? range) =>
        StereoMatcher.Match(scene.Left.AsPicture(), scene.Right.AsPicture(), new() { Method = method, Range = range }).Disparity;
}
