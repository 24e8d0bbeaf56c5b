using BenchmarkDotNet.Attributes;

namespace Akin.Benchmarks.Locating;

public class PoseBenchmarks
{
    private LocateTrial job = null!;

    public static IEnumerable<string> Jobs => PoseTrial.Names;

    [ParamsSource(nameof(Jobs))]
    public string Job { get; set; } = "";

    [GlobalSetup]
    public void Setup() => job = PoseTrial.Create(Job);

    [Benchmark(Baseline = true)]
    public int OpenCvAtOnePose() => job.RunOpenCv().X;

    [Benchmark]
    public object AkinAtAllPoses() => job.RunAkin();
}
