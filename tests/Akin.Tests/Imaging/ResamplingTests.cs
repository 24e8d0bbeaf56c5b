using System.Numerics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Tests.Imaging;

[Trait("Kind", "Kernel")]
public class ResamplingTests
{
    [Fact]
    public void Halves_of_bytes_are_exact() => CheckHalves<byte>();

    [Fact]
    public void Halves_of_16_bit_samples_are_exact() => CheckHalves<ushort>();

    [Fact]
    public void Halves_of_floats_are_weighted_means() => CheckHalves<float>();

    [Fact]
    public void A_pyramid_keeps_white_white_down_to_one_pixel()
    {
        Plane<ushort> white = Planes.From<ushort>(TestPictures.Paint(601, 333, (_, _, _) => 255), Channel.Luma, Work.OneThread, 2);
        using var pyramid = new Pyramid<ushort>(white, HalvingFilter.Binomial);
        Assert.Same(pyramid.At(3, new Work(3)), pyramid[3]);
        Assert.Equal((301, 167, 1, 1), (pyramid[1].Width, pyramid[1].Height, pyramid[10].Width, pyramid[10].Height));
        Assert.Equal(ushort.MaxValue, pyramid[10][-2, 2]);
    }

    [Fact]
    public void Resizing_interpolates_between_pixel_centres()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            using Plane<float> source = Noise<float>(trial, random.Next(1, 90), random.Next(1, 9));
            using Plane<float> target = Resize.To(source, random.Next(1, 90), random.Next(1, 9), Work.OneThread, gain: 2);
            for (int y = 0; y < target.Height; y++)
            {
                for (int x = 0; x < target.Width; x++)
                {
                    double u = ((x + 0.5) * source.Width / target.Width) - 0.5, v = ((y + 0.5) * source.Height / target.Height) - 0.5;
                    int i = (int)Math.Floor(u), j = (int)Math.Floor(v);
                    double Row(int row) => double.Lerp(Nearest(source, i, row), Nearest(source, i + 1, row), u - i);
                    Assert.Equal(2 * double.Lerp(Row(j), Row(j + 1), v - j), target[x, y], 1e-5);
                }
            }
        }
    }

    [Fact]
    public void Expanding_undoes_the_halving_of_a_ramp_with_odd_sides()
    {
        Picture picture = TestPictures.Paint(71, 21, (x, y, _) => x + (3 * y), type: SampleType.Float32);
        using Plane<float> ramp = Planes.From<float>(picture, Channel.Luma, Work.OneThread);
        using Plane<float> half = Halving.Halve(ramp, HalvingFilter.Box, Work.OneThread);
        using Plane<float> whole = Resize.Expand(half, 71, 21, Work.OneThread);
        Assert.Equal(ramp.RowSpan(9)[1..69].ToArray(), whole.RowSpan(9)[1..69].ToArray());
    }

    private static void CheckHalves<T>() where T : unmanaged, INumber<T>
    {
        for (int width = 1; width < 270; width += width < 140 ? 1 : 13)
        {
            using Plane<T> source = Noise<T>(width, width, 1 + (width % 7));
            foreach (HalvingFilter filter in Enum.GetValues<HalvingFilter>())
            {
                int[] weights = filter == HalvingFilter.Box ? [0, 4, 4, 0] : [1, 3, 3, 1];
                using Plane<T> half = Halving.Halve(source, filter, Work.OneThread, width % 3);
                for (int y = 0; y < half.Height; y++)
                {
                    for (int x = 0; x < half.Width; x++)
                    {
                        double mean = Enumerable.Range(0, 16)
                            .Sum(i => weights[i % 4] * weights[i / 4] * Nearest(source, (2 * x) - 1 + (i % 4), (2 * y) - 1 + (i / 4))) / 64;
                        Assert.Equal(typeof(T) == typeof(float) ? mean : Math.Floor(mean + 0.5), Nearest(half, x, y), 1e-6);
                    }
                }
            }
        }
    }

    private static Plane<T> Noise<T>(int seed, int width, int height) where T : unmanaged, INumber<T> =>
        Planes.From<T>(TestPictures.Noise(seed, width, height, type: Formats.SampleTypeOf<T>()), Channel.Luma, Work.OneThread);

    private static double Nearest<T>(Plane<T> plane, int x, int y) where T : unmanaged, INumber<T> =>
        double.CreateTruncating(plane[Math.Clamp(x, 0, plane.Width - 1), Math.Clamp(y, 0, plane.Height - 1)]);
}
