using Akin.Locating;
using BenchmarkDotNet.Attributes;

namespace Akin.Benchmarks.Locating;

public class PoseBenchmarks
{
    private LocateTrial job = null!;
    private PreparedTemplate prepared = null!;

    public static IEnumerable<string> Jobs => PoseTrial.Names;

    [ParamsSource(nameof(Jobs))]
    public string Job { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        job = PoseTrial.Create(Job);
        prepared = new PreparedTemplate(job.Template.AsPicture());
    }

    [Benchmark(Baseline = true)]
    public int OpenCvAtOnePose() => job.RunOpenCv().X;

    [Benchmark]
    public object AkinAtAllPoses() => job.RunAkin();

    [Benchmark]
    public object AkinPrepared() => prepared.LocateIn(job.Scene.AsPicture(), job.Options);
}
