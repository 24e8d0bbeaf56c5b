using Akin.Imaging;
using Akin.Matching;
using Akin.Sensing;
using Akin.Stereo;
using static Akin.Tests.Sensing.SensingOracles;

namespace Akin.Tests.Sensing;

/// <summary>A user's own matrix, field and number of views.</summary>
public class OwnDataTests
{
    private const int Width = Scene.Width, Height = Scene.Height;

    private static readonly DisparityRange Range = new(0, 9);

    public static TheoryData<ReconstructionPrior> Priors => [.. Enum.GetValues<ReconstructionPrior>()];

    [Theory]
    [InlineData(CompressedEstimator.Linear, 1, 0.12)]
    [InlineData(CompressedEstimator.Linear, Height, 0.12)]
    [InlineData(CompressedEstimator.TotalVariation, Height, 0.12)]
    [InlineData(CompressedEstimator.Wavelet, Height, 0.15)]
    [InlineData(CompressedEstimator.Paper, Height, 0.15)]
    public void Every_estimator_takes_a_matrix(CompressedEstimator estimator, int matrices, double mostBad)
    {
        Scene scene = Scene.Stereo;
        Measurements left = ByMatrix(scene.First, 78, matrices, 1, out _), right = ByMatrix(scene.Second, 78, matrices, 2, out _);
        var options = new CompressedMatchOptions { Estimator = estimator, BlockSize = 4 };
        Assert.InRange(scene.BadShare(CompressedSensing.MatchStereo(left, right, Range, options).Disparity), 0, mostBad);
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void A_matrix_serves_every_prior_as_well_as_a_seed_and_joins_another_operator(ReconstructionPrior prior)
    {
        Scene scene = Scene.Stereo;
        var options = new ReconstructOptions { Prior = prior };
        Measurements own = ByMatrix(scene.First, 34, Height, 1, out _);
        double alone = Psnr(scene.First, CompressedSensing.Reconstruct(own, options));
        Assert.InRange(alone - Psnr(scene.First, CompressedSensing.Reconstruct(scene.Sense(0.3).First, options)), -1, 2);
        Measurements other = CompressedSensing.Sense(scene.Second, 0.2, 2, new() { Operator = SensingOperator.Fourier });
        Assert.InRange(Psnr(scene.First, CompressedSensing.ReconstructStereo(own, other, Range, options).First), alone + 1, 99);
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void A_true_field_gains_and_an_unknown_one_does_no_harm(ReconstructionPrior prior)
    {
        var options = new ReconstructOptions { Prior = prior };
        foreach (Scene scene in new[] { Scene.Stereo, Scene.Motion })
        {
            (Measurements first, Measurements second) = scene.Sense(0.25);
            double Quality(float factor)
            {
                Picture Map(Func<(double X, double Y), double> pick) => Picture.FromMemory(
                    Enumerable.Range(0, Width * Height).Select(i => factor * (float)pick(scene.ShiftAt(i % Width, i / Width))).ToArray(),
                    Width, Height, PixelLayout.Gray);
                ReconstructedPair pair = scene == Scene.Stereo
                    ? CompressedSensing.ReconstructWithDisparity(first, second, Map(to => -to.X), options)
                    : CompressedSensing.ReconstructWithFlow(first, second, new FlowField(Map(to => to.X), Map(to => to.Y)), options);
                return Psnr(scene.First, pair.First);
            }

            double alone = Psnr(scene.First, CompressedSensing.Reconstruct(first, options));
            Assert.InRange(Quality(1), alone + 1.5, 99);
            Assert.InRange(Quality(float.NaN), alone - 1, alone + 1);
        }
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void A_middle_view_gains_from_its_second_neighbour(ReconstructionPrior prior)
    {
        Picture[] views = [.. Enumerable.Range(0, 3).Select(Scene.Stereo.View)];
        Measurements[] sensed = [.. views.Select((view, i) => CompressedSensing.Sense(view, 0.2, (ulong)i))];
        var options = new ReconstructOptions { Prior = prior };
        double ofPair = Psnr(views[1], CompressedSensing.ReconstructStereo(sensed[0], sensed[1], Range, options).Second);
        Assert.InRange(Psnr(views[1], CompressedSensing.ReconstructViews(sensed, Range, options)[1]), ofPair + 0.5, 99);
    }

    [Fact]
    public void Intervals_lower_the_energy_of_coarse_codes_and_change_nothing_without_them()
    {
        double Energy(int? bits, bool intervals)
        {
            (Measurements left, Measurements right) = Scene.Stereo.Sense(0.7, bits);
            CompressedMatchOptions options =
                new() { Estimator = CompressedEstimator.Paper, BlockSize = 4, Smoothness = 300, WithIntervals = intervals };
            return CompressedSensing.MatchStereo(left, right, Range, options).Energy;
        }

        Assert.InRange(Energy(2, true) / Energy(2, false), 0.1, 0.8);
        Assert.Equal(Energy(null, false), Energy(null, true));
    }

    [Fact]
    public void What_does_not_fit_is_named()
    {
        static void Refuses(string naming, Func<object> job) => Assert.Contains(naming, Assert.Throws<ArgumentException>(job).Message);
        (Measurements left, Measurements right) = Scene.Stereo.Sense(0.2);
        Measurements small = CompressedSensing.Sense(TestPictures.Noise(1, 20, 6), 0.5, 1);
        Picture map = Picture.FromMemory(new float[120], 20, 6, PixelLayout.Gray);
        Refuses("given field is 20 x 6", () => CompressedSensing.ReconstructWithDisparity(left, right, map));
        Refuses("another 20 x 6", () => CompressedSensing.ReconstructViews([left, right, small], Range));
        Refuses("not 1", () => CompressedSensing.ReconstructFrames([left], 2));
        Refuses("whole matrices", () => new SensingMatrix(new float[7], 2, 3));
        Refuses("deficient rank", () => new SensingMatrix((float[])[1, 2, 3, 2, 4, 6], 2, 3));
        var matrix = new SensingMatrix((float[])[1, 2, 3, 2, 4, 7], 2, 3);
        Refuses("whole rows of 2", () => Measurements.FromMatrix([1, 2, 3], matrix));
        Refuses("measurements[0, 1]", () => Measurements.FromMatrix([1, float.NaN], matrix));
    }
}
