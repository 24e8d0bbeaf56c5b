using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Tests.Integrals;

public class SummedAreaTableTests
{
    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData(SampleType.UInt8, false)]
    [InlineData(SampleType.UInt16, false)]
    [InlineData(SampleType.Float32, false)]
    [InlineData(SampleType.Float32, true)]
    public void Every_kind_of_box_has_the_moments_of_its_pixels(SampleType type, bool compensated)
    {
        var random = new Random(5);
        for (int width = 1; width < 70; width++)
        {
            int height = width % 10 == 3 ? random.Next(64, 140) : random.Next(2, 12);
            Picture picture = TestPictures.Noise(width, width, height, (PixelLayout)(width % 8), type);
            var table = SummedAreaTable.Build(picture, new IntegralOptions { WithTilted = true, Compensated = compensated });
            Assert.Equal(picture.Layout is PixelLayout.Rgbx or PixelLayout.Bgrx ? 3 : picture.Channels, table.Channels);
            for (int trial = 0; trial < 8; trial++)
            {
                int c = random.Next(table.Channels), x = random.Next(width), y = random.Next(height - 1);
                Box box = trial == 0 ? picture.Bounds : new Box(x, y, random.Next(width - x) + 1, random.Next(height - y) + 1);
                double Inside(int u, int v) => box.Contains(new Box(u, v, 1, 1)) ? 1 : 0;
                double squares = Check(picture, c, Inside, table.Sum(box, c), table.Mean(box, c), table.Variance(box, c));
                Assert.Equal(squares, table.SumOfSquares(box, c), type == SampleType.Float32 ? 1e-9 : 0);

                int w = random.Next(Math.Min(width - x, height - y - 1)) + 1;
                var tilted = new TiltedBox(x, y, w, random.Next(Math.Min(x + 1, height - y - w)) + 1);
                double Turned(int u, int v) =>
                    (uint)(v - y + u - x) < 2 * tilted.Width && (uint)(v - y - u + x) < 2 * tilted.Height ? 1 : 0;
                Check(picture, c, Turned, table.Sum(tilted, c), table.Mean(tilted, c), table.Variance(tilted, c));

                double Inset() => random.Next(4) / 8.0;
                var cut = new FractionalBox(box.X + Inset(), box.Y + Inset(), box.Right - Inset(), box.Bottom - 0.5);
                static double Share(int at, double from, double to) => Math.Max(0, Math.Min(at + 1, to) - Math.Max(at, from));
                double Covered(int u, int v) => Share(u, cut.Left, cut.Right) * Share(v, cut.Top, cut.Bottom);
                Check(picture, c, Covered, table.Sum(cut, c), table.Mean(cut, c), table.Variance(cut, c));
            }
        }
    }

    [Theory]
    [InlineData(SampleType.UInt8)]
    [InlineData(SampleType.UInt16)]
    [InlineData(SampleType.Float32)]
    public void Threads_change_no_bit(SampleType type)
    {
        Picture picture = TestPictures.Noise(1, 1031, 811, type: type);
        SummedAreaTable one = SummedAreaTable.Build(picture, new() { Threads = 1 });
        SummedAreaTable many = SummedAreaTable.Build(picture, new() { Threads = 3 });
        for (int y = 0; y < 800; y++)
        {
            var box = new Box(y * 37 % 1000, y, 31, 11);
            Assert.Equal((one.Sum(box), one.Variance(box)), (many.Sum(box), many.Variance(box)));
        }
    }

    [Fact]
    public void A_rebuilt_table_answers_for_the_new_picture_and_survives_a_refused_one()
    {
        var table = SummedAreaTable.Build(TestPictures.Noise(1, 9, 9), new IntegralOptions { Gray = true });
        table.Rebuild(TestPictures.Paint(20, 3, (_, _, c) => c == 1 ? 200 : 0, PixelLayout.Bgr));
        Picture broken = TestPictures.Paint(4, 4, (x, _, _) => x == 2 ? double.NaN : 0, type: SampleType.Float32);
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => table.Rebuild(broken)).Message);
        Assert.ThrowsAny<OperationCanceledException>(() => table.Rebuild(TestPictures.Noise(1, 9, 9), new CancellationToken(true)));
        Assert.Equal((20, 3, 1, 117.0), (table.Width, table.Height, table.Channels, table.Mean(new Box(0, 0, 20, 3))));
    }

    [Fact]
    public void Bad_queries_name_their_cause()
    {
        Picture picture = TestPictures.Noise(1, 10, 8, type: SampleType.Float32);
        SummedAreaTable full = SummedAreaTable.Build(picture, new() { WithTilted = true });
        SummedAreaTable bare = SummedAreaTable.Build(picture, new() { WithSquares = false });
        static void Outside(Func<double> query) =>
            Assert.Contains("outside the 10 x 8", Assert.Throws<ArgumentException>(() => query()).Message);

        Array.ForEach<Box>(
            [default, new(-1, 0, 2, 2), new(9, 0, 2, 1), new(0, 7, 1, 2), new(5, 5, int.MaxValue, 1)], box => Outside(() => full.Sum(box)));
        Array.ForEach<TiltedBox>(
            [default, new(1, 0, 1, 3), new(9, 0, 2, 1), new(5, 5, 2, 2), new(5, 0, int.MaxValue, 2)], box => Outside(() => full.Sum(box)));
        Array.ForEach<FractionalBox>(
            [default, new(0, 0, 10.01, 1), new(3, 3, 2, 2), new(0, double.NaN, 1, 1)], box => Outside(() => full.Mean(box)));
        Assert.Contains("channel", Assert.Throws<ArgumentException>(() => full.Sum(picture.Bounds, 1)).Message);
        Assert.Contains("WithSquares", Assert.Throws<InvalidOperationException>(() => bare.Variance(picture.Bounds)).Message);
        Assert.Contains("WithTilted", Assert.Throws<InvalidOperationException>(() => bare.Sum(new TiltedBox(3, 0, 1, 1))).Message);
        Assert.Contains("float", Assert.Throws<InvalidOperationException>(() => full.ExactSumOfSquares(picture.Bounds)).Message);
    }

    /// <summary>Holds the moments to those of the weighed pixels, and returns the sum of squares.</summary>
    private static double Check(Picture picture, int channel, Func<int, int, double> weight, double sum, double mean, double variance)
    {
        (double Weight, double Value)[] pixels = [.. from y in Enumerable.Range(0, picture.Height)
                                                     from x in Enumerable.Range(0, picture.Width)
                                                     select (weight(x, y), picture.At(x, y, channel))];
        double area = pixels.Sum(p => p.Weight), total = pixels.Sum(p => p.Weight * p.Value), white = picture.SampleType.FullScale();
        Assert.Equal(total, sum, picture.SampleType == SampleType.Float32 ? 1e-10 : 0);
        Assert.Equal(total / area, mean, 1e-11 * white);
        Assert.Equal(pixels.Sum(p => p.Weight * Math.Pow(p.Value - (total / area), 2)) / area, variance, 1e-12 * white * white);
        return pixels.Sum(p => p.Weight * p.Value * p.Value);
    }
}
