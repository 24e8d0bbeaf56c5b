using Akin.Comparing;
using BenchmarkDotNet.Attributes;
using OpenCvSharp;
using OpenCvSharp.Quality;

namespace Akin.Benchmarks.Comparing;

/// <summary>The whole comparison of two 1080p pictures beside OpenCV's SSIM.</summary>
public class CompareBenchmarks
{
    private Mat expected = null!, actual = null!;

    [Params("equal", "one change", "banner", "noisy photo", "other photo")]
    public string Pair { get; set; } = "";

    internal static (Mat Expected, Mat Actual) Make(string pair)
    {
        bool photo = pair.EndsWith("photo", StringComparison.Ordinal);
        Mat first = Peer.Read(photo ? "video/street/frame046.png" : "locate/airtest/template_screen.png");
        Mat second = first.Clone();
        switch (pair)
        {
            case "one change":
                second[new Rect(300, 700, 80, 30)].SetTo(Scalar.White);
                break;
            case "banner":
                first[new Rect(0, 200, first.Width, first.Height - 220)].CopyTo(second[new Rect(0, 220, first.Width, first.Height - 220)]);
                second[new Rect(0, 200, first.Width, 20)].SetTo(Scalar.Orange);
                break;
            case "noisy photo":
                using (var noise = new Mat(first.Size(), MatType.CV_16SC3))
                {
                    Cv2.Randn(noise, Scalar.All(0), Scalar.All(5));
                    Cv2.Add(first, noise, second, dtype: MatType.CV_8UC3.Value);
                }

                break;
            case "other photo":
                Cv2.Flip(first, second, FlipMode.XY);
                break;
        }

        return (first, second);
    }

    [GlobalSetup]
    public void Prepare() => (expected, actual) = Make(Pair);

    [Benchmark(Baseline = true)]
    public Scalar OpenCvSsim() => QualitySSIM.Compute(expected, actual, null);

    [Benchmark]
    public CompareResult Akin() => PictureComparer.Compare(expected.AsPicture(), actual.AsPicture());
}
