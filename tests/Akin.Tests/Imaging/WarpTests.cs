using Akin.Compute;
using Akin.Imaging;

namespace Akin.Tests.Imaging;

[Trait("Kind", "Kernel")]
public unsafe class WarpTests
{
    [Fact]
    public void A_warp_by_catmull_rom_is_plain_bicubic_interpolation() =>
        Lanes.Run(new Warps<CatmullRom>(t => t < 1 ? 1 + (t * t * ((1.5 * t) - 2.5)) : -0.5 * (t - 1) * (t - 2) * (t - 2)));

    [Fact]
    public void A_warp_by_six_points_follows_the_cubics_of_keys() => Lanes.Run(new Warps<KeysSixPoint>(t =>
        t < 1 ? (4 * t * t * t / 3) - (7 * t * t / 3) + 1
        : t < 2 ? (-7 * t * t * t / 12) + (3 * t * t) - (59 * t / 12) + 2.5
        : (t * t * t / 12) - (2 * t * t / 3) + (7 * t / 4) - 1.5));

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(-0.75)]
    public void Lanczos_weights_keep_a_level_and_follow_a_ramp(double shift)
    {
        float[] weights = Lanczos.Weights(shift);
        Assert.Equal(1, weights.Sum());
        Assert.Equal(shift, weights.Select((weight, i) => weight * (i - 3.0)).Sum(), 0.025);
    }

    private sealed class Warps<TKernel>(Func<double, double> weight) : IKernel
        where TKernel : struct, IInterpolation
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var random = new Random(2);
            int taps = TKernel.Taps, before = (taps / 2) - 1;
            for (int width = 1; width < 50; width++)
            {
                using Plane<float> source = TestPlanes.Of(width, 6, (_, _) => random.NextSingle());
                int left = random.Next(width), count = width - left, y = random.Next(6);
                bool horizontal = width % 4 == 0;
                using Scratch<float> u = new(count), v = new(count), samples = new(count);
                for (int i = 0; i < count; i++)
                {
                    (u[i], v[i]) = ((random.NextSingle() - 0.5f) * width, horizontal ? 0 : (random.NextSingle() - 0.5f) * (width % 9));
                }

                var shifts = new ShiftRow(left, y, count, u.Pointer, horizontal ? null : v.Pointer);
                Warp<TKernel>.Row<L, V>(source, shifts, samples.Pointer);
                for (int i = 0; i < count; i++)
                {
                    double wantedX = left + i + (double)u[i], wantedY = y + (double)v[i];
                    double atX = Math.Clamp(wantedX, 0, width - 1), atY = Math.Clamp(wantedY, 0, 5);
                    double expected = Enumerable.Range(0, taps * taps)
                        .Select(k => (X: (int)atX - before + (k % taps), Y: (int)atY - before + (k / taps)))
                        .Sum(tap => source[tap.X, tap.Y] * weight(Math.Abs(tap.X - atX)) * weight(Math.Abs(tap.Y - atY)));
                    Assert.Equal(expected, samples[i], tolerance: 1e-5);
                    Assert.Equal(atX == wantedX && atY == wantedY, L.First<int>(shifts.EndsInside<L, V>(i, width, 6)) != 0);
                }
            }
        }
    }
}
