using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Benchmarks.Motion;

/// <summary>End-point error and time beside OpenCV's DIS. With "methods", the other methods on one scene.</summary>
internal sealed class FlowBesideDis : IExperiment
{
    private static readonly string[] Scenes = ["flow/grove2", "flow/rubberwhale", "flow/urban2", "flow/sintel-cave_2", "video/street"];

    public string Name => "flow";

    public void Run(string[] arguments)
    {
        if (arguments is ["methods"])
        {
            CompareMethods();
            return;
        }

        Console.WriteLine("| method | scene | size | error | DIS | ratio | ms | DIS | speed-up | OpenCV |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        Compare(FlowMethod.Auto, DisPreset.Medium);
        Compare(FlowMethod.Fast, DisPreset.Fast);
    }

    private static void Compare(FlowMethod method, DisPreset preset)
    {
        foreach (string folder in Scenes.Select(Peer.DataPath))
        {
            string[] files = [.. Directory.GetFiles(folder, "*.png").Order(StringComparer.Ordinal)];
            (Picture first, Picture second) = (PictureFile.Read(files[0]), PictureFile.Read(files[1]));
            FlowField? truth = Directory.GetFiles(folder, "*.flo").Select(FieldFile.ReadFlow).FirstOrDefault();
            var options = new FlowOptions { Method = method };
            FlowField ours = null!;
            double time = Experiments.Milliseconds(() => ours = OpticalFlow.Estimate(first, second, options).Flow, repeats: 15);
            (FlowField theirs, double theirTime, string version) = DisPeer.Run(first, second, preset, repeats: 5);
            (double? error, double? theirError) = (Error(ours, truth), Error(theirs, truth));
            Console.WriteLine($"| {method} | {Path.GetFileName(folder)} | {first.SizeText} | {error:F3} | {theirError:F3} "
                + $"| {error / theirError:F2} | {time:F1} | {theirTime:F1} | {theirTime / time:F1}x | {version} |");
        }
    }

    private static void CompareMethods()
    {
        Picture Frame(int number) => PictureFile.Read(Peer.DataPath($"flow/urban2/frame{number}.png"));
        (Picture first, Picture second) = (Frame(10), Frame(11));
        FlowField truth = FieldFile.ReadFlow(Peer.DataPath("flow/urban2/flow10.flo"));
        Console.WriteLine("| method | error | ms |");
        Console.WriteLine("| --- | --- | --- |");
        foreach (FlowMethod method in Enum.GetValues<FlowMethod>())
        {
            var options = new FlowOptions { Method = method, Radius = method == FlowMethod.Block ? 24 : null };
            FlowField flow = null!;
            double time = Experiments.Milliseconds(() => flow = OpticalFlow.Estimate(first, second, options).Flow, repeats: 1);
            Console.WriteLine($"| {method} | {Error(flow, truth):F3} | {time:F0} |");
        }
    }

    private static double? Error(FlowField flow, FlowField? truth) => truth is null ? null : FieldScore.Of(flow, truth).MeanError;
}
