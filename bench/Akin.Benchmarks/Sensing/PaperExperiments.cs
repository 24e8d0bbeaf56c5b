using Akin.Sensing;
using static Akin.Sensing.CompressedEstimator;

namespace Akin.Benchmarks.Sensing;

/// <summary>
/// Repeats section V of Thirumalai and Frossard, and draws the plots of docs/experiments.md. Arguments pick plots, or "seeds", by name.
/// </summary>
internal sealed class PaperExperiments : IExperiment
{
    private const string Folder = "docs/images", Blue = "#0072b2", Red = "#d55e00", Green = "#009e73", Purple = "#cc79a7";

    private static readonly double[] Rates = [0.05, 0.1, 0.2, 0.5, 0.7];

    private static readonly Curve[] Estimators =
    [
        new("linear", Blue, new(Linear)), new("paper", Red, new(Paper)),
        new("wavelet", Purple, new(Wavelet)), new("tv", Green, new(TotalVariation)),
    ];

    public string Name => "compressed";

    public void Run(string[] arguments)
    {
        SensedScene tsukuba = SensedScene.Stereo("Tsukuba", 16, 15), venus = SensedScene.Stereo("Venus", 8, 19);
        SensedScene yosemite = SensedScene.Yosemite(radius: 5), grove = SensedScene.Grove();
        Directory.CreateDirectory(Folder);
        void Plot(string name, Func<Panel[]> panels)
        {
            if (arguments.Length == 0 || arguments.Contains(name))
            {
                Chart.Write($"{Folder}/compressed-{name}.svg", panels());
            }
        }

        Plot("stereo", () =>
            [Errors(tsukuba, Estimators), Errors(venus, Estimators), Predictions(tsukuba, Estimators), Predictions(venus, Estimators)]);
        Plot("pipeline", () => [Pipeline(tsukuba), Pipeline(venus)]);
        if (arguments.Length == 0 || arguments.Contains("seeds"))
        {
            PrintSpread((tsukuba, 0.05), (venus, 0.2), (venus, 0.7));
        }

        Curve[] blocks = Variants("4 x 4 blocks", trial => trial with { Block = 4 });
        Curve[] matrices = Variants("same matrices", trial => trial with { SameSeed = true });
        Curve[] rough = Variants("no smoothness", trial => trial with { Smooth = false });
        Plot("blocks", () => [Errors(tsukuba, blocks), Predictions(tsukuba, blocks)]);
        Plot("matrices", () => [Errors(tsukuba, matrices), Predictions(tsukuba, matrices)]);
        Plot("smoothness", () => [Errors(tsukuba, rough), Predictions(tsukuba, rough)]);

        Curve[] byBlocks = [.. Estimators.Select(curve => curve with { Trial = curve.Trial with { Block = 4 } })];
        Curve[] motion = [.. byBlocks, .. byBlocks[..2].Select(curve =>
            curve.With("same matrices", Stroke.Dashed, curve.Trial with { SameSeed = true }))];
        Plot("motion", () => [Errors(yosemite, motion), Errors(grove, motion), Predictions(yosemite, motion), Predictions(grove, motion)]);

        Curve[] quantized = [.. byBlocks.Where(curve => curve.Trial.Estimator != Wavelet).SelectMany(curve => new[]
        {
            curve with { Color = curve.Trial.Estimator switch { Linear => "#003050", Paper => "#702800", _ => "#004530" } },
            curve.With("4 bits", Stroke.Solid, curve.Trial with { Bits = 4 }),
            curve.With("3 bits", Stroke.Dashed, curve.Trial with { Bits = 3 }),
            curve.With("2 bits", Stroke.Dotted, curve.Trial with { Bits = 2 }),
        }), new("paper, 2 bits, intervals", Purple, new(Paper, Block: 4, Bits: 2) { Intervals = true }, Stroke.Dotted)];
        Plot("bits", () =>
            [Errors(venus, quantized), Errors(grove, quantized), Predictions(venus, quantized), Predictions(grove, quantized)]);
        Plot("joint", () => [Reconstructions(tsukuba), Reconstructions(venus)]);
    }

    private static Curve[] Variants(string name, Func<Trial, Trial> change) =>
        [.. Estimators[..2].SelectMany(curve => new[] { curve, curve.With(name, Stroke.Dashed, change(curve.Trial)) })];

    private static Panel Errors(SensedScene scene, Curve[] curves) =>
        Measure(scene, scene.IsStereo ? "bad pixels, %" : "end-point error, px", curves, quality => quality.Error);

    private static Panel Predictions(SensedScene scene, Curve[] curves) =>
        Measure(scene, "prediction PSNR, dB", curves, quality => quality.Psnr);

    private static Panel Measure(SensedScene scene, string title, Curve[] curves, Func<Quality, double> pick)
    {
        double constant = pick(scene.Constant());
        return new Panel($"{scene.Name}: {title}",
        [
            .. curves.Select(curve =>
                new Series(curve.Name, curve.Color, ByRate(rate => pick(scene.Match(curve.Trial, rate))), curve.Stroke)),
            new Series("constant map", "#777", ByRate(_ => constant), Stroke.Dotted),
        ]);
    }

    /// <summary>The three figures that the paper gives in its text, under either way to count the rate.</summary>
    private static void PrintSpread(params (SensedScene Scene, double Rate)[] points)
    {
        foreach ((SensedScene scene, double rate) in points)
        {
            foreach (SensingOperator kind in (SensingOperator[])[SensingOperator.Fourier, SensingOperator.Hartley])
            {
                double[] bad =
                    [.. Enumerable.Range(0, 5).Select(n => scene.Match(new(Paper) { Operator = kind, SeedPair = n }, rate).Error)];
                double mean = bad.Average(), deviation = Math.Sqrt(bad.Sum(each => (each - mean) * (each - mean)) / (bad.Length - 1));
                Console.WriteLine($"{scene.Name} at {rate}, {kind}: {mean:0.0} ± {deviation:0.0}%, {bad.Min():0.0} to {bad.Max():0.0}");
            }
        }
    }

    /// <summary>Figure 12: equation 39 with each estimator's disparities.</summary>
    private static Panel Pipeline(SensedScene scene) => new($"{scene.Name}: PSNR, dB",
    [
        .. Estimators.Select(curve =>
            new Series($"joint, by {curve.Name}", curve.Color, ByRate(rate => scene.ReconstructWith(curve.Trial, rate)))),
        new Series("alone", "#777", ByRate(rate => scene.Reconstruct(ReconstructionPrior.Wavelet, joint: false, rate)), Stroke.Dashed),
    ]);

    private static Panel Reconstructions(SensedScene scene)
    {
        (string Name, string Color, ReconstructionPrior Prior)[] priors =
            [("dct", Blue, ReconstructionPrior.Dct),
                ("tv", Green, ReconstructionPrior.TotalVariation), ("wavelet", Purple, ReconstructionPrior.Wavelet)];
        Series Of((string Name, string Color, ReconstructionPrior Prior) each, bool joint) => new(
            $"{each.Name}, {(joint ? "joint" : "alone")}",
            each.Color,
            ByRate(rate => scene.Reconstruct(each.Prior, joint, rate)),
            joint ? Stroke.Solid : Stroke.Dashed);
        return new Panel(
            $"{scene.Name}: PSNR, dB", [.. priors.Select(each => Of(each, joint: true)), .. priors.Select(each => Of(each, joint: false))]);
    }

    private static (double, double)[] ByRate(Func<double, double> value) => Array.ConvertAll(Rates, rate => (rate, value(rate)));

    private sealed record Curve(string Name, string Color, Trial Trial, Stroke Stroke = Stroke.Solid)
    {
        public Curve With(string difference, Stroke stroke, Trial trial) => new($"{Name}, {difference}", Color, trial, stroke);
    }
}
