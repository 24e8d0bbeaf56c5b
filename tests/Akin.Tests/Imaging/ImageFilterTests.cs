using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Tests.Imaging;

[Trait("Kind", "Kernel")]
public unsafe class ImageFilterTests
{
    public static TheoryData<int, int> Sizes => new() { { 1, 1 }, { 15, 3 }, { 64, 2 }, { 133, 7 }, { 1100, 140 } };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_blur_is_the_weighted_mean(int width, int height)
    {
        using Plane<float> source = Noise(width, height), blurred = Blur.OfThree(6).Apply(source, Work.AllCores);
        double[] weights = [0.125, 0.75, 0.125];
        Assert.All(source.Places(), at => Assert.Equal(
            Enumerable.Range(0, 9).Sum(i => weights[i % 3] * weights[i / 3] * source[at.X + (i % 3) - 1, at.Y + (i / 3) - 1]),
            blurred[at.X, at.Y],
            1e-3));
        Assert.Equal(blurred[0, height - 1], blurred[-2, height + 1]);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Clipped_gradients_of_bytes_and_of_floats_are_the_plain_ones(int width, int height)
    {
        using Plane<float> floats = Noise(width, height);
        using Plane<byte> bytes = TestPlanes.Of(width, height, (x, y) => (byte)floats[x, y]);
        foreach ((bool vertical, int gain, byte limit) in new[] { (false, 2, (byte)123), (true, 1, (byte)63) })
        {
            using Plane<byte> a = Gradients.Clipped(floats, vertical, gain, limit, Work.AllCores);
            using Plane<byte> b = Gradients.Clipped(bytes, vertical, gain, limit, Work.AllCores);
            foreach ((int x, int y) in a.Places())
            {
                int rise = vertical ? bytes[x, y + 1] - bytes[x, y - 1] : bytes[x + 1, y] - bytes[x - 1, y];
                int expected = Math.Clamp(gain * rise, -limit, limit) + limit;
                Assert.Equal((expected, expected), (a[x, y], b[x, y]));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_stretch_rounds_and_clamps(int width, int height)
    {
        using Plane<float> source = Noise(width, height);
        using Plane<byte> bytes = new Stretch(100, 2.5f).ToBytes(source, Work.AllCores);
        Assert.All(
            source.Places(), at => Assert.Equal(Math.Clamp(Math.Round((source[at.X, at.Y] - 100) * 2.5), 0, 255), bytes[at.X, at.Y]));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Extremes_and_short_sums_are_the_plain_ones(int width, int height)
    {
        using Plane<float> source = Noise(width, height);
        float[] all = [.. source.Places().Select(at => source[at.X, at.Y])];
        Assert.Equal((all.Min(), all.Max()), Extremes.Of([source], Work.AllCores));
        Lanes.Run(new Windows(source));
    }

    [Fact]
    public void Sums_of_floats_ignore_what_follows_the_array()
    {
        for (int count = 1; count < 70; count++)
        {
            using var values = new Scratch<float>(count);
            Enumerable.Range(1, count).Select(i => (float)i).ToArray().CopyTo(values.Span);
            Assert.Equal(count * (count + 1) * ((2 * count) + 1) / 6, Floats.Dot(values.Pointer, values.Pointer, count));
            Assert.Equal((count + 1) / 2.0, Floats.Center(values.Pointer, count), 1e-5);
            Assert.Equal((1 - count) / 2.0, values[0], 1e-5);
        }
    }

    private static Plane<float> Noise(int width, int height)
    {
        var random = new Random(width);
        return TestPlanes.Of(width, height, (_, _) => (float)random.Next(256));
    }

    private sealed class Windows(Plane<float> source) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var rows = new Plane<float>(source.Width + 4, 2);
            var range = new RangeRow<float>(rows.Row(0), rows.Row(1));
            Extremes.Running<L, V, float>(new(source.Origin), source.Stride, 5, source.Width + 4, range);
            Extremes.Running<L, V, float>(range, 1, 5, source.Width, range);
            for (int x = 0; x < source.Width; x++)
            {
                float[] window = [.. Enumerable.Range(0, 25).Select(i => source[x + (i % 5), i / 5])];
                Assert.Equal((window.Min(), window.Max()), (rows[x, 0], rows[x, 1]));
                Assert.Equal(window.Sum(), L.First<float>(WindowSums.Square<L, V, float>(source.Origin + x, source.Stride, 5)));
            }
        }
    }
}
