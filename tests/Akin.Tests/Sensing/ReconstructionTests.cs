using System.Collections.Concurrent;
using Akin.Imaging;
using Akin.Sensing;
using Akin.Stereo;
using static Akin.Tests.Sensing.SensingOracles;

namespace Akin.Tests.Sensing;

public class ReconstructionTests
{
    private static readonly DisparityRange Range = new(0, 9);

    public static TheoryData<ReconstructionPrior> Priors => [.. Enum.GetValues<ReconstructionPrior>()];

    [Theory]
    [MemberData(nameof(Priors))]
    public void Rate_one_gives_the_picture_back_exactly(ReconstructionPrior prior)
    {
        foreach (SampleType type in new[] { SampleType.UInt8, SampleType.UInt16 })
        {
            Picture first = TestPictures.Noise(1, 67, 35, type: type), second = TestPictures.Noise(2, 67, 35, type: type);
            var options = new ReconstructOptions { Prior = prior, Iterations = 4 };
            Picture alone = CompressedSensing.Reconstruct(CompressedSensing.Sense(first, 1, 5), options);
            ReconstructedPair pair =
                CompressedSensing.ReconstructStereo(
                    CompressedSensing.Sense(first, 1, 5), CompressedSensing.Sense(second, 1, 6), Range, options);
            ForEach(67, 35, (x, y) =>
                Assert.Equal(
                    (first.At(x, y), first.At(x, y), second.At(x, y)), (alone.At(x, y), pair.First.At(x, y), pair.Second.At(x, y))));
        }
    }

    [Theory]
    [InlineData(ReconstructionPrior.Dct, true, 26)]
    [InlineData(ReconstructionPrior.Dct, false, 26)]
    [InlineData(ReconstructionPrior.TotalVariation, true, 25)]
    [InlineData(ReconstructionPrior.TotalVariation, false, 25)]
    [InlineData(ReconstructionPrior.Wavelet, true, 22)]
    public void A_pair_comes_out_better_together_than_alone(ReconstructionPrior prior, bool stereo, double leastAlone)
    {
        Scene scene = stereo ? Scene.Stereo : Scene.Motion;
        (Measurements first, Measurements second) = scene.Sense(0.25);
        var options = new ReconstructOptions { Prior = prior, Threads = 1 };
        ReconstructedPair Joint(ReconstructOptions o) =>
            stereo
                ? CompressedSensing.ReconstructStereo(first, second, Range, o)
                : CompressedSensing.ReconstructMotion(first, second, 3, o);
        ReconstructedPair pair = Joint(options);
        double alone = Psnr(scene.First, CompressedSensing.Reconstruct(first, options));
        Assert.InRange(alone, leastAlone, 99);
        Assert.InRange(Psnr(scene.First, pair.First), alone + 1.5, 99);
        Assert.InRange(Psnr(scene.Second, pair.Second), Psnr(scene.Second, CompressedSensing.Reconstruct(second, options)) + 1.5, 99);
        Assert.Equal((stereo, !stereo), (pair.Disparity is not null, pair.Flow is not null));
        Assert.Equal(double.PositiveInfinity, Psnr(pair.Second, Joint(options with { Threads = 3 }).Second));
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void A_reconstruction_stays_inside_every_quantisation_interval(ReconstructionPrior prior)
    {
        Picture picture = TestPictures.Texture(3, 48, 30, type: SampleType.Float32);
        Measurements coded = CompressedSensing.Sense(picture, 0.5, 4, new SenseOptions { Bits = 3 });
        var options = new ReconstructOptions { Prior = prior };
        Measurements other = CompressedSensing.Sense(picture, 0.5, 5);
        foreach (Picture again in new[] { CompressedSensing.Reconstruct(coded, options),
            CompressedSensing.ReconstructMotion(coded, other, 1, options).First })
        {
            double[] values = Measure(4, 24, 48, 30, (x, y) => again.At(x, y) - coded.Quantizer.Offset);
            Assert.All(values.Zip(coded.Stored), each =>
                Assert.InRange(Math.Clamp((each.First / coded.Quantizer.Step) + 4, 0, 8) - each.Second, -1e-3, 1.001));
        }
    }

    [Fact]
    public void Progress_rises_to_one_and_cancelling_stops_the_job()
    {
        (Measurements left, Measurements right) = Scene.Stereo.Sense(0.3);
        var seen = new ConcurrentQueue<double>();
        CompressedSensing.ReconstructStereo(left, right, Range, new ReconstructOptions { Progress = new Listener(seen.Enqueue) });
        Assert.All(seen.Zip(seen.Skip(1)), step => Assert.InRange(step.Second - step.First, -1e-9, 0.1));
        Assert.Equal(1, seen.Last(), 1e-9);

        using var source = new CancellationTokenSource();
        var stopping = new ReconstructOptions { Iterations = 100_000, Progress = new Listener(_ => source.Cancel()) };
        Assert.ThrowsAny<OperationCanceledException>(() => CompressedSensing.Reconstruct(left, stopping, source.Token));
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        static void Refused(string naming, Action job) => Assert.Contains(naming, Assert.Throws<ArgumentException>(job).Message);
        Picture picture = TestPictures.Noise(1, 30, 8);
        Measurements good = CompressedSensing.Sense(picture, 0.5, 1);
        Measurements narrow = CompressedSensing.Sense(picture.Crop(new Box(0, 0, 29, 8)), 0.5, 1);
        Assert.All(new[] { 0, -0.1, 1.01, double.NaN }, rate => Refused("rate must be", () => CompressedSensing.Sense(picture, rate, 1)));
        Refused("no measurement", () => CompressedSensing.Sense(picture, 0.01, 1));
        Refused("bits", () => CompressedSensing.Sense(picture, 0.5, 1, new SenseOptions { Bits = 17 }));
        Refused("NaN", () => CompressedSensing.Sense(TestPictures.Paint(4, 4, (_, _, _) => double.NaN, type: SampleType.Float32), 1, 1));
        Refused("too large", () => CompressedSensing.Sense(TestPictures.Paint(64, 4, (_, _, _) => 3e38, type: SampleType.Float32), 1, 1));
        Refused("65536 on a side", () => CompressedSensing.Sense(TestPictures.Noise(1, 65537, 1), 1, 1));
        Refused("one size", () => CompressedSensing.MatchStereo(good, narrow, Range));
        Refused("one size", () => CompressedSensing.ReconstructMotion(good, narrow, 1));
        Refused("range", () => CompressedSensing.MatchStereo(good, good, new DisparityRange(30, 40)));
        Refused("radius", () => CompressedSensing.MatchMotion(good, good, 65));
        Refused("block", () => CompressedSensing.MatchMotion(good, good, 1, new CompressedMatchOptions { BlockSize = 0 }));
        Refused("smoothness", () => CompressedSensing.MatchMotion(good, good, 1, new CompressedMatchOptions { Smoothness = -1 }));
        Refused("iterations", () => CompressedSensing.Reconstruct(good, new ReconstructOptions { Iterations = 0 }));
        Refused("tolerance", () => CompressedSensing.ReconstructStereo(good, good, Range, new ReconstructOptions { Tolerance = 1 }));
    }

    private sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
