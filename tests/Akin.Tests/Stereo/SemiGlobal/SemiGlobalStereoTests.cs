using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Stereo;

namespace Akin.Tests.Stereo.SemiGlobal;

public sealed class SemiGlobalStereoTests
{
    public static TheoryData<StereoMethod> Methods => [StereoMethod.SemiGlobal, StereoMethod.Best];

    [Theory]
    [InlineData(PixelLayout.Gray, SampleType.UInt8, 255, 1)]
    [InlineData(PixelLayout.Bgra, SampleType.UInt8, 255, 0.4)]
    [InlineData(PixelLayout.Rgb, SampleType.UInt16, 4095, 1)]
    [InlineData(PixelLayout.Gray, SampleType.Float32, 1e-4, 1)]
    [InlineData(PixelLayout.Rgb, SampleType.Float32, 5000, 3)]
    public void Any_depth_and_exposure_needs_no_settings(PixelLayout layout, SampleType type, double white, double rightGain)
    {
        (Picture left, Picture right) = Pairs.Square(layout, type, white, rightGain);
        foreach (StereoMethod method in (StereoMethod[])[StereoMethod.SemiGlobal, StereoMethod.Best])
        {
            StereoResult result = StereoMatcher.Match(left, right, new() { Method = method });
            Assert.InRange(result.Disparity.Share((x, y, d) => Math.Abs(d - Pairs.TrueSquare(x, y)) < 0.5), 0.98, 1);
            Assert.InRange(result.Range.Min, 0, Pairs.Far);
            Assert.InRange(result.Range.Max, Pairs.Near, 2 * Pairs.Near);
            Assert.Empty(result.Warnings);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_slope_has_no_terraces(StereoMethod method)
    {
        (Picture left, Picture right) = Pairs.Slope(260, 40, shift: 3, slope: 0.03);
        Picture map =
            StereoMatcher.Match(left, right, new() { Method = method, Range = new(0, 15) }).Disparity.Crop(new Box(20, 0, 230, 40));

        // Whole disparities would put 20% of the pixels this close.
        Assert.InRange(map.Share((x, _, d) => Math.Abs(d - 3 - (0.03 * (x + 20))) < 0.1), 0.95, 1);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Holes_have_reasons_and_no_confidence(StereoMethod method)
    {
        (Picture left, Picture right) = Pairs.Square();
        var options = new StereoOptions { Method = method, KeepHoles = true, WithConfidence = true, WithRight = true, WithCosts = true };
        StereoResult result = StereoMatcher.Match(left, right, options);

        Assert.Equal(1, result.Reasons.Share((x, y, reason) => reason != 0 == double.IsNaN(result.Disparity.At(x, y))));
        Assert.Equal(1, result.Confidence.Share((x, y, value) => result.Reasons.At(x, y) == 0 ? value is > 0 and <= 1 : value == 0));
        Assert.InRange(ShareOf(HoleReason.Outside, new Box(0, 0, Pairs.Far - 1, 80)), 0.9, 1);
        Assert.InRange(ShareOf(HoleReason.Occluded, new Box(62, 27, 6, 26)), 0.85, 1);
        Assert.Equal(1, ShareOf(HoleReason.None, new Box(74, 28, 32, 24)));
        Assert.InRange(result.Right.Share((x, y, d) => Math.Abs(d - Pairs.TrueSquare(x + Pairs.Near, y)) < 0.5), 0.92, 0.99);
        Assert.True(result.Costs.At(65, 40) > result.Costs.At(90, 40));

        double ShareOf(HoleReason reason, Box box) => result.Reasons.Crop(box).Share((_, _, code) => code == (int)reason);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_raw_map_is_whole_numbers_without_reasons(StereoMethod method)
    {
        (Picture left, Picture right) = Pairs.Slope(90, 20, shift: -3.25);
        StereoResult result = StereoMatcher.Match(left, right, new() { Method = method, Range = new(-7, 5), Raw = true });
        Assert.Null(result.Reasons);
        Assert.InRange(result.Disparity.Share((_, _, d) => d == -3), 0.9, 1);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 70)]
    [InlineData(2, 2)]
    [InlineData(300, 1)]
    [InlineData(70, 70)]
    public void Tiny_and_flat_pairs_have_a_defined_result(int width, int height)
    {
        Picture flat = TestPictures.Paint(width, height, (_, _, _) => 90), noise = TestPictures.Noise(1, width, height);
        foreach (StereoMethod method in Enum.GetValues<StereoMethod>())
        {
            foreach (Picture picture in (Picture[])[flat, noise])
            {
                StereoResult result = StereoMatcher.Match(picture, picture, new() { Method = method, WithConfidence = true });
                Assert.Equal(
                    1, result.Disparity.Share((_, _, d) => method == StereoMethod.SemiGlobal ? Math.Abs(d) < 0.5 : double.IsFinite(d)));
                Assert.Empty(result.Warnings);
            }
        }
    }

    [Fact]
    public void A_flat_pair_is_textureless()
    {
        Picture flat = TestPictures.Paint(90, 40, (_, _, _) => 90);
        StereoResult result = StereoMatcher.Match(flat, flat, new() { Range = new(0, 15), KeepHoles = true });
        Assert.Equal(1, result.Reasons.Share((_, _, reason) => reason == (int)HoleReason.Textureless));
    }

    [Fact]
    public void The_estimated_range_holds_a_small_near_object()
    {
        var thing = new Box(300, 90, 14, 14);
        StereoResult result = StereoMatcher.Match(Pairs.Paint(480, 200, thing, 90, 0, 255), Pairs.Paint(480, 200, thing, 90, 1, 255));
        Assert.InRange(result.Range.Max, 90, 130);
        Assert.Equal(90, result.Disparity.At(307, 97), 0.5);
    }

    [Fact]
    public void Mistakes_get_a_warning()
    {
        (Picture left, Picture right) = Pairs.Slope(320, 130, shift: 20);
        Assert.Empty(StereoMatcher.Match(left, right, new() { Range = new(0, 24) }).Warnings);
        Assert.Empty(StereoMatcher.Match(right, left, new() { Range = new(-24, 0) }).Warnings);
        Assert.Contains("swapped", Warning(right, left, null));
        Assert.Contains("swapped", Warning(right, left, new(0, 24)));
        Assert.Contains("at least 0:20", Warning(left, right, new(0, 12)));
        Assert.Contains("rectified", Warning(left.Crop(new Box(0, 0, 320, 105)), right.Crop(new Box(0, 25, 320, 105)), new(0, 24)));
        foreach (int rows in (int[])[1, 2, 5])
        {
            (Picture a, Picture b) = (left.Crop(new Box(0, 0, 320, 115)), right.Crop(new Box(0, rows, 320, 115)));
            Assert.Contains("rectified", Assert.Single(StereoMatcher.Match(a, b, new() { AlignRows = false }).Warnings));
        }

        static string Warning(Picture a, Picture b, DisparityRange? range) =>
            Assert.Single(StereoMatcher.Match(a, b, new() { Range = range }).Warnings);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(6)]
    public void The_survey_measures_noise(double sigma)
    {
        var random = new Random(2);
        Picture View() => TestPictures.Paint(320, 130, (_, y, _) => 30 + (1.5 * y) + (sigma * Math.Sqrt(12) * (random.NextDouble() - 0.5)));
        var survey = PairSurvey.Of(View(), View(), Akin.Compute.Work.OneThread);
        Assert.InRange(survey.Noise * 255 / survey.Exposure.Left.Gain, 0.55 * sigma, (1.1 * sigma) + 0.1);
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        Picture small = TestPictures.Noise(1, 20, 10), wide = Picture.Allocate(20_000, 1, PixelLayout.Gray, SampleType.UInt8);
        Picture huge = Picture.Allocate(6000, 4000, PixelLayout.Gray, SampleType.UInt8);
        Refuses("20 x 10", small, wide, new());
        Refuses("NaN", small, TestPictures.Paint(20, 10, (_, _, _) => double.NaN, type: SampleType.Float32), new());
        Refuses("range", small, small, new() { Range = new(20, 30) });
        Refuses("at most 16384", wide, wide, new() { Range = new(0, int.MaxValue) });
        Refuses("block", small, small, new() { Cost = Cost.Ncc });
        Refuses("window", small, small, new() { Window = 5 });
        Refuses("raw", small, small, new() { Raw = true, KeepHoles = true });
        Refuses("sgm", huge, huge, new() { Method = StereoMethod.Best });
        Assert.Contains("5:7", Assert.Throws<ArgumentException>(() => new DisparityRange(7, 5)).Message);
        Assert.Equal(new(-19, 19), StereoMatcher.Match(small, small, new() { Range = new(int.MinValue, int.MaxValue) }).Range);

        static void Refuses(string naming, Picture left, Picture right, StereoOptions options) =>
            Assert.Contains(naming, Assert.Throws<ArgumentException>(() => StereoMatcher.Match(left, right, options)).Message);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Progress_rises_to_one_and_a_job_can_be_cancelled(StereoMethod method)
    {
        (Picture left, Picture right) = Pairs.Square();
        List<double> seen = [];
        StereoMatcher.Match(left, right, new() { Method = method, Threads = 1, WithRight = true, Progress = new Listener(seen.Add) });
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1, seen[^1], 1e-9);

        using var source = new CancellationTokenSource();
        var options = new StereoOptions { Method = method, Progress = new Listener(_ => source.Cancel()) };
        Assert.ThrowsAny<OperationCanceledException>(() => StereoMatcher.Match(left, right, options, source.Token));
    }

    [Theory]
    [InlineData(StereoMethod.SemiGlobal, 2.6)]
    [InlineData(StereoMethod.Best, 2.3)]
    public void Middlebury_cones_has_few_bad_pixels_and_confidence_finds_them(StereoMethod method, double limit)
    {
        static string In(string name) => PublicData.PathOf($"stereo/cones/{name}.png");
        Picture truth = FieldFile.ReadDisparity(In("groundtruth"), 4);
        StereoResult result =
            StereoMatcher.Match(PictureFile.Read(In("imL")), PictureFile.Read(In("imR")), new() { Method = method, WithConfidence = true });
        Picture confident = TestPictures.Paint(truth.Width, truth.Height, (x, y, _) => result.Confidence.At(x, y) > 0.5 ? 255 : 0);

        Assert.InRange(FieldScore.Of(result.Disparity, truth, PictureFile.Read(In("nonocc"))).Bad(1), 0, limit);
        Assert.InRange(FieldScore.Of(result.Disparity, truth, confident).Bad(1), 0, limit / 2);
        Assert.InRange(confident.Share((_, _, shade) => shade > 0), 0.6, 1);
    }

    private sealed class Listener(Action<double> listen) : IProgress<double>
    {
        public void Report(double value) => listen(value);
    }
}
