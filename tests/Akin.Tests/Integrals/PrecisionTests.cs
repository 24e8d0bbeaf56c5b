using System.Numerics;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Tests.Integrals;

/// <summary>The experiments of Facciolo et al., section 2.3: sums of 11 x 11 windows in pictures of 2048 x 2048.</summary>
public class PrecisionTests
{
    private const int Side = 2048;

    // The last size that fits 32 bits and the first that does not: for tilted squares, and for bands of 64 and of 8 rows of squares.
    // In the largest picture, the plain sum does not fit either.
    [Theory]
    [InlineData(257, 257)]
    [InlineData(258, 257)]
    [InlineData(1032, 130)]
    [InlineData(1033, 130)]
    [InlineData(8256, 20)]
    [InlineData(8257, 20)]
    [InlineData(4105, 4104)]
    public void White_8_bit_pictures_never_overflow(int width, int height)
    {
        byte[] white = new byte[width * height];
        Array.Fill(white, byte.MaxValue);
        var table = SummedAreaTable.Build(Picture.FromMemory(white, width, height, PixelLayout.Gray), new() { WithTilted = true });
        var all = new Box(0, 0, width, height);
        var diamond = new TiltedBox(width / 2, 0, height / 2, height / 2);
        Assert.Equal((255.0 * white.Length, 255L * 255 * white.Length), (table.Sum(all), table.ExactSumOfSquares(all)));
        Assert.Equal((255, 0), (table.Mean(diamond), table.Variance(diamond)));
    }

    [Fact]
    public void Squares_of_16_bit_samples_stay_exact_past_double_precision()
    {
        ushort[] samples = new ushort[Side * Side];
        Array.Fill(samples, ushort.MaxValue);
        samples[^1]--;
        var table = SummedAreaTable.Build(Picture.FromMemory(samples, Side, Side, PixelLayout.Gray));
        var all = new Box(0, 0, Side, Side);
        double count = samples.Length;
        Assert.Equal((65535L * 65535 * (samples.Length - 1)) + (65534L * 65534), table.ExactSumOfSquares(all));
        Assert.Equal(1, table.Variance(all) / ((count - 1) / count / count), 1e-12);
        Assert.Equal(0, table.Variance(all with { Height = Side - 1 }));
    }

    [Fact]
    public void Squared_noise_defeats_single_precision_but_not_double()
    {
        float[] samples = SquaredNoise();
        Assert.InRange(Error(samples, PlainTable<float>(samples)), 1e3, 1e7);
        Assert.InRange(Error(samples, Table(samples, compensated: false)), 0, Error(samples, PlainTable<double>(samples)) / 10);
        Assert.Equal(0, Error(samples, Table(samples, compensated: true)));
    }

    [Fact]
    public void Squared_12_bit_samples_are_exact_in_double_precision()
    {
        float[] samples = new float[Side * Side];
        for (int i = 0; i < samples.Length; i++)
        {
            float level = MathF.Round(2047 + (2000 * MathF.Sin(i % Side / 90f) * MathF.Cos(i / Side / 130f))) + (i % 37);
            samples[i] = level * level;
        }

        Assert.InRange(Error(samples, PlainTable<float>(samples)), 1e4, 1e9);
        Assert.Equal(0, Error(samples, Table(samples, compensated: false)));
    }

    [Fact]
    public void Only_the_compensated_table_survives_the_nightmare()
    {
        float[] samples = SquaredNoise();
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] += i % Side < 100 ? 1L << 40 : 0;
        }

        Assert.InRange(Error(samples, PlainTable<float>(samples)), 1e6, 1e13);
        Assert.InRange(Error(samples, Table(samples, compensated: false)), 1, 1e4);
        Assert.Equal(0, Error(samples, Table(samples, compensated: true)));
    }

    [Fact]
    [Trait("Kind", "Kernel")]
    public void Compensated_tables_and_box_filters_span_the_whole_range_of_floats()
    {
        float[] levels = [float.MaxValue, MathF.ScaleB(1.1f, -100), -MathF.ScaleB(1.3f, 100), float.Epsilon, 0.1f, 0];
        Picture picture = TestPictures.Paint(60, 30, (x, _, _) => levels[x / 10], type: SampleType.Float32);
        var table = SummedAreaTable.Build(picture, new IntegralOptions { Compensated = true, WithTilted = true });
        Picture filtered = BoxFilter.Apply(picture, new(7, 9));
        for (int i = 0; i < levels.Length; i++)
        {
            var box = new Box((10 * i) + 1, 12, 7, 13);
            Assert.Equal((levels[i], 0), (table.Mean(box), table.Variance(box)));
            Assert.Equal(levels[i], table.Mean(new TiltedBox((10 * i) + 4, 20, 5, 3)));
            Assert.Equal(levels[i], filtered.At((10 * i) + 5, 29));
        }
    }

    // From 2^-19 to about 2^19, in steps of 2^-19.
    private static float[] SquaredNoise()
    {
        var random = new Random(19);
        float[] samples = new float[Side * Side];
        for (int i = 0; i < samples.Length; i++)
        {
            double square = -2 * Math.Log(1 - random.NextDouble()) * Math.Pow(double.CosPi(random.NextDouble()), 2);
            samples[i] = (float)(Math.Ceiling(square * (1L << 34)) / (1 << 19));
        }

        return samples;
    }

    private static Func<Box, double> Table(float[] samples, bool compensated)
    {
        var table = SummedAreaTable.Build(
            Picture.FromMemory(samples, Side, Side, PixelLayout.Gray), new() { WithSquares = false, Compensated = compensated });
        return box => table.Sum(box);
    }

    // The paper's Algorithms 1 and 2.
    private static Func<Box, double> PlainTable<T>(float[] samples) where T : struct, INumber<T>
    {
        var table = new T[Side + 1, Side + 1];
        for (int y = 0; y < Side; y++)
        {
            T row = T.Zero;
            for (int x = 0; x < Side; x++)
            {
                row += T.CreateTruncating(samples[(y * Side) + x]);
                table[y + 1, x + 1] = table[y, x + 1] + row;
            }
        }

        return box => double.CreateTruncating(
            table[box.Bottom, box.Right] - table[box.Bottom, box.X] - table[box.Y, box.Right] + table[box.Y, box.X]);
    }

    // The largest error to the right of the nightmare's bright band, where a window's plain sum in doubles is exact.
    private static double Error(float[] samples, Func<Box, double> sum)
    {
        double worst = 0;
        for (int y = 0; y <= Side - 11; y += 21)
        {
            for (int x = 100; x <= Side - 11; x += 13)
            {
                double exact = 0;
                for (int i = 0; i < 121; i++)
                {
                    exact += samples[((y + (i / 11)) * Side) + x + (i % 11)];
                }

                worst = Math.Max(worst, Math.Abs(sum(new Box(x, y, 11, 11)) - exact));
            }
        }

        return worst;
    }
}
