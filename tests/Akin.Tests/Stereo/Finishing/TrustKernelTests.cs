using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;
using Akin.Stereo;

namespace Akin.Tests.Stereo.Finishing;

[Trait("Kind", "Kernel")]
public sealed class TrustKernelTests
{
    private static readonly Work Work = new(3);
    private readonly Random random = new(5);

    public static TheoryData<int, int> Sizes => new() { { 1, 1 }, { 17, 4 }, { 64, 9 }, { 131, 150 } };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Evidence_is_the_sum_of_a_window_of_votes(int width, int height)
    {
        using Plane<byte> left = TestPlanes.Of(width, height, (_, _) => (byte)random.Next(247));
        using Plane<byte> right = TestPlanes.Of(width, height, (x, y) => random.Next(2) == 0 ? left[x + 2, y] : (byte)random.Next(247));
        using Plane<float> map = TestPlanes.Of(width, height, (x, _) => Math.Min(x, 2.2f));
        using Plane<byte> holes = TestPlanes.Of(width, height, (_, _) => (byte)0);
        Evidence.Mark(map, left, right, holes, Work);
        Assert.All(map.Places(), at => Assert.Equal(
            Around(at, 7, 4, width, height).Sum(Vote) switch { >= 45 => 0, >= -1000 => 3, _ => 2 }, holes[at.X, at.Y]));

        int Vote((int X, int Y) at)
        {
            int a = left[at.X, at.Y] - CensusFeatures.Flat, b = right[Math.Max(0, at.X - 2), at.Y] - CensusFeatures.Flat;
            return Math.Clamp(Math.Abs(a) + Math.Abs(b) - Math.Min(255, 2 * Math.Abs(a - b)), -40, 40);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Blank_pixels_are_those_of_any_square_of_one_colour(int width, int height)
    {
        using Plane<byte> first = Speckled(), second = Speckled(), holes = TestPlanes.Of(width, height, (_, _) => (byte)1);
        using Plane<byte> centers = BlankAreas.Centers([first, second], Work);
        BlankAreas.Mark(centers, holes, Work);
        HashSet<(int, int)> blank = [..
            from center in holes.Places()
            let square = Around(center, BlankAreas.Radius, BlankAreas.Radius, width, height)
            where square.DistinctBy(at => (first[at.X, at.Y], second[at.X, at.Y])).Count() == 1
            from at in square
            select at];
        Assert.All(holes.Places(), at => Assert.Equal(blank.Contains(at) ? 3 : 1, holes[at.X, at.Y]));

        Plane<byte> Speckled() => TestPlanes.Of(width, height, (_, _) => (byte)(random.Next(30) / 29));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_small_median_is_the_fifth_of_nine(int width, int height)
    {
        using Plane<float> source = TestPlanes.Of(width, height, (_, _) => random.Next(9) - 4f), target = new(width, height);
        SmallMedian.Apply(source, target, Work);
        Assert.All(source.Places(), at => Assert.Equal(
            Around(at, 1, 1, width, height).Select(near => source[near.X, near.Y]).Order().ElementAt(4), target[at.X, at.Y]));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Floors_rise_where_the_picture_changes_across_but_not_down(int width, int height)
    {
        using Plane<byte> levels = TestPlanes.Of(
            width, height, (x, y) => (byte)((x * x % 41 / 3) + (y % 40 / 20 * (x / 7 % 2) * 130) + random.Next(1 + (y / 8))));
        using Plane<byte> floors = UprightStripes.Floors(levels, step: 2, Work);
        Assert.All(levels.Places(), at => Assert.Equal(
            IsBarred(at.X, at.Y) ? UprightStripes.Barred : Math.Clamp(Lean(at.X - 7, at.Y, 15) >> 4, 0, 15), floors[at.X, at.Y]));
        Assert.Equal(height > 100, floors.Places().Any(at => floors[at.X, at.Y] == UprightStripes.Barred));

        bool IsBarred(int x, int y) => Math.Min(Lean(x - 30, y, 30), Lean(x + 1, y, 30)) >= 450 && (IsFlat(x, y, -1) || IsFlat(x, y, 1));

        bool IsFlat(int x, int y, int way) => Enumerable.Range(1, 2).All(k => Math.Abs(levels[x + (k * way), y] - levels[x, y]) < 16);

        int Lean(int from, int y, int count) => Enumerable.Range(from, count).Where(x => (uint)x < width)
            .Sum(x => Math.Abs(levels[x + 1, y] - levels[x - 1, y]) - (2 * Math.Abs(levels[x, y + 2] - levels[x, y - 2])));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Paired_rows_have_the_census_of_both_and_their_mean(int width, int height)
    {
        using Plane<byte> levels = TestPlanes.Of(width, height, (_, _) => (byte)random.Next(256)), means = RowPairs.Mean(levels, Work);
        Plane<byte>[] whole = CensusTransform.Apply(levels, Work), pairs = CensusTransform.OfRowPairs(levels, Work);
        Assert.All(means.Places(), at =>
        {
            (int x, int y, int upper) = (at.X, at.Y, 2 * at.Y);
            Assert.Equal((levels[x, upper] + levels[x, upper + 1] + 1) / 2, means[x, y]);
            Assert.Equal((whole[0][x, upper], whole[2][x, upper]), (pairs[0][x, y], pairs[2][x, y]));
            Assert.True(upper + 1 == height || whole[0][x, upper + 1] == pairs[1][x, y]);
        });
    }

    [Fact]
    public void Unpairing_keeps_a_slope_and_an_edge()
    {
        using Plane<float> pairs = TestPlanes.Of(70, 6, (_, y) => (2 * y) + 0.5f + (y < 3 ? 0 : 50)), rows = new(70, 11);
        RowPairs.Interpolate(pairs, rows, step: 2.4f, Work);
        Assert.Equal([0.5f, 1, 2, 3, 4, 4.5f, 56.5f, 57, 58, 59, 60], Enumerable.Range(0, 11).Select(y => rows[69, y]));
    }

    [Fact]
    public void A_hole_in_a_surface_gets_the_surface_and_a_hidden_one_the_background()
    {
        static float Truth(int x, int y) => x >= 150 ? 90 : 10 + (0.05f * x) + (0.25f * y);
        Box wide = new(10, 58, 60, 12), tall = new(90, 20, 12, 100), hidden = new(130, 0, 20, 140);
        using Plane<byte> holes = TestPlanes.Of(
            200, 140, (x, y) => (byte)(Array.Exists([wide, tall, hidden], box => box.Contains(new Box(x, y, 1, 1))) ? 2 : 0));
        using Plane<float> map = TestPlanes.Of(200, 140, (x, y) => holes[x, y] == 0 ? Truth(x, y) : -5);
        SurfaceFill.Apply(map, holes, rowHeight: 1, Work);
        Assert.All(map.Places(), at => Assert.Equal(Truth(at.X is >= 130 and < 150 ? 129 : at.X, at.Y), map[at.X, at.Y], 1e-3));
    }

    private static IEnumerable<(int X, int Y)> Around((int X, int Y) at, int across, int down, int width, int height) =>
        from dy in Enumerable.Range(-down, (2 * down) + 1)
        from dx in Enumerable.Range(-across, (2 * across) + 1)
        select (Math.Clamp(at.X + dx, 0, width - 1), Math.Clamp(at.Y + dy, 0, height - 1));
}
