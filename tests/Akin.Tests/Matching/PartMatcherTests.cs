using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Tests.Matching;

[Trait("Kind", "Kernel")]
public sealed class PartMatcherTests
{
    [Theory]
    [InlineData(5, 5, false)]
    [InlineData(16, 12, true)]
    [InlineData(17, 13, false)]
    [InlineData(53, 29, true)]
    public void Residuals_and_contrasts_are_those_of_plain_code(int width, int height, bool isMasked)
    {
        var random = new Random(width);
        using Plane<float> wanted = TestPlanes.Of(width, height, (x, y) => (float)(255 * TestPictures.TextureAt(1, 3 * x, 3 * y)), 4);
        using Plane<float> seen = TestPlanes.Of(width, height, (x, y) => (x * wanted[x, y] / 12) + random.Next(20), 4);
        using Plane<float> weights = TestPlanes.Of(width, height, (x, y) => isMasked && (random.Next(3) == 0 || x + y < 9) ? 0f : 1, 4);
        using var pattern = new PartPattern(wanted, isMasked ? weights : null);
        using var matcher = new PartMatcher(pattern, seen);

        double[] Part(Plane<float> plane, int left, int top, int dx, int dy) => [.. Enumerable.Range(0, 25)
            .Select(i => (X: left + (i % 5), Y: top + (i / 5))).Where(at => weights[at.X, at.Y] > 0)
            .Select(at => Enumerable.Range(0, 4).Average(k => plane[at.X + ((dx + (k % 2)) >> 1), at.Y + ((dy + (k / 2)) >> 1)]))];
        static double Variance(double[] values) => values.Length < 6 ? 0 : values.Average(v => v * v) - Math.Pow(values.Average(), 2);

        for (int tile = 0; tile < matcher.Tiles; tile++)
        {
            // No tile fits a limit of 0, so every shift is tried.
            matcher.Start(tile, 100);
            matcher.Fits(tile, new PartRule(0, 100, 2, 1));
            Box parts = matcher.PartsOf(tile);
            for (int i = 0; i < parts.Area; i++)
            {
                (int x, int y) = (parts.X + (i % parts.Width), parts.Y + (i / parts.Width));
                double[] t = Part(wanted, x, y, 0, 0);
                double least = Enumerable.Range(0, 15).Min(shift =>
                {
                    double[] s = Part(seen, x, y, (shift % 5) - 2, (shift / 5) - 1);
                    double gain = t.Length < 6 ? 1 : Math.Clamp(Math.Pow(Variance(s) / Variance(t), 0.25), 1 / 1.4, 1.4);
                    return Variance([.. s.Zip(t, (a, b) => (a / gain) - (gain * b))]);
                });
                double contrast = Enumerable.Range(0, 49).Select(k => (X: x - 3 + (k % 7), Y: y - 3 + (k / 7)))
                    .Where(at => pattern.Parts.Contains(new Box(at.X, at.Y, 1, 1))).Max(at => Variance(Part(wanted, at.X, at.Y, 0, 0)));
                Assert.Equal(least, matcher.ResidualsOf(tile)[((y - parts.Y) * Floats.Group) + x - parts.X], 0.3 + (1e-3 * least));
                Assert.Equal(contrast, pattern.Contrasts[x, y], 0.05);
            }
        }
    }

    [Fact]
    public void Soft_focus_under_a_mask_sees_nothing_outside_it()
    {
        using var focus = new SoftFocus(TestPlanes.Of(37, 11, (x, _) => x < 20 ? 1f : 0, 4), allowsHinting: false);
        using Plane<float> sharp = TestPlanes.Of(37, 11, (x, _) => x < 20 ? 90f : 250, 4), soft = focus.Apply(sharp, 7);
        Assert.All(soft.Places(), at => Assert.Equal(at.X < 22 ? 90 : 7, soft[at.X, at.Y], 0.1));
    }
}
