using Akin.Comparing;
using BenchmarkDotNet.Attributes;
using OpenCvSharp;
using OpenCvSharp.Quality;

namespace Akin.Benchmarks.Comparing;

/// <summary>A 1080p page full of text, against the same three quarters of a pixel away: the most there is to excuse.</summary>
public class AnyRendererBenchmarks
{
    private static readonly CompareOptions Options = new() { AnyRenderer = true };

    private readonly Mat expected = Page(quarters: 0), actual = Page(quarters: 3);

    [GlobalSetup]
    public void Check()
    {
        Verdict strict = PictureComparer.Compare(expected.AsPicture(), actual.AsPicture()).Verdict;
        Console.WriteLine($"// By default: {strict}. With any renderer: {Akin().Verdict}.");
    }

    [Benchmark(Baseline = true)]
    public Scalar OpenCvSsim() => QualitySSIM.Compute(expected, actual, null);

    [Benchmark]
    public CompareResult Akin() => PictureComparer.Compare(expected.AsPicture(), actual.AsPicture(), Options);

    private static Mat Page(int quarters)
    {
        using var large = new Mat(4 * 1080, 4 * 1920, MatType.CV_8UC3, Scalar.White);
        var random = new Random(1);
        for (int line = 1; line < 50; line++)
        {
            string text = new(random.GetItems<char>("aaabcdeeeefghiilmnnoopqrrssttuvwy0123456789        ", 215));
            Cv2.PutText(large, text, new Point(80 + quarters, 86 * line), HersheyFonts.HersheySimplex, 2, Scalar.All(34), thickness: 4);
        }

        return large.Resize(new Size(1920, 1080), interpolation: InterpolationFlags.Area);
    }
}
