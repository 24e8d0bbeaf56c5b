using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using Akin.Locating.Exact;
using Akin.Locating.Model;

namespace Akin.Tests.Locating;

[Trait("Kind", "Kernel")]
public unsafe class RollingBlockSumsTests
{
    [Theory]
    [InlineData(16, 16, PixelLayout.Gray, true)]
    [InlineData(7, 11, PixelLayout.Rgb, true)]
    [InlineData(15, 10, PixelLayout.Rgb, false)]
    [InlineData(160, 6, PixelLayout.Gray, false)]
    [InlineData(9, 290, PixelLayout.Rgb, true)]
    public void The_sums_are_those_of_each_tiles_blocks(int width, int height, PixelLayout layout, bool removesMean)
    {
        // Black and white patches against noise give the greatest sums.
        var random = new Random(width);
        double Sample(int x, int y, int c) => x % 90 < 40 ? 255 * (((x / 20) + (y / 4)) % 2) : random.Next(256);
        Picture scene = TestPictures.Paint(width + 150, height + 9, Sample, layout), template = scene.Crop(new Box(30, 2, width, height));
        using var model = new TemplateModel(template, null, CommonFormat.Of(scene, template), removesMean ? Cost.Ncc : Cost.Lin);
        using var samples = SamplePlanes.Load(scene, model.Samples.Format);
        using var sums = new RollingBlockSums(model, samples);
        TemplateBlocks blocks = model.BlocksAt(1);
        Assert.True(RollingBlockSums.Takes(model) && sums.Error < 1e-3);
        int runs = 0;
        sums.Sum(new Box(0, 0, 76, 5), (left, y, totals) =>
        {
            runs++;
            for (int x = left; x < Math.Min(76, left + TileRun.Length); x += 5)
            {
                double[] Block(int c, int i, int j) =>
                    [.. Enumerable.Range(0, 4).Select(p => (double)samples[c, (2 * (x + 1 + i)) + (p % 2), (2 * (y + 1 + j)) + (p / 2)])];
                double origin = removesMean ? Block(0, 0, 0).Sum() / 2 : 0, plain = 0, squares = 0, products = 0, detail = 0;
                for (int n = 0; n < blocks.Count; n++)
                {
                    (int line, int i) = Math.DivRem(n, blocks.Columns);
                    double[] block = Block(line / blocks.Rows, i, line % blocks.Rows);
                    double mean = block.Sum() / 2, d = mean - origin;
                    (plain, squares, products) = (plain + d, squares + (d * d), products + (d * blocks.Center[i, line]));
                    detail += block.Sum(sample => sample * sample) - (mean * mean);
                }

                float* at = totals->Values + x - left;
                Assert.Equal(((float)plain, (float)squares, (float)detail), (at[0], at[TileRun.Length], at[3 * TileRun.Length]));
                Assert.Equal(products, at[2 * TileRun.Length], (sums.Error + 3e-7) * Math.Sqrt(squares * blocks.Energy));
            }
        });
        Assert.Equal(10, runs);
    }

    [Fact]
    public void Pieces_and_bands_meet_without_seams()
    {
        Picture scene = TestPictures.Noise(4, 600, 160);
        foreach ((int x, int y) in new[] { (511, 127), (512, 128), (587, 0), (0, 146), (587, 146) })
        {
            var options = new LocateOptions { Cost = Cost.Ncc, All = true };
            Location match = Assert.Single(Locator.Locate(scene, scene.Crop(new Box(x, y, 13, 14)), options).Matches);
            Assert.Equal((x, y), ((int)match.X, (int)match.Y));
        }
    }
}
