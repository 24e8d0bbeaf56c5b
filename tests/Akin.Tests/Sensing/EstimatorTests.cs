using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;
using Akin.Sensing;
using Akin.Stereo;
using static Akin.Tests.Sensing.SensingOracles;

namespace Akin.Tests.Sensing;

public class EstimatorTests
{
    private const int Width = Scene.Width, Height = Scene.Height;
    private static readonly DisparityRange Range = new(0, 9);

    [Theory]
    [InlineData(CompressedEstimator.Linear, 0.2, 1, null, 0.1)]
    [InlineData(CompressedEstimator.Linear, 0.3, 1, 3, 0.1)]
    [InlineData(CompressedEstimator.Linear, 0.5, 5, null, 0.07)]
    [InlineData(CompressedEstimator.Paper, 0.7, 1, null, 0.15)]
    [InlineData(CompressedEstimator.Paper, 0.7, 4, 4, 0.15)]
    [InlineData(CompressedEstimator.Wavelet, 0.5, 4, null, 0.1)]
    [InlineData(CompressedEstimator.TotalVariation, 0.3, 1, null, 0.1)]
    public void Every_estimator_finds_the_square(CompressedEstimator estimator, double rate, int block, int? bits, double badShare)
    {
        (Measurements left, Measurements right) = Scene.Stereo.Sense(rate, bits);
        var options = new CompressedMatchOptions { Estimator = estimator, BlockSize = block, Threads = 1 };
        CompressedStereoResult result = CompressedSensing.MatchStereo(left, right, Range, options);
        CompressedStereoResult threaded = CompressedSensing.MatchStereo(left, right, Range, options with { Threads = 3 });
        Assert.InRange(Scene.Stereo.BadShare(result.Disparity), 0, badShare);
        Assert.Equal(result.Energy, threaded.Energy);
        ForEach(Width, Height, (x, y) =>
            Assert.Equal(result.Disparity.At(x / block * block, y / block * block), threaded.Disparity.At(x, y)));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void Motion_is_found_to_a_fraction_of_a_pixel(int radius)
    {
        (Measurements first, Measurements second) = Scene.Motion.Sense(0.5);
        FlowField flow = CompressedSensing.MatchMotion(first, second, radius).Flow;
        double close = Mean(Width, Height, (x, y) =>
            double.Hypot(flow.Dx.At(x, y) - Scene.Motion.ShiftAt(x, y).X, flow.Dy.At(x, y) - Scene.Motion.ShiftAt(x, y).Y) < 0.35 ? 1 : 0);
        Assert.InRange(close, 0.8, 1);
    }

    [Fact]
    public void The_reported_energy_is_equation_25()
    {
        (Measurements left, Measurements right) = Scene.Stereo.Sense(0.25);
        CompressedStereoResult result = CompressedSensing.MatchStereo(
            left, right, Range, new CompressedMatchOptions { Estimator = CompressedEstimator.Paper, Smoothness = 200, BlockSize = 3 });

        int count = left.Count;
        double[] OfOnes(Measurements m) => Measure(m.Seed, count, Width, Height, (_, _) => 1);
        double MeanOf(Measurements m) => OfOnes(m).Zip(m.Stored, (one, value) => one * value).Sum() / OfOnes(m).Sum(one => one * one);
        double mean = (MeanOf(left) + MeanOf(right)) / 2;
        double[] Centered(Measurements m) => [.. OfOnes(m).Zip(m.Stored, (one, value) => value - (mean * one))];
        double[] second = Centered(right);
        double[,] back = new double[Width, Height];
        for (int y = 0; y < Height; y++)
        {
            double[][] matrix = RowMatrix(right.Seed, y, Width, count);
            ForEach(Width, count, (x, i) => back[x, y] += matrix[i][x] * second[(y * count) + i]);
        }

        int At(int x, int y) => (int)result.Disparity.At(Math.Min(x, Width - 1), Math.Min(y, Height - 1));
        double energy = Measure(left.Seed, count, Width, Height, (x, y) => back[Math.Max(0, x - At(x, y)), y])
            .Zip(Centered(left), (predicted, value) => Math.Pow(predicted - value, 2)).Sum();
        ForEach(Width, Height, (x, y) =>
            energy += 200 * (Math.Min(3, Math.Abs(At(x, y) - At(x + 1, y))) + Math.Min(3, Math.Abs(At(x, y) - At(x, y + 1)))));
        Assert.Equal(1, result.Energy / energy, 1e-4);
        Assert.Equal(200, result.Smoothness, 1e-9);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.95)]
    [InlineData(1)]
    public void The_penalty_is_bounded(double rate)
    {
        // Proposition 1, with the least delta for which equation 26 holds. The printed lower bound takes an absolute value where the proof
        // only allows a cut-off at 0. Pictures are taken about their mean level, as the estimator takes them.
        Scene scene = new((-2, 0), (-7, 0));
        (Picture first, Picture second) = (scene.First, scene.Second);
        (Measurements left, Measurements right) = scene.Sense(rate);
        Observation[] pair = Observation.Of([left, right], Work.OneThread);
        using var planes = new FloatPlanes(Width, Height);
        using var field = new ShiftField(new Cells(Width, Height, 1), ShiftGrid.Of(Range));
        ForEach(Width, Height, (x, y) => field.X[x, y] = (float)scene.ShiftAt(x, y).X);
        Plane<float> back = MeasurementEnergy.BackProjection(pair, 1, planes, Work.OneThread);
        double gain = pair[0].Gain, energy = 0, alpha = 0, eta = 0, delta = 0;
        double measured = MeasurementEnergy.DataTerm(pair[0], back, field, planes.New(), planes.New(), Work.OneThread) / (gain * gain);
        static double Length(IEnumerable<double> values) => Math.Sqrt(values.Sum(value => value * value));
        for (int y = 0; y < Height; y++)
        {
            int[] matches = [.. Enumerable.Range(0, Width).Select(x => Math.Max(0, x + (int)field.X[x, y]))];
            double[] error = [.. matches.Select((match, x) => first.At(x, y) - second.At(match, y))];
            double kept = Length(RowMatrix(left.Seed, y, Width, left.Count).Select(row => row.Zip(error, (a, b) => a * b).Sum()));
            (energy, alpha) = (energy + Math.Pow(Length(error), 2), alpha + Length(error));
            delta = Math.Max(delta, Length(error) > 0 ? Math.Abs(1 - (kept / Length(error))) : 0);

            // The greatest singular value of a warp is the root of the most pixels that share a match.
            eta += Math.Sqrt(matches.CountBy(match => match).Max(group => group.Value))
                * Length(Enumerable.Range(0, Width).Select(x => (back[x, y] / gain) - second.At(x, y)));
        }

        double lower = (Math.Pow(1 - delta, 2) * energy) - (eta * eta) - (2 * (1 - delta) * alpha * eta);
        double upper = (Math.Pow(1 + delta, 2) * energy) + (eta * eta) + (2 * (1 + delta) * alpha * eta);
        Assert.InRange(measured, lower * (1 - 1e-4), upper * (1 + 1e-4));
        Assert.True(rate < 1 ? -lower > measured : upper - lower < 1e-2 * energy, $"{lower}, {measured}, {upper}");
    }

    [Fact]
    public void The_penalty_falls_as_the_rate_rises()
    {
        // Proposition 2. Orthonormal rows keep the share "rate" of any energy, so the data term is divided by it before it is compared.
        Scene scene = new((-2, 0), (-7, 0));
        (Picture first, Picture second) = (scene.First, scene.Second);
        using var planes = new FloatPlanes(Width, Height);
        using var field = new ShiftField(new Cells(Width, Height, 1), ShiftGrid.Of(Range));
        ForEach(Width, Height, (x, y) => field.X[x, y] = (float)scene.ShiftAt(x, y).X);
        double fromPictures = Width * Height * Mean(Width, Height, (x, y) =>
            Math.Pow(first.At(x, y) - second.At(Math.Max(0, x + (int)field.X[x, y]), y), 2));
        double PenaltyAt(double rate)
        {
            (Measurements left, Measurements right) = scene.Sense(rate);
            Observation[] pair = Observation.Of([left, right], Work.OneThread);
            Plane<float> back = MeasurementEnergy.BackProjection(pair, 1, planes, Work.OneThread);
            double fromMeasurements = MeasurementEnergy.DataTerm(pair[0], back, field, planes.New(), planes.New(), Work.OneThread);
            return Math.Abs((fromMeasurements / Math.Pow(pair[0].Gain, 2) / left.Rate) - fromPictures);
        }

        double[] penalties = [.. new[] { 0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 1 }.Select(PenaltyAt)];
        Assert.Equal(penalties.OrderDescending(), penalties);
        Assert.InRange(penalties[^1], 0, 1e-4 * fromPictures);
    }

    [Fact]
    public void The_default_smoothness_rises_with_a_lower_rate_and_a_coarser_quantiser()
    {
        static double SmoothnessAt(double rate, int? bits)
        {
            (Measurements left, Measurements right) = Scene.Stereo.Sense(rate, bits);
            return CompressedSensing.MatchStereo(left, right, Range).Smoothness;
        }

        double[] values = [SmoothnessAt(0.9, null), SmoothnessAt(0.5, null), SmoothnessAt(0.5, 3), SmoothnessAt(0.5, 2)];
        Assert.Equal(values.Order(), values);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e15)]
    public void The_scale_of_float_samples_does_not_matter(double scale)
    {
        Measurements Sense(Picture picture, ulong seed) => CompressedSensing.Sense(
            TestPictures.Paint(Width, Height, (x, y, _) => scale * picture.At(x, y), type: SampleType.Float32), 0.4, seed);
        Picture disparity = CompressedSensing.MatchStereo(Sense(Scene.Stereo.First, 1), Sense(Scene.Stereo.Second, 2), Range).Disparity;
        Assert.InRange(Scene.Stereo.BadShare(disparity), 0, 0.07);
    }

    [Fact]
    public void A_pair_may_differ_in_depth_rate_and_bits()
    {
        Picture right = Scene.Stereo.Second;
        Picture deep = TestPictures.Paint(Width, Height, (x, y, _) => 257 * right.At(x, y), type: SampleType.UInt16);
        Measurements first = CompressedSensing.Sense(Scene.Stereo.First, 0.3, 1);
        Measurements second = CompressedSensing.Sense(deep, 0.6, 2, new SenseOptions { Bits = 5 });
        Assert.InRange(Scene.Stereo.BadShare(CompressedSensing.MatchStereo(first, second, Range).Disparity), 0, 0.07);
    }

    [Theory]
    [InlineData(1, 1, 9)]
    [InlineData(2, 19, 0)]
    [InlineData(35, 1, 200)]
    [InlineData(20, 20, 77)]
    public void Flat_and_tiny_pictures_stand_still(int width, int height, int level)
    {
        Picture flat = TestPictures.Paint(width, height, (_, _, _) => level);
        Measurements first = CompressedSensing.Sense(flat, 0.6, 1);
        Measurements second = CompressedSensing.Sense(flat, 0.6, 2, new SenseOptions { Bits = 3 });
        foreach (CompressedEstimator estimator in Enum.GetValues<CompressedEstimator>())
        {
            FlowField flow = CompressedSensing.MatchMotion(first, second, 2, new CompressedMatchOptions { Estimator = estimator }).Flow;
            ForEach(width, height, (x, y) => Assert.InRange(double.Hypot(flow.Dx.At(x, y), flow.Dy.At(x, y)), 0, 0.01));
        }

        foreach (ReconstructionPrior prior in Enum.GetValues<ReconstructionPrior>())
        {
            Picture again = CompressedSensing.ReconstructMotion(first, second, 2, new ReconstructOptions { Prior = prior }).Second;
            ForEach(width, height, (x, y) => Assert.Equal(level, again.At(x, y)));
        }
    }

    [Theory]
    [InlineData("tsukuba", 16, 15)]
    [InlineData("venus", 8, 19)]
    public void Public_scenes_beat_the_paper_threefold(string name, double scale, int greatest)
    {
        Picture Read(string file) => Akin.IO.PictureFile.Read(PublicData.PathOf($"stereo/{name}/{file}.png"));
        (Picture truth, Picture seen) = (Read("groundtruth"), Read("nonocc"));
        Picture found = CompressedSensing.MatchStereo(
            CompressedSensing.Sense(Read("imL"), 0.2, 1),
            CompressedSensing.Sense(Read("imR"), 0.2, 2), new DisparityRange(0, greatest)).Disparity;
        double bad = Mean(found.Width, found.Height, (x, y) =>
            seen.At(x, y) == 255 && Math.Abs(found.At(x, y) - (truth.At(x, y) / scale)) > 1 ? 1 : 0);
        Assert.InRange(bad / Mean(found.Width, found.Height, (x, y) => seen.At(x, y) == 255 ? 1 : 0), 0, 0.41 / 3);
    }
}
