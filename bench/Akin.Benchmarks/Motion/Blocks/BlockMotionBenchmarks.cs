using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Motion;
using BenchmarkDotNet.Attributes;

namespace Akin.Benchmarks;

/// <summary>What each option costs on a 1080p pair. OpenCV has no block search: the experiment motion-ffmpeg has the peer.</summary>
public class BlockMotionBenchmarks
{
    private readonly Clip gray = Clip.Street;
    private readonly Clip deep, color;

    public BlockMotionBenchmarks()
    {
        Clip As(PixelLayout layout, SampleType type) =>
            new(gray.Name, StoredPicture.Convert(gray.First, layout, type), StoredPicture.Convert(gray.Second, layout, type));
        (deep, color) = (As(PixelLayout.Gray, SampleType.UInt16), As(PixelLayout.Rgb, SampleType.UInt8));
    }

    [Benchmark(Baseline = true)]
    public MotionField Seeded() => Estimate(gray, new());

    [Benchmark]
    public MotionField QuarterPixels() => Estimate(gray, new() { Subpixel = 4 });

    [Benchmark]
    public MotionField Block8() => Estimate(gray, new() { BlockSize = 8 });

    [Benchmark]
    public MotionField Tukey() => Estimate(gray, new() { Cost = Cost.Tukey() });

    [Benchmark]
    public MotionField Ncc() => Estimate(gray, new() { Cost = Cost.Ncc });

    [Benchmark]
    public MotionField Color() => Estimate(color, new());

    [Benchmark]
    public MotionField SixteenBits() => Estimate(deep, new());

    private static MotionField Estimate(Clip clip, MotionOptions options) => BlockMotion.Estimate(clip.First, clip.Second, options);
}
