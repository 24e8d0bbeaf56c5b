using Akin.Compute;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Sensing;
using Akin.Stereo;

namespace Akin.Benchmarks.Sensing;

/// <summary>How a pair is sensed and matched.</summary>
internal sealed record Trial(CompressedEstimator Estimator, int Block = 1, bool Smooth = true, bool SameSeed = false, int? Bits = null)
{
    public SensingOperator Operator { get; init; }

    public bool Intervals { get; init; }

    /// <summary>Pair n has the seeds 2 n + 1 and 2 n + 2.</summary>
    public int SeedPair { get; init; }
}

/// <summary>
/// Bad pixels in percent for stereo or the mean end-point error for motion, and the PSNR of the first picture's prediction.
/// </summary>
internal readonly record struct Quality(double Error, double Psnr);

/// <summary>A public pair in 8-bit grey with its true shifts, which are NaN where they are not scored.</summary>
internal sealed class SensedScene(string name, Picture first, Picture second, Func<int, int, (double X, double Y)> truth, ShiftGrid grid)
{
    private readonly Dictionary<(Trial, double), (Quality Quality, Picture? Disparity)> known = [];

    public string Name => name;

    public Picture First => first;

    public Picture Second => second;

    public bool IsStereo => grid.IsHorizontal;

    public DisparityRange Range => new(0, -grid.MinX);

    public static SensedScene Stereo(string name, double scale, int greatest)
    {
        Picture Read(string file) => ReadGray($"stereo/{name.ToLowerInvariant()}/{file}.png");
        (Picture disparity, Picture seen) = (Read("groundtruth"), Read("nonocc"));
        (double, double) Truth(int x, int y) => (seen.Row<byte>(y)[x] == 255 ? -disparity.Row<byte>(y)[x] / scale : double.NaN, 0);
        return new SensedScene(name, Read("imL"), Read("imR"), Truth, ShiftGrid.Of(new DisparityRange(0, greatest)));
    }

    /// <summary>The sky, whose truth is exactly (1, 0), is not scored.</summary>
    public static SensedScene Yosemite(int radius)
    {
        FlowField flow = FieldFile.ReadFlow(Peer.DataPath("flow/yosemite/correct_yos.flo"));
        (double, double) Truth(int x, int y) => ShiftOf(flow, x, y) is var shift && shift != (1, 0) ? shift : (double.NaN, 0);
        return new(
            "Yosemite", ReadGray("flow/yosemite/yos9.png"), ReadGray("flow/yosemite/yos10.png"), Truth, ShiftGrid.Around(radius, radius));
    }

    /// <summary>At 160 x 120 and a radius of 3, as in the paper.</summary>
    public static SensedScene Grove()
    {
        FlowField flow = FieldFile.ReadFlow(Peer.DataPath("flow/grove2/flow10.flo"));
        (double, double) Truth(int x, int y) => ShiftOf(flow, (4 * x) + 2, (4 * y) + 2) is var (u, v) ? (u / 4, v / 4) : default;
        Picture Read(string frame) => Resize(ReadGray($"flow/grove2/{frame}.png"), 0.25);
        return new SensedScene("Grove", Read("frame10"), Read("frame11"), Truth, ShiftGrid.Around(3, 3));
    }

    public static Picture Resize(Picture picture, double factor)
    {
        Picture resized =
            Picture.Allocate((int)(picture.Width * factor), (int)(picture.Height * factor), PixelLayout.Gray, SampleType.UInt8);
        using Plane<float> source = Planes.From<float>(picture, Channel.Luma, Work.AllCores);
        using Plane<float> target = Imaging.Resize.To(source, resized.Width, resized.Height, Work.AllCores, gain: 255);
        foreach ((int x, int y) in Pixels(resized))
        {
            resized.WritableRow<byte>(y)[x] = byte.CreateSaturating(target[x, y] + 0.5f);
        }

        return resized;
    }

    public (Measurements First, Measurements Second) Sense(double rate, Trial? trial = null)
    {
        trial ??= new Trial(default);
        (var options, ulong seed) = (new SenseOptions { Bits = trial.Bits, Operator = trial.Operator }, (2 * (ulong)trial.SeedPair) + 1);
        return (
            CompressedSensing.Sense(first, rate, seed, options),
            CompressedSensing.Sense(second, rate, trial.SameSeed ? seed : seed + 1, options));
    }

    public Quality Match(Trial trial, double rate)
    {
        if (known.TryGetValue((trial, rate), out (Quality Quality, Picture?) found))
        {
            return found.Quality;
        }

        (Measurements a, Measurements b) = Sense(rate, trial);
        var options = new CompressedMatchOptions
        {
            Estimator = trial.Estimator,
            BlockSize = trial.Block,
            Smoothness = trial.Smooth ? null : 0,
            WithIntervals = trial.Intervals,
        };
        Picture? disparity = IsStereo ? CompressedSensing.MatchStereo(a, b, Range, options).Disparity : null;
        FlowField? flow = IsStereo ? null : CompressedSensing.MatchMotion(a, b, grid.MaxX, options).Flow;
        known[(trial, rate)] = (Score((x, y) => flow is null ? (-disparity!.Row<float>(y)[x], 0) : ShiftOf(flow, x, y)), disparity);
        return known[(trial, rate)].Quality;
    }

    /// <summary>The one whole disparity with the fewest bad pixels, or no motion.</summary>
    public Quality Constant() => IsStereo
        ? Enumerable.Range(0, grid.Count).Select(label => Score((_, _) => grid[label])).MinBy(quality => quality.Error)
        : Score((_, _) => (0, 0));

    /// <summary>The mean PSNR of a stereo pair's two reconstructions.</summary>
    public double Reconstruct(ReconstructionPrior prior, bool joint, double rate)
    {
        (Measurements a, Measurements b) = Sense(rate);
        var options = new ReconstructOptions { Prior = prior };
        ReconstructedPair? pair = joint ? CompressedSensing.ReconstructStereo(a, b, Range, options) : null;
        Picture left = pair?.First ?? CompressedSensing.Reconstruct(a, options);
        Picture right = pair?.Second ?? CompressedSensing.Reconstruct(b, options);
        return (Psnr(first, (x, y) => left.Row<byte>(y)[x]) + Psnr(second, (x, y) => right.Row<byte>(y)[x])) / 2;
    }

    /// <summary>The same for equation 39 under wavelets, tied by the disparities that a trial finds.</summary>
    public double ReconstructWith(Trial trial, double rate)
    {
        Match(trial, rate);
        (Measurements a, Measurements b) = Sense(rate, trial);
        var options = new ReconstructOptions { Prior = ReconstructionPrior.Wavelet };
        ReconstructedPair pair = CompressedSensing.ReconstructWithDisparity(a, b, known[(trial, rate)].Disparity!, options);
        return (Psnr(first, (x, y) => pair.First.Row<byte>(y)[x]) + Psnr(second, (x, y) => pair.Second.Row<byte>(y)[x])) / 2;
    }

    private static Picture ReadGray(string relative)
    {
        using Plane<byte> luma = Planes.From<byte>(PictureFile.Read(Peer.DataPath(relative)), Channel.Luma, Work.AllCores);
        return luma.ToPicture();
    }

    private static (double X, double Y) ShiftOf(FlowField flow, int x, int y) => (flow.Dx.Row<float>(y)[x], flow.Dy.Row<float>(y)[x]);

    private static IEnumerable<(int X, int Y)> Pixels(Picture picture) =>
        Enumerable.Range(0, picture.Width * picture.Height).Select(i => (i % picture.Width, i / picture.Width));

    private static double Psnr(Picture picture, Func<int, int, double> estimate) =>
        10 * Math.Log10(255 * 255 / Pixels(picture).Average(p => Math.Pow(picture.Row<byte>(p.Y)[p.X] - estimate(p.X, p.Y), 2)));

    private Quality Score(Func<int, int, (double X, double Y)> shift)
    {
        using var planes = new FloatPlanes(first.Width, first.Height);
        using var field = new ShiftField(new Cells(first.Width, first.Height, 1), grid);
        Plane<float> source = planes.New(), predicted = planes.New();
        List<double> errors = [];
        foreach ((int x, int y) in Pixels(first))
        {
            ((double u, double v), (double trueU, double trueV)) = (shift(x, y), truth(x, y));
            (field.X[x, y], field.Y[x, y], source[x, y]) = ((float)u, (float)v, second.Row<byte>(y)[x]);
            if (!double.IsNaN(trueU))
            {
                errors.Add(IsStereo ? (Math.Abs(u - trueU) <= 1 ? 0 : 100) : double.Hypot(u - trueU, v - trueV));
            }
        }

        field.Warp(source, predicted, Work.OneThread);
        return new Quality(errors.Average(), Psnr(first, (x, y) => predicted[x, y]));
    }
}
