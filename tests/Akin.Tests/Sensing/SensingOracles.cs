using Akin.Compute;
using Akin.Imaging;
using Akin.Sensing;

namespace Akin.Tests.Sensing;

/// <summary>The operator as a plain matrix, and small scenes with known shifts.</summary>
internal static class SensingOracles
{
    /// <summary>The matrix of row y, straight from the format's definition.</summary>
    public static double[][] RowMatrix(ulong seed, int y, int width, int count, Func<double, double, double> wave = null)
    {
        var random = new SeededRandom(seed);
        ulong[] keys = [.. Enumerable.Range(0, (y + 1) * width).Select(_ => random.Next()).ToArray().Skip(y * width)];
        return [.. Enumerable.Range(0, width).OrderBy(k => keys[k]).Take(count).Select(k => Enumerable.Range(0, width).Select(x =>
        {
            (double sin, double cos) = double.SinCosPi(2.0 * k * x / width);
            return (keys[x] % 2 == 1 ? -1 : 1) * (wave?.Invoke(sin, cos) ?? (cos + sin)) / Math.Sqrt(width);
        }).ToArray())];
    }

    public static double[] Measure(ulong seed, int count, int width, int height, Func<int, int, double> picture) =>
        [.. Enumerable.Range(0, height).SelectMany(y =>
            RowMatrix(seed, y, width, count).Select(row => row.Select((a, x) => a * picture(x, y)).Sum()))];

    /// <summary>What a sensor with random matrices measures, whose entries are not centred and whose rows differ in length.</summary>
    public static Measurements ByMatrix(
        Picture picture, int count, int matrices, int seed, out Func<Func<int, int, double>, double[]> measure)
    {
        (var random, int width) = (new Random(seed), picture.Width);
        float[] entries =
            [.. Enumerable.Range(0, matrices * count * width).Select(i => (random.NextSingle() - 0.4f) * (1 + (i / width % 3)))];
        measure = sample => [.. Enumerable.Range(0, picture.Height * count).Select(i =>
            Enumerable.Range(0, width).Sum(x => entries[(i % (matrices * count) * width) + x] * sample(x, i / count)))];
        float[] values = Array.ConvertAll(measure((x, y) => picture.At(x, y)), value => (float)value);
        return Measurements.FromMatrix(values, new SensingMatrix(entries, count, width));
    }

    public static Plane<float> Paint(this FloatPlanes planes, Func<int, int, double> sample)
    {
        Plane<float> plane = planes.New();
        ForEach(plane.Width, plane.Height, (x, y) => plane[x, y] = (float)sample(x, y));
        return plane;
    }

    public static Plane<float> Noise(this FloatPlanes planes, int seed)
    {
        var random = new Random(seed);
        return planes.Paint((_, _) => (200 * random.NextDouble()) - 100);
    }

    public static void ForEach(int width, int height, Action<int, int> body)
    {
        for (int i = 0; i < width * height; i++)
        {
            body(i % width, i / width);
        }
    }

    public static double Mean(int width, int height, Func<int, int, double> value) =>
        Enumerable.Range(0, width * height).Average(i => value(i % width, i / width));

    public static double Psnr(Picture a, Picture b) =>
        10 * Math.Log10(255 * 255 / Mean(a.Width, a.Height, (x, y) => Math.Pow(a.At(x, y) - b.At(x, y), 2)));

    /// <summary>A textured square that moves by its own shift in front of a textured background.</summary>
    public sealed record Scene((double X, double Y) Background, (double X, double Y) Square)
    {
        public const int Width = 112, Height = 80;

        public static Scene Stereo { get; } = new((-2.4, 0), (-7, 0));

        public static Scene Motion { get; } = new((1.5, -0.7), (-2, 2));

        public Picture First => View(0);

        public Picture Second => View(1);

        public (double X, double Y) ShiftAt(int x, int y) => InSquare(x, y) ? Square : Background;

        public (Measurements First, Measurements Second) Sense(double rate, int? bits = null) => (
            CompressedSensing.Sense(First, rate, 1, new SenseOptions { Bits = bits }),
            CompressedSensing.Sense(Second, rate, 2, new SenseOptions { Bits = bits }));

        public double BadShare(Picture disparity) =>
            Mean(Width, Height, (x, y) => Math.Abs(disparity.At(x, y) + ShiftAt(x, y).X) <= 1 ? 0 : 1);

        private static bool InSquare(double x, double y) => x is >= 40 and < 80 && y is >= 20 and < 60;

        public Picture View(int time) => TestPictures.Paint(Width, Height, (x, y, _) =>
        {
            (double u, double v) = (x - (time * Square.X), y - (time * Square.Y));
            return InSquare(u, v)
                ? 55 + (200 * TestPictures.TextureAt(1, 1.5 * u, 1.5 * v))
                : 200 * TestPictures.TextureAt(2, 1.5 * (x - (time * Background.X)), 1.5 * (y - (time * Background.Y)));
        });
    }
}
