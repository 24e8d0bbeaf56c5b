using Akin.Costs;
using Akin.Motion;
using Akin.Stereo;
using BenchmarkDotNet.Attributes;
using OpenCvSharp;
using StereoMatcher = Akin.Stereo.StereoMatcher;

namespace Akin.Benchmarks.Matching;

/// <summary>Block stereo at 1482 x 994 with 128 disparities, beside OpenCV's StereoBM.</summary>
public class BlockMatchingBenchmarks : IDisposable
{
    private static readonly StereoOptions Block = new() { Method = StereoMethod.Block, Range = new(0, 127) };
    private static readonly StereoOptions Raw = Block with { Raw = true };

    private readonly Mat left = Doubled("im0.png"), right = Doubled("im1.png"), disparity = new();
    private readonly StereoBM peer = StereoBM.Create(128, 9);

    [Benchmark(Baseline = true)]
    public void OpenCv() => peer.Compute(left, right, disparity);

    [Benchmark]
    public StereoResult RawSad() => Match(Raw with { Cost = Cost.Sad, Window = 9 });

    [Benchmark]
    public StereoResult Finished() => Match(Block);

    [Benchmark]
    public StereoResult FinishedWithHeuristicTiles() => Match(Block with { HeuristicTiles = true });

    [Benchmark]
    public StereoResult RawNccWindow5() => Match(Raw with { Cost = Cost.Ncc, Window = 5 });

    [Benchmark]
    public StereoResult RawNccWindow31() => Match(Raw with { Cost = Cost.Ncc, Window = 31 });

    public void Dispose()
    {
        foreach (IDisposable native in (IDisposable[])[left, right, disparity, peer])
        {
            native.Dispose();
        }

        GC.SuppressFinalize(this);
    }

    private StereoResult Match(StereoOptions options) => StereoMatcher.Match(left.AsPicture(), right.AsPicture(), options);

    private static Mat Doubled(string file)
    {
        using Mat small = Peer.Read("stereo/q-motorcycle/" + file, ImreadModes.Grayscale);
        return small.Resize(default, 2, 2, InterpolationFlags.Cubic);
    }
}

/// <summary>The same jobs in a few seconds, and flow with and without the heuristic.</summary>
internal sealed class BlockSpeed : IExperiment
{
    public string Name => "block-speed";

    public void Run(string[] arguments)
    {
        using var jobs = new BlockMatchingBenchmarks();
        using Mat first = Peer.Read("flow/urban2/frame10.png"), second = Peer.Read("flow/urban2/frame11.png");
        var flow = new FlowOptions { Method = FlowMethod.Block, Radius = 32, Raw = true };
        void Flow(bool tiles) => OpticalFlow.Estimate(first.AsPicture(), second.AsPicture(), flow with { HeuristicTiles = tiles });
        (string Name, Action Job)[] rows =
        [
            ("StereoBM", jobs.OpenCv), ("raw sad, window 9", () => jobs.RawSad()), ("finished", () => jobs.Finished()),
            ("finished, heuristic tiles", () => jobs.FinishedWithHeuristicTiles()),
            ("raw ncc, window 5", () => jobs.RawNccWindow5()), ("raw ncc, window 31", () => jobs.RawNccWindow31()),
            ("raw flow, radius 32", () => Flow(false)), ("raw flow, radius 32, heuristic tiles", () => Flow(true)),
        ];

        // The jobs take turns, so that a busy spell of the machine hits all alike.
        double[][] rounds = [.. Enumerable.Range(0, 3).Select(_ => rows.Select(row => Experiments.Milliseconds(row.Job, 5)).ToArray())];
        foreach ((int i, (string name, _)) in rows.Index())
        {
            Console.WriteLine($"| {name} | {rounds.Select(round => round[i]).Order().ElementAt(1):F1} |");
        }
    }
}
