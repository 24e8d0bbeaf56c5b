using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;

namespace Akin.Tests.Transforms;

[Trait("Kind", "Kernel")]
public class WaveletTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 7)]
    [InlineData(32, 32)]
    [InlineData(75, 37)]
    [InlineData(130, 271)]
    public void The_transform_keeps_energy_and_is_undone(int width, int height)
    {
        Picture picture = TestPictures.Noise(width, width, height, type: SampleType.Float32);
        using Plane<float> source = Planes.From<float>(picture, Channel.Luma, Work.OneThread), back = new(width, height);
        using var wavelets = new Wavelets(width, height);
        wavelets.Analyze(source, Work.AllCores);
        double energy = 0;
        for (int level = 0; level < wavelets.LevelCount; level++)
        {
            Plane<float> plane = wavelets[level];
            foreach ((int x, int y) in Points(plane))
            {
                bool counts = level == wavelets.LevelCount - 1 || x >= plane.Width / 2 || y >= plane.Height / 2;
                energy += counts ? plane[x, y] * plane[x, y] : 0;
            }
        }

        Assert.Equal(1, energy / Points(source).Sum(p => Math.Pow(source[p.X, p.Y], 2)), 1e-5);
        wavelets.Synthesize(back, Work.AllCores);
        Assert.All(Points(source), p => Assert.Equal(source[p.X, p.Y], back[p.X, p.Y], 1e-5));
    }

    [Fact]
    public void A_cubic_leaves_no_detail_away_from_the_wrap()
    {
        using var source = new Plane<float>(40, 32);
        foreach ((int x, int y) in Points(source))
        {
            source[x, y] = (float)(Math.Pow(x / 10.0, 3) - (x * y / 50.0) + Math.Pow(y / 8.0, 2));
        }

        using var wavelets = new Wavelets(40, 32);
        wavelets.Analyze(source, Work.OneThread);
        Plane<float> finest = wavelets[0];
        Assert.All(
            Points(finest).Where(p => (p.X >= 16 || p.Y >= 20) && p.X % 16 < 13 && p.Y % 20 < 17), p =>
                Assert.Equal(0, finest[p.X, p.Y], 1e-4));
    }

    private static IEnumerable<(int X, int Y)> Points(Plane<float> plane) =>
        Enumerable.Range(0, plane.Width * plane.Height).Select(i => (i % plane.Width, i / plane.Width));
}
