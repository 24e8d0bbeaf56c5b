using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Tests.Integrals;

public class FilterTests
{
    public static TheoryData<SampleType> Types => [SampleType.UInt8, SampleType.UInt16, SampleType.Float32];

    [Theory]
    [Trait("Kind", "Kernel")]
    [MemberData(nameof(Types))]
    public void Box_filters_give_rounded_means(SampleType type)
    {
        var random = new Random(2);
        for (int width = 1; width < 140; width += 1 + (width / 20))
        {
            Picture picture = TestPictures.Noise(width, width, random.Next(1, 9), (PixelLayout)(width % 6), type);
            int wide = random.Next(width) / 2 * 2 + 1, high = random.Next(picture.Height) / 2 * 2 + 1;
            AssertFiltered(picture, BoxFilter.Apply(picture, new(wide, high)), 1, wide, high, step: 1);
        }
    }

    // 181² 16-bit samples are the last to fit 31 bits.
    [Theory]
    [InlineData(SampleType.UInt8, 301)]
    [InlineData(SampleType.UInt16, 181)]
    [InlineData(SampleType.UInt16, 183)]
    [InlineData(SampleType.Float32, 301)]
    public void Large_bright_windows_are_right_on_several_threads(SampleType type, int window)
    {
        Picture picture = TestPictures.Paint(420, 500, (x, y, _) => x * y % 977 == 1 ? 0 : type.FullScale(), type: type);
        AssertFiltered(picture, BoxFilter.Apply(picture, window, new FilterOptions { Threads = 3 }), 1, window, window, step: 83);
    }

    [Theory]
    [Trait("Kind", "Kernel")]
    [MemberData(nameof(Types))]
    public void Splines_equal_repeated_boxes(SampleType type)
    {
        var random = new Random(4);
        for (int trial = 0; trial < 24; trial++)
        {
            int order = 1 + (trial % 4), wide = random.Next(1, 8) | (order % 2), high = random.Next(1, 8) | (order % 2);
            Picture picture = TestPictures.Noise(trial, 7 + (3 * trial), 9, (PixelLayout)(trial % 3), type);
            var table = SplineTable.Build(picture, order, Math.Max(wide, high));
            AssertFiltered(picture, table.Filter(new(wide, high)), order, wide, high, step: 2);
            Assert.Equal(Plain(picture, trial, 8, 0, order, wide, high), table.Mean(trial, 8, new(wide, high)), 1e-9);
        }
    }

    // At order 4, windows of 117 and 58 are the last whose sums of 8 and 16 bits fit 63 bits.
    [Theory]
    [InlineData(SampleType.UInt8, 117)]
    [InlineData(SampleType.UInt8, 118)]
    [InlineData(SampleType.UInt16, 58)]
    [InlineData(SampleType.UInt16, 59)]
    [InlineData(SampleType.Float32, 280)]
    public void Wide_splines_of_order_4_do_not_overflow(SampleType type, int window)
    {
        double bright = type == SampleType.Float32 ? -1e30 : type.FullScale();
        Picture picture = TestPictures.Paint(300, 280, (x, y, _) => x * y % 977 == 1 ? 0 : bright, type: type);
        var table = SplineTable.Build(picture, 4, window, new FilterOptions { Threads = 3 });
        Assert.Equal(1, table.Mean(299, 0, window) / Plain(picture, 299, 0, 0, 4, window, window), 1e-9);
        Assert.Equal(1, table.Filter(window).At(0, 279) / Plain(picture, 0, 279, 0, 4, window, window), 0.5 / 254);
    }

    [Fact]
    public void Bad_arguments_name_their_cause()
    {
        Picture picture = TestPictures.Noise(1, 10, 8);
        Picture broken = TestPictures.Paint(3, 3, (_, _, _) => double.NaN, type: SampleType.Float32);
        var table = SplineTable.Build(picture, 3, 5);
        static void Refused(string cause, Func<object> call) => Assert.Contains(cause, Assert.Throws<ArgumentException>(call).Message);

        Refused("odd", () => BoxFilter.Apply(picture, new(4, 3)));
        Refused("window", () => BoxFilter.Apply(picture, new(3, -3)));
        Refused("10 x 8", () => BoxFilter.Apply(picture, new(3, 9)));
        Refused("NaN", () => BoxFilter.Apply(broken, 1));
        Refused("NaN", () => SplineTable.Build(broken, 1, 1));
        Refused("order", () => SplineTable.Build(picture, 5, 3));
        Refused("1 to 8", () => SplineTable.Build(picture, 2, 9));
        Refused("1 to 5", () => table.Filter(new(7, 1)));
        Refused("odd", () => table.Mean(0, 0, new(3, 2)));
        Refused("outside", () => table.Mean(10, 0, 3));
        Refused("channel", () => table.Mean(0, 0, 3, 1));
    }

    private static void AssertFiltered(Picture picture, Picture result, int order, int wide, int high, int step)
    {
        Assert.Equal((picture.Bounds, picture.Layout, picture.SampleType), (result.Bounds, result.Layout, result.SampleType));
        for (int y = picture.Height - 1; y >= 0; y -= step)
        {
            for (int i = (picture.Width * picture.Channels) - 1; i >= 0; i -= step)
            {
                (int x, int channel) = Math.DivRem(i, picture.Channels);
                double mean = Plain(picture, x, y, channel, order, wide, high);
                Assert.Equal(picture.SampleType == SampleType.Float32 ? mean : Math.Floor(mean + 0.5), result.At(x, y, channel), 1e-7);
            }
        }
    }

    private static double Plain(Picture picture, int x, int y, int channel, int order, int wide, int high)
    {
        double[] across = Weights(order, wide), down = Weights(order, high);
        double sum = 0;
        for (int j = 0; j < down.Length; j++)
        {
            for (int i = 0; i < across.Length; i++)
            {
                int u = Math.Clamp(x + i - (across.Length / 2), 0, picture.Width - 1);
                int v = Math.Clamp(y + j - (down.Length / 2), 0, picture.Height - 1);
                sum += across[i] * down[j] * picture.At(u, v, channel);
            }
        }

        return sum / (across.Sum() * down.Sum());
    }

    private static double[] Weights(int order, int window)
    {
        double[] weights = [1];
        for (int fold = 0; fold < order; fold++)
        {
            double[] wider = new double[weights.Length + window - 1];
            for (int i = 0; i < weights.Length * window; i++)
            {
                wider[(i / window) + (i % window)] += weights[i / window];
            }

            weights = wider;
        }

        return weights;
    }
}
