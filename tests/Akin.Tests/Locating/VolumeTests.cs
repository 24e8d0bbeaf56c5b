using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Tests.Locating;

[Trait("Kind", "Kernel")]
public class VolumeTests
{
    [Fact]
    public void Every_search_equals_the_oracle_with_ties_masks_and_overlaps()
    {
        for (int seed = 0; seed < LocateCase.Rounds(12); seed++)
        {
            var random = new Random(seed);
            var type = (SampleType)(seed % 3);
            double white = type.FullScale();
            Cost cost = ((Cost[])[Cost.Truncated(white / 8), Cost.Ssd, Cost.Tukey(white / 4), Cost.Triweight(white / 9)])[seed % 4];
            Int3 size = new(random.Next(1, 10), random.Next(1, 10), random.Next(1, 10));
            Int3 extra = new(random.Next(20), random.Next(6), random.Next(9));
            double Voxel(int x, int y, int z) => white * TestPictures.TextureAt(seed, (x % 11) + (2 * z), y + (3 * z));
            Picture[] scene = [.. Enumerable.Range(0, size.Z + extra.Z)
                .Select(z => TestPictures.Paint(size.X + extra.X, size.Y + extra.Y, (x, y, _) => Voxel(x, y, z), type: type))];
            Picture[] template = [.. Enumerable.Range(0, size.Z).Select(z => TestPictures.Paint(
                size.X, size.Y,
                (x, y, c) => c == 1 ? (seed % 5 == 0 && x > y + z ? 0 : white) : random.Next(9) == 0 ? white : Voxel(x + 1, y, z + 2),
                PixelLayout.GrayAlpha, type))];

            var loss = new Loss(cost, white);
            double CostAt(Int3 at) => size.Corners(Int3.One).Where(p => template[p.Z].At(p.X, p.Y, 1) > 0)
                .Sum(p => loss[Math.Abs((float)(scene[at.Z + p.Z].At(at.X + p.X, at.Y + p.Y) - template[p.Z].At(p.X, p.Y)))]);
            List<(double Cost, Int3 Site)> expected = [];
            foreach (var next in (extra + Int3.One).Corners(Int3.One).Select(at => (Cost: (double)(float)CostAt(at), Site: at)).Order())
            {
                if (expected.Count < 3 && expected.TrueForAll(better => size.Shared(better.Site, next.Site) <= 0.3 * size.Volume))
                {
                    expected.Add(next);
                }
            }

            foreach (SearchMethod method in Enum.GetValues<SearchMethod>().Where(way => loss.IsMonotone || way < SearchMethod.Successive))
            {
                PyramidOptions pyramid = method == SearchMethod.DepthFirst ? new() { StartLevel = 0, Shrink = new(3, 2) } : null;
                var options = new VolumeOptions { Cost = cost, Search = method, MinScore = 0, Top = 3, Pyramid = pyramid };
                IReadOnlyList<VolumeLocation> found = VolumeLocator.Locate(scene, template, options, TestContext.Current.CancellationToken);
                Assert.True(
                    expected.Select(each => each.Site).SequenceEqual(found.Select(at => new Int3(at.X, at.Y, at.Z))),
                    $"seed {seed}, {method}");
                Assert.Equal(expected[0].Cost, found[0].Cost, 1e-5 * expected[0].Cost);
            }
        }
    }

    [Fact]
    public void The_defaults_find_a_part_and_no_stranger_and_bad_volumes_are_refused()
    {
        Picture[] scene = [.. Enumerable.Range(0, 9).Select(z => TestPictures.Texture(z, 30, 20))];
        Picture[] part = [.. scene[3..7].Select(slice => slice.Crop(new Box(11, 5, 9, 8)))];
        VolumeLocation found = VolumeLocator.Locate(scene, part).Single();
        Assert.Equal((11, 5, 3, 1.0), (found.X, found.Y, found.Z, found.Score));
        Assert.Empty(VolumeLocator.Locate(scene, [part[2], part[0], part[3]]));

        static void Refuses(string naming, Action call) =>
            Assert.Contains(naming, Assert.Throws<ArgumentException>(call).Message, StringComparison.Ordinal);
        Refuses("does not fit", () => VolumeLocator.Locate(part, scene));
        Refuses("no slices", () => VolumeLocator.Locate(scene, []));
        Refuses("Slice 1 of the template", () => VolumeLocator.Locate(scene, [part[0], scene[0]]));
        Refuses("ncc", () => VolumeLocator.Locate(scene, part, new() { Cost = Cost.Ncc }));
    }
}
