using Akin.Stereo;
using BenchmarkDotNet.Attributes;
using OpenCvSharp;
using StereoMatcher = Akin.Stereo.StereoMatcher;

namespace Akin.Benchmarks;

/// <summary>A grey pair of 1482 x 994 with 128 disparities, beside SGBM's fastest mode.</summary>
public class StereoBenchmarks : IDisposable
{
    private static readonly StereoOptions Given = new() { Range = new(0, 127) };

    private readonly Mat left = Enlarged("im0"), right = Enlarged("im1"), result = new();
    private readonly StereoSGBM peer = StereoSGBM.Create(0, 128, 3, 72, 288, 1, 63, 10, mode: ThreeWay);

    /// <summary>OpenCV's MODE_SGBM_3WAY.</summary>
    internal static StereoSGBMMode ThreeWay => (StereoSGBMMode)2;

    [Benchmark(Baseline = true)]
    public void OpenCvSgbm() => peer.Compute(left, right, result);

    [Benchmark]
    public StereoResult SemiGlobal() => Match(Given);

    [Benchmark]
    public StereoResult SemiGlobalRaw() => Match(Given with { Raw = true });

    [Benchmark]
    public StereoResult SemiGlobalWithoutRange() => Match(new StereoOptions());

    [Benchmark]
    public StereoResult Best() => Match(Given with { Method = StereoMethod.Best });

    public void Dispose()
    {
        Array.ForEach<IDisposable>([left, right, result, peer], part => part.Dispose());
        GC.SuppressFinalize(this);
    }

    private static Mat Enlarged(string name)
    {
        using Mat color = Peer.Read($"stereo/q-motorcycle/{name}.png"), gray = color.CvtColor(ColorConversionCodes.BGR2GRAY);
        return gray.Resize(default, 2, 2, InterpolationFlags.Cubic);
    }

    private StereoResult Match(StereoOptions options) => StereoMatcher.Match(left.AsPicture(), right.AsPicture(), options);
}
