using Akin.Imaging;
using Akin.Integrals;
using BenchmarkDotNet.Attributes;
using OpenCvSharp;

namespace Akin.Benchmarks.Integrals;

/// <summary>The table of sums of a square 8-bit picture, on one thread, in and out of cache.</summary>
public unsafe class IntegralBenchmarks
{
    private static readonly IntegralOptions Options = new() { WithSquares = false, Threads = 1 };
    private Picture picture = null!;
    private SummedAreaTable table = null!;

    [Params(256, 2000)]
    public int Side { get; set; }

    private Mat Source { get; set; } = null!;

    private Mat Sums { get; set; } = null!;

    [GlobalSetup]
    public void Setup()
    {
        (Source, Sums) = (new Mat(Side, Side, MatType.CV_8UC1), new Mat(Side + 1, Side + 1, MatType.CV_32SC1));
        Cv2.Randu(Source, Scalar.All(0), Scalar.All(256));
        picture = Source.AsPicture();
        table = SummedAreaTable.Build(picture, Options);
    }

    [GlobalCleanup]
    public void Cleanup()
    {
        Source.Dispose();
        Sums.Dispose();
    }

    [Benchmark(Baseline = true)]
    public void OpenCv() => Cv2.Integral(Source, Sums, MatType.CV_32S);

    [Benchmark]
    public void Rebuild() => table.Rebuild(picture);

    [Benchmark]
    public SummedAreaTable Build() => SummedAreaTable.Build(picture, Options);

    [Benchmark]
    public void TwoLoops() => LoopOrders.TwoLoops(Source.DataPointer, (int*)Sums.DataPointer, Side, Side);

    [Benchmark]
    public void VectorAccumulator() => LoopOrders.VectorAccumulator(Source.DataPointer, (int*)Sums.DataPointer, Side, Side);

    [Benchmark]
    public void ScalarAccumulator() => LoopOrders.ScalarAccumulator(Source.DataPointer, (int*)Sums.DataPointer, Side, Side);
}
