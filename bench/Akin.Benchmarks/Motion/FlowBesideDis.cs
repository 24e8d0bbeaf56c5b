using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Benchmarks.Motion;

/// <summary>End-point error and time of a flow method beside OpenCV's DIS. The argument is the method, auto by default.</summary>
internal sealed class FlowBesideDis : IExperiment
{
    private static readonly string[] Scenes = ["flow/grove2", "flow/rubberwhale", "flow/urban2", "flow/sintel-cave_2", "video/street"];

    public string Name => "flow";

    public void Run(string[] arguments)
    {
        var options = new FlowOptions { Method = Enum.Parse<FlowMethod>(arguments.FirstOrDefault("auto"), ignoreCase: true) };
        bool isAuto = options.Method == FlowMethod.Auto;
        Console.WriteLine("| scene | size | error | DIS | ratio | ms | DIS | speed-up | OpenCV |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (string folder in Scenes.Take(isAuto ? Scenes.Length : 4).Select(Peer.DataPath))
        {
            string[] files = [.. Directory.GetFiles(folder, "*.png").Order(StringComparer.Ordinal)];
            (Picture first, Picture second) = (PictureFile.Read(files[0]), PictureFile.Read(files[1]));
            FlowField? truth = Directory.GetFiles(folder, "*.flo").Select(FieldFile.ReadFlow).FirstOrDefault();
            FlowField ours = null!;
            double time = Experiments.Milliseconds(() => ours = OpticalFlow.Estimate(first, second, options).Field, isAuto ? 15 : 1);
            (FlowField theirs, double theirTime, string version) = DisPeer.Run(files[0], files[1]);
            (double? error, double? theirError) = (Error(ours, truth), Error(theirs, truth));
            Console.WriteLine($"| {Path.GetFileName(folder)} | {first.SizeText} | {error:F3} | {theirError:F3} | {error / theirError:F2} "
                + $"| {time:F1} | {theirTime:F1} | {theirTime / time:F1}x | {version} |");
        }
    }

    private static double? Error(FlowField flow, FlowField? truth) => truth is null ? null : Enumerable.Range(0, flow.Width * flow.Height)
        .Select(i => (X: i % flow.Width, Y: i / flow.Width))
        .Select(at => double.Hypot(
            flow.Dx.Row<float>(at.Y)[at.X] - truth.Dx.Row<float>(at.Y)[at.X],
            flow.Dy.Row<float>(at.Y)[at.X] - truth.Dy.Row<float>(at.Y)[at.X]))
        .Where(double.IsFinite).Average();
}
