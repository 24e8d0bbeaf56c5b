using Akin.Sensing;
using static Akin.Sensing.CompressedEstimator;

namespace Akin.Benchmarks.Sensing;

/// <summary>
/// Repeats section V of Thirumalai and Frossard, and draws the plots of docs/compressed.md. Arguments pick plots by name.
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
        [
            Published(Errors(tsukuba, Estimators), (0.05, 39)), Published(Errors(venus, Estimators), (0.2, 41), (0.7, 10.7)),
            Published(Predictions(tsukuba, Estimators), (0.05, 22.2)), Predictions(venus, Estimators),
        ]);

        Curve[] blocks = Variants("4 x 4 blocks", trial => trial with { Block = 4 });
        Curve[] matrices = Variants("same matrices", trial => trial with { SameSeed = true });
        Curve[] rough = Variants("no smoothness", trial => trial with { Smooth = false });
        Plot("blocks", () => [Errors(tsukuba, blocks), Predictions(tsukuba, blocks)]);
        Plot("matrices", () => [Errors(tsukuba, matrices), Predictions(tsukuba, matrices)]);
        Plot("smoothness", () => [Errors(tsukuba, rough), Predictions(tsukuba, rough)]);

        Curve[] byBlocks = [.. Estimators.Select(curve => curve with { Trial = curve.Trial with { Block = 4 } })];
        Plot("motion", () =>
            [Errors(yosemite, byBlocks), Errors(grove, byBlocks), Predictions(yosemite, byBlocks), Predictions(grove, byBlocks)]);

        Curve[] quantized = [.. byBlocks[..2].SelectMany(curve => new[]
        {
            curve with { Color = curve.Trial.Estimator == Linear ? "#003050" : "#702800" },
            curve.With("4 bits", Stroke.Solid, curve.Trial with { Bits = 4 }),
            curve.With("3 bits", Stroke.Dashed, curve.Trial with { Bits = 3 }),
            curve.With("2 bits", Stroke.Dotted, curve.Trial with { Bits = 2 }),
        })];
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
                new Floats(curve.Name, curve.Color, ByRate(rate => pick(scene.Match(curve.Trial, rate))), curve.Stroke)),
            new Floats("constant map", "#777", ByRate(_ => constant), Stroke.Dotted),
        ]);
    }

    /// <summary>Adds the figures that the paper gives in its text.</summary>
    private static Panel Published(Panel panel, params (double, double)[] points) =>
        panel with { Floats = [.. panel.Floats, new Floats("as published", "black", points, Stroke.Rings)] };

    private static Panel Reconstructions(SensedScene scene)
    {
        (string Name, string Color, ReconstructionPrior Prior)[] priors =
            [("dct", Blue, ReconstructionPrior.Dct),
                ("tv", Green, ReconstructionPrior.TotalVariation), ("wavelet", Purple, ReconstructionPrior.Wavelet)];
        Floats Of((string Name, string Color, ReconstructionPrior Prior) each, bool joint) => new(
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
