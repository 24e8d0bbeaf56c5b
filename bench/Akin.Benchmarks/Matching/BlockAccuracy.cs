using Akin.Imaging;
using Akin.Stereo;
using OpenCvSharp;
using StereoMatcher = Akin.Stereo.StereoMatcher;

namespace Akin.Benchmarks.Matching;

/// <summary>The mean share of bad pixels over the Middlebury scenes, beside StereoBM.</summary>
internal sealed class BlockAccuracy : IExperiment
{
    public string Name => "block-accuracy";

    public void Run(string[] arguments)
    {
        StereoScene[] scenes = StereoScene.Middlebury();
        void Print(string name, Func<StereoScene, Picture> match) =>
            Console.WriteLine($"| {name} | {scenes.Average(scene => scene.Bad(match(scene))):F2} |");
        static Mat Gray(Mat view) => view.CvtColor(ColorConversionCodes.BGR2GRAY);
        static Picture Ours(StereoScene scene, bool tiles) => StereoMatcher.Match(
            scene.Left.AsPicture(),
            scene.Right.AsPicture(),
            new() { Method = StereoMethod.Block, Range = scene.Range, HeuristicTiles = tiles }).Disparity;

        Print("StereoBM", scene =>
            (scene with { Left = Gray(scene.Left), Right = Gray(scene.Right) }).MatchWithOpenCv(count => StereoBM.Create(count, 9)));
        Print("finished", scene => Ours(scene, tiles: false));
        Print("finished, heuristic tiles", scene => Ours(scene, tiles: true));
    }
}
