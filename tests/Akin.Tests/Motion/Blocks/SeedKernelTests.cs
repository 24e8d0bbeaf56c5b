using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Tests.Motion.Blocks;

[Trait("Kind", "Kernel")]
public sealed unsafe class SeedKernelTests
{
    [Theory]
    [InlineData(4, 4, 0)]
    [InlineData(8, 4, 1)]
    [InlineData(12, 8, 3)]
    [InlineData(16, 16, 4)]
    public void The_scout_finds_the_least_cost_and_prices_its_candidates_rightly(int width, int height, int shift)
    {
        using Plane<byte> first = Planes.From<byte>(TestPictures.Noise(1, 83, 45), Channel.Luma, Work.OneThread);
        using Plane<byte> second = Planes.From<byte>(TestPictures.Noise(2, 83, 45), Channel.Luma, Work.OneThread);
        using var scout = new Scout(first, second, Work.OneThread);
        var kept = new Displacement[3];
        foreach ((int left, int top) in new[] { (0, 0), (30, 11), (83 - width, 45 - height) })
        {
            var block = new Box(left, top, width, height);
            int Cost(int dx, int dy) => Enumerable.Range(0, width * height).Select(i => (X: left + (i % width), Y: top + (i / width)))
                .Sum(at => Math.Abs(first[at.X, at.Y] - second[at.X + dx, at.Y + dy])) >> shift;
            int least = (from y in Enumerable.Range(0, 46 - height)
                         from x in Enumerable.Range(0, 84 - width)
                         where Math.Max(Math.Abs(x - block.X), Math.Abs(y - block.Y)) <= 37
                         select Cost(x - block.X, y - block.Y)).Min();
            scout.Search(block, radius: 37, known: (0, 0), slack: 2, kept);
            Assert.Equal(least, kept[0].Cost);
            Assert.All(kept, candidate => Assert.Equal(Cost(candidate.Dx, candidate.Dy), candidate.Cost));
        }
    }

    [Fact]
    public void A_feature_matches_the_nearest_descriptor_if_that_stands_out()
    {
        static CoarseFrame Frame(Picture picture) => new(Planes.From<byte>(picture, Channel.Luma, Work.OneThread, 3), Work.OneThread);
        using CoarseFrame first = Frame(MotionOracle.View(150, 110, 0, 0)), second = Frame(MotionOracle.View(150, 110, 7.5, 3, 0.05));
        int Distance(int i, int j) => Enumerable.Range(0, 64).Select(k => (k / 8 * 8 * Keypoints.Group) + (k % 8)).Sum(at => Math.Abs(
            ((byte*)Keypoints.FirstWord(first.Keypoints.Descriptors(false), i))[at]
            - ((byte*)Keypoints.FirstWord(second.Keypoints.Descriptors(false), j))[at]));
        (int Distance, int Index)[][] nearest = [.. Enumerable.Range(0, first.Keypoints.Count)
            .Select(i => Enumerable.Range(0, second.Keypoints.Count).Select(j => (Distance(i, j), j)).Order().Take(2).ToArray())];
        int[] expected = [.. nearest.Select(two => 5 * two[0].Distance < 4 * two[1].Distance
            && !nearest.Any(rival => rival[0].Index == two[0].Index && rival[0].Distance < two[0].Distance) ? two[0].Index : -1)];
        Assert.InRange(expected.Count(index => index >= 0), 20, expected.Length - 1);
        Assert.Equal(expected, KeypointMatcher.Match(first.Keypoints, second.Keypoints, zoom: 0, Work.OneThread));
    }
}
