using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using Akin.Locating.Model;

namespace Akin.Tests.Locating;

/// <summary>A scene, a template and perhaps a mask, drawn from a seed to cover what makes searches differ.</summary>
internal sealed record LocateCase(int Seed, Picture Scene, Picture Template, Picture Mask, Cost Cost)
{
    public static TheoryData<string> CostNames =>
    [
        "auto", "sad", "ssd", "zsad", "zssd", "ssdnorm", "ncc", "aff", "lin",
        "power", "huber", "tukey", "geman-mcclure", "truncated", "lorentzian", "trimmed", "triweight", "custom",
    ];

    /// <summary>How many seeds a property tries. AKIN_TEST_ROUNDS multiplies it for a longer hunt.</summary>
    public static int Rounds(int usual) =>
        usual * (int.TryParse(Environment.GetEnvironmentVariable("AKIN_TEST_ROUNDS"), out int times) ? times : 1);

    public LocateOptions Options => new() { Cost = Cost, Mask = Mask };

    public static LocateCase Draw(string costName, int round, int largestTemplate, int margin)
    {
        int seed = (round * 1000) + costName.Sum(letter => letter);
        var random = new Random(seed);
        SampleType type = round % 4 == 2 ? SampleType.UInt16 : round % 4 == 3 ? SampleType.Float32 : SampleType.UInt8;
        PixelLayout layout = random.Next(3) == 0 ? PixelLayout.Rgb : PixelLayout.Gray;
        int width = random.Next(1, largestTemplate), height = random.Next(10) == 0 ? 1 : random.Next(1, largestTemplate);
        int style = random.Next(5), white = type.FullScale();
        double Sample(int x, int y, int c) => white * style switch
        {
            0 => new SeededRandom((ulong)((((y * 4096) + x) * 4) + c + (seed * 77_777_777L))).Below(256) / 255.0,
            1 => TestPictures.TextureAt(seed + c, x / 2 * 2, y / 3 * 3) > 0.6 ? 0.1 * c : 1,
            2 => TestPictures.TextureAt(seed + c, x % 19, y % 23),
            _ => TestPictures.TextureAt(seed + c, x / (style - 2.0), y / (style - 2.0)),
        };

        Picture scene = TestPictures.Paint(width + random.Next(margin), height + random.Next(margin), Sample, layout, type);
        int left = random.Next(scene.Width - width + 1);
        int top = random.Next(scene.Height - height + 1) + (random.Next(6) == 0 ? 500 : 0);
        (double noise, double outliers) = (random.Next(3) * 0.03, random.Next(3) == 0 ? 0.2 : 0);
        double Noisy(double sample) => sample + (white * noise * (random.NextDouble() - 0.5));
        Picture template = TestPictures.Paint(width, height, (x, y, c) =>
            random.NextDouble() < outliers ? white * random.Next(2) : Noisy(Sample(left + x, top + y, c)), layout, type);
        int shape = random.Next(6);
        bool IsInEllipse(int x, int y) => double.Hypot(((x + 0.5) / width) - 0.5, ((y + 0.5) / height) - 0.5) < 0.5;
        Picture mask = shape > 1 ? null : TestPictures.Paint(width, height, (x, y, _) =>
            (x, y) == (width / 2, height / 2) || (shape == 0 ? random.Next(2) == 0 : IsInEllipse(x, y)) ? 255 : 0);
        double sigma = ((double[])[12, 30.5, 70])[random.Next(3)] * white / 255;
        return new LocateCase(seed, scene, template, mask, CostOf(costName, sigma, white));
    }

    /// <summary>The product's own exact cost at every position, which other tests hold to the definitions.</summary>
    public double[,] ExactCosts(out TemplateModel model)
    {
        CommonFormat format = CommonFormat.Of(Scene, Template);
        model = new TemplateModel(Template, Mask, format, Cost);
        using var samples = SamplePlanes.Load(Scene, format);
        var costs = new double[Scene.Width - Template.Width + 1, Scene.Height - Template.Height + 1];
        for (int y = 0; y < costs.GetLength(1); y++)
        {
            for (int x = 0; x < costs.GetLength(0); x++)
            {
                costs[x, y] = model.CostAt(samples, x, y);
            }
        }

        return costs;
    }

    /// <summary>One of the norms that the loss allows.</summary>
    public double NormFor(TemplateModel model) =>
        Math.Max(model.Loss.FeasibleP, ((double[])[1, 2, 3, 7, double.PositiveInfinity])[Seed / 7 % 5]);

    /// <summary>One of the factors between a pyramid's levels.</summary>
    public WindowSize Shrink => ((WindowSize[])[2, new(3, 2), new(1, 4), new(5, 1), 3, new(2, 16)])[Seed / 1000 % 6];

    public override string ToString() =>
        $"seed {Seed}: {Cost} of {Template.SizeText} in {Scene.SizeText} {Scene.Layout} {Scene.SampleType}";

    private static Cost CostOf(string name, double sigma, int white) => name switch
    {
        "power" => Cost.Power(1.5),
        "custom" => Cost.Custom(r => Math.Sqrt(Math.Min(r / white, 0.3)), 1),
        _ => ((Cost[])[
            Cost.Auto, Cost.Sad, Cost.Ssd, Cost.Zssd, Cost.SsdNorm, Cost.Ncc, Cost.Aff, Cost.Lin, Cost.Huber(sigma), Cost.Tukey(sigma),
            Cost.Zsad, Cost.GemanMcClure(sigma), Cost.Truncated(sigma), Cost.Lorentzian(sigma), Cost.Trimmed(sigma),
            Cost.Triweight(sigma)])
            .Single(cost => cost.Name == name),
    };
}
