using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Tests.Fields;

[Trait("Kind", "Kernel")]
public class FieldFilterTests
{
    private static readonly int[] Weights = [255, 183, 131, 94, 67, 48, 35, 25, 18, 13, 9, 7, 5, 3, 2, 1];

    [Theory]
    [InlineData(1, 1, 2)]
    [InlineData(81, 7, 1)]
    [InlineData(130, 11, 4)]
    public void The_weighted_median_is_the_plain_one(int width, int height, int spacing)
    {
        var random = new Random(width);
        using ColorGuide guide = GuideOf(width, height);
        using Plane<float> before = TestPlanes.Of(width, height, (_, _) => (random.Next(640) / 16f) - 7);
        using Plane<float> map = TestPlanes.Of(width, height, (x, y) => before[x, y]);
        using Plane<byte> holes = TestPlanes.Of(width, height, (_, _) => (byte)(random.Next(4) / 3));
        new WeightedMedian(guide, spacing) { Holes = holes }.Apply(map, -7, 33, Work.AllCores);
        Assert.All(map.Places(), at => Assert.Equal(Median(before, guide, holes, spacing, at), map[at.X, at.Y]));
    }

    [Fact]
    public void The_weighted_median_of_a_flow_leaves_its_slopes_alone()
    {
        var random = new Random(1);
        using ColorGuide guide = GuideOf(150, 20);
        using var before = new FlowPlanes(
            TestPlanes.Of(150, 20, (x, _) => x < 70 ? x * 0.0123f : random.Next(-6400, 6400) / 64f),
            TestPlanes.Of(150, 20, (x, _) => x < 70 ? -3.3f : random.Next(-6400, 6400) / 64f));
        using var flow = new FlowPlanes(TestPlanes.Of(150, 20, (x, y) => before.U[x, y]), TestPlanes.Of(150, 20, (x, y) => before.V[x, y]));
        new WeightedMedian(guide, Spacing: 3) { Calm = 0.5f }.Apply(flow, Work.AllCores);
        foreach ((Plane<float> input, Plane<float> output) in new[] { (before.U, flow.U), (before.V, flow.V) })
        {
            Assert.All(output.Places().Where(at => at.X is < 64 or > 75), at =>
                Assert.Equal(at.X < 64 ? input[at.X, at.Y] : Median(input, guide, null, 3, at), output[at.X, at.Y]));
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(67, 5)]
    [InlineData(130, 9)]
    public void The_two_way_check_trusts_matches_that_point_back(int width, int height)
    {
        var random = new Random(width);
        Plane<float> Shifts(int most) =>
            TestPlanes.Of(width, height, (_, _) => random.Next(20) == 0 ? float.NaN : random.Next(-most, most + 1) / 4f);
        using Plane<float> x1 = Shifts(12), y1 = Shifts(5), x2 = Shifts(12), y2 = Shifts(5);
        using var failures = new Plane<byte>(width, height);
        foreach ((FieldView there, FieldView back) in new[] { (FieldView.OfLeft(x1), FieldView.OfRight(x2)), (new(x1, y1), new(x2, y2)) })
        {
            TwoWayCheck.Mark(there, back, failures, 7, Work.AllCores);
            foreach ((int x, int y) in failures.Places())
            {
                float dx = there.Sign * x1[x, y], dy = there.Y?[x, y] ?? 0, u = x + MathF.Round(dx), v = y + MathF.Round(dy);
                bool returns = u >= 0 && u < width && v >= 0 && v < height
                    && Math.Abs(dx + x2[(int)u, (int)v]) + Math.Abs(dy + (back.Y?[(int)u, (int)v] ?? 0)) <= 1;
                Assert.Equal(returns ? 0 : 7, failures[x, y]);
            }
        }
    }

    private static ColorGuide GuideOf(int width, int height)
    {
        ColorGuide guide = ColorGuide.Allocate(width, height, 3, noise: 0);
        new Stretch(0, 255).Read(TestPictures.Texture(3, width, height, PixelLayout.Rgb), 3, null, guide.Channels, Work.OneThread);
        return guide;
    }

    private static float Median(Plane<float> map, ColorGuide guide, Plane<byte> holes, int spacing, (int X, int Y) at)
    {
        (float Value, int Weight)[] taps = [.. Enumerable.Range(0, 25).Select(i =>
        {
            (int u, int v) = (at.X + (spacing * ((i % 5) - 2)), at.Y + (spacing * ((i / 5) - 2)));
            int apart = guide.Channels.Max(plane => Math.Abs(plane[u, v] - plane[at.X, at.Y]));
            return (map[u, v], Weights[Math.Min(15, (apart / 4) + (5 * (holes?[u, v] ?? 0)))]);
        }).Order()];
        int total = taps.Sum(tap => tap.Weight), below = 0;
        return taps.First(tap => 2 * (below += tap.Weight) >= total).Value;
    }
}
