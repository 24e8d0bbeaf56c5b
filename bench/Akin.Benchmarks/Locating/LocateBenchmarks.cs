using BenchmarkDotNet.Attributes;

namespace Akin.Benchmarks.Locating;

public class LocateBenchmarks
{
    private LocateTrial job = null!;

    public static IEnumerable<string> Jobs => LocateTrial.Names;

    [ParamsSource(nameof(Jobs))]
    public string Job { get; set; } = "";

    [GlobalSetup]
    public void Setup() => job = LocateTrial.Create(Job);

    [Benchmark(Baseline = true)]
    public int OpenCv() => job.RunOpenCv().X;

    [Benchmark]
    public object Akin() => job.RunAkin();
}
