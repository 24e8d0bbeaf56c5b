using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Poses;

namespace Akin.Tests.Locating.Poses;

[Trait("Kind", "Kernel")]
public unsafe class PoseKernelTests
{
    [Theory]
    [InlineData(SampleType.UInt8, 23, 17, 300, 0)]
    [InlineData(SampleType.UInt8, 2, 1, 5, 1)]
    [InlineData(SampleType.UInt8, 70, 60, 300, 0.3)]
    [InlineData(SampleType.Float32, 60, 70, 131, 1)]
    [InlineData(SampleType.UInt16, 9, 30, 129, 1.4)]
    [InlineData(SampleType.Float32, 4, 4, 16, 0.5)]
    public void Sampling_is_Mitchell_and_Netravali_s_cubic(SampleType type, int width, int height, int count, double b)
    {
        Picture picture = TestPictures.Noise(count, width, height, PixelLayout.Rgb, type);
        using var planes = SamplePlanes.Load(picture, new CommonFormat(type, 3));
        using var space = planes.ToScaleSpace();
        using var memory = new Scratch<float>(5 * 320);
        var random = new Random(count);
        for (int i = 0; i < 640; i++)
        {
            memory[i] = (float)((random.NextDouble() - 0.5) * 30);
        }

        var points = new PointList(memory.Pointer, memory.Pointer + 320, count);
        var pose = new Placement(width / 2.1, height / 1.9, 0.9, 25);
        space.Sample(points, pose, ScaleSpace.PixelBlur + (b / 3), memory.Pointer + 640);
        for (int i = 0; i < 3 * count; i++)
        {
            (double x, double y) = pose.Map(points.X[i / 3], points.Y[i / 3]);
            double expected = (
                from row in Enumerable.Range((int)y - 3, 7)
                from column in Enumerable.Range((int)x - 3, 7)
                select Cubic(column + 0.5 - x) * Cubic(row + 0.5 - y)
                    * picture.At(Math.Clamp(column, 0, width - 1), Math.Clamp(row, 0, height - 1), i % 3)).Sum();
            Assert.Equal(expected, memory[640 + (i % 3 * points.Padded) + (i / 3)], 1e-5 * type.FullScale());
        }

        double Cubic(double offset)
        {
            double t = Math.Abs(offset), c = (1 - b) / 2;
            return t < 1 ? (((12 - (9 * b) - (6 * c)) * t * t * t) + ((-18 + (12 * b) + (6 * c)) * t * t) + 6 - (2 * b)) / 6
                : t < 2 ? (((-b - (6 * c)) * t * t * t) + (((6 * b) + (30 * c)) * t * t) + (((-12 * b) - (48 * c)) * t) + (8 * b)
                    + (24 * c)) / 6
                : 0;
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 150)]
    [InlineData(1, 67)]
    [InlineData(2, 33)]
    public void A_scan_scores_by_all_taps_or_else_by_its_glance(int kind, int width)
    {
        const int Stride = 260, Rows = 3, Taps = 21, Glance = 6;
        const float Cut = 0.3013f, Mean = 100, Limit = 60, Floor = 500;
        var random = new Random(width);
        using Scratch<float> pixels = new(Stride * (Rows + 5)), scores = new(Stride * Rows), values = new(Taps);
        using var offsets = new Scratch<int>(Taps);
        for (int i = 0; i < pixels.Length; i++)
        {
            (pixels[i], values[i % Taps], offsets[i % Taps]) =
                (random.Next(256), random.Next(-99, 99), (random.Next(5) * Stride) + random.Next(30));
        }

        double[] u = [.. values.Span.ToArray().Select(value => (double)value)];
        TapTerms Terms(int n) => new(n, (float)u[..n].Average(), (float)Covariance(u[..n], u[..n]), Mean, n, Floor, Limit);
        var block = new ScanBlock(new Box(0, 0, width, Rows), new Box(0, 0, width, Rows), scores.Pointer, Stride);
        Lanes.Run(new ScanKernel(
            (Similarity)kind, offsets.Pointer, values.Pointer, Terms(Glance), Terms(Taps), Cut, pixels.Pointer, Stride, block));
        for (int i = 0; i < Rows * width; i++)
        {
            int at = (i / width * Stride) + (i % width);
            double[] v = [.. offsets.Span.ToArray().Select(offset => (double)pixels[at + offset])];
            double first = Score(u[..Glance], v[..Glance]);
            Assert.Equal(first >= Cut ? Score(u, v) : first, scores[at], 1e-3);
        }

        static double Covariance(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum() - (a.Sum() * b.Average());

        double Score(double[] a, double[] b) => (Similarity)kind switch
        {
            Similarity.Correlation => Covariance(a, b) / Math.Sqrt(Covariance(a, a) * Covariance(b, b)),
            Similarity.Concordance =>
                ((2 * Covariance(a, b)) + Floor) / (a.Zip(b, (p, q) => Math.Pow(p + Mean - q, 2)).Sum() + (2 * Covariance(a, b)) + Floor),
            _ => 1 - a.Zip(b, (p, q) => Math.Min(1, Math.Abs(p + Mean - q) / Limit)).Average(),
        };
    }

    [Fact]
    public void Sums_have_the_same_bits_at_every_width()
    {
        var random = new Random(1);
        using var a = new Scratch<float>(160);
        float[] places = new float[Floats.Group];
        for (int i = 0; i < a.Length; i++)
        {
            a[i] = random.NextSingle();
            places[i % Floats.Group] += a[i] * a[i];
        }

        Assert.Equal(places.Chunk(4).Sum(four => (double)(four[0] + four[1] + (four[2] + four[3]))), Floats.Dot(a.Pointer, a.Pointer, 160));
    }
}
