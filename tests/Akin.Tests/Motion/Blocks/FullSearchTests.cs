using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using Akin.Motion;

namespace Akin.Tests.Motion.Blocks;

[Trait("Kind", "Kernel")]
public sealed class FullSearchTests
{
    private static readonly Cost[] Costs =
    [
        Cost.Sad, Cost.Ssd, Cost.Truncated(), Cost.Huber(), Cost.Tukey(), Cost.GemanMcClure(), Cost.Lorentzian(), Cost.Trimmed(),
        Cost.Truncated(7.5), Cost.Tukey(90), Cost.Triweight(9), Cost.Power(0.5), Cost.Power(6), Cost.Custom(r => r > 20 ? 1 : 0),
        Cost.Zssd, Cost.SsdNorm, Cost.Ncc, Cost.Aff, Cost.Lin, Cost.Zsad,
    ];

    public static TheoryData<int> CostIndices => [.. Enumerable.Range(0, Costs.Length)];

    [Theory]
    [MemberData(nameof(CostIndices))]
    public void Every_cost_finds_the_least_in_every_format(int index)
    {
        var random = new Random(index);
        foreach (SampleType type in Enum.GetValues<SampleType>())
        {
            foreach (PixelLayout layout in new[] { PixelLayout.Gray, PixelLayout.Rgb })
            {
                int width = random.Next(20, 45), height = random.Next(15, 30), side = random.Next(4, 20), radius = random.Next(2, 9);
                Picture first = MotionOracle.View(width, height, 0, 0, 0, layout, type);
                Picture second = MotionOracle.View(width, height, 2.3, -1, 0.2, layout, type);
                AssertExact(
                    first, second, new() { Cost = Costs[index], BlockSize = side, Radius = radius }, Pruning.None, Pruning.Intervals);
            }
        }
    }

    [Fact]
    public void Every_block_size_works_with_partial_blocks()
    {
        for (int side = 4; side <= 64; side++)
        {
            PixelLayout layout = side % 3 == 0 ? PixelLayout.Rgb : PixelLayout.Gray;
            Picture first = TestPictures.Noise(side, side + 11, side + 5, layout);
            Picture second = TestPictures.Noise(-side - 99, side + 11, side + 5, layout);
            AssertExact(first, second, new() { Cost = Costs[side % 5], BlockSize = side, Radius = 9 }, Pruning.Auto, Pruning.Cells);
        }
    }

    [Theory]
    [InlineData(0, 4, PixelLayout.Gray)]
    [InlineData(0, 16, PixelLayout.Gray)]
    [InlineData(1, 9, PixelLayout.Gray)]
    [InlineData(0, 18, PixelLayout.Rgb)]
    [InlineData(1, 32, PixelLayout.Gray)]
    [InlineData(4, 12, PixelLayout.Gray)]
    public void Tree_bounds_and_sweep_agree_over_the_whole_frame(int cost, int side, PixelLayout layout)
    {
        Picture first = MotionOracle.View(41, 85, 0, 0, 0, layout), second = MotionOracle.View(41, 85, -9, 30, 0.03, layout);
        AssertExact(first, second, new() { Cost = Costs[cost], BlockSize = side }, Enum.GetValues<Pruning>());
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 3)]
    [InlineData(1, 3)]
    [InlineData(2, 3)]
    public void Of_equal_costs_the_shortest_wins(int cost, int brightening)
    {
        Picture first = TestPictures.Paint(50, 44, (x, y, _) => 40 * (((x / 3) + (y / 3)) % 2));
        Picture second = TestPictures.Paint(50, 44, (x, y, _) => (y > 30 ? 0 : 40 * ((((x + 3) / 3) + (y / 3)) % 2)) + brightening);
        AssertExact(first, second, new() { Cost = Costs[cost], BlockSize = 8 }, Enum.GetValues<Pruning>());
    }

    [Theory]
    [InlineData(SampleType.UInt8)]
    [InlineData(SampleType.UInt16)]
    public void Black_against_white_does_not_overflow_the_largest_block(SampleType type)
    {
        Picture black = TestPictures.Paint(66, 65, (_, _, _) => 0, PixelLayout.Rgb, type);
        Picture white = TestPictures.Paint(66, 65, (_, _, _) => 65535, PixelLayout.Rgb, type);
        foreach (Cost cost in new[] { Cost.Sad, Cost.Ssd, Cost.Power(6), Cost.Lin, Cost.Zsad })
        {
            AssertExact(white, black, new() { Cost = cost, BlockSize = 64, Radius = 2 }, Enum.GetValues<Pruning>());
            AssertExact(black, white, new() { Cost = cost, BlockSize = 64 }, Pruning.Auto, Pruning.Tree);
        }
    }

    [Theory]
    [InlineData(SearchMethod.Exhaustive)]
    [InlineData(SearchMethod.Successive)]
    [InlineData(SearchMethod.DepthFirst)]
    [InlineData(SearchMethod.BestFirst)]
    public void Pyramid_searches_give_the_field_of_the_full_search(SearchMethod search)
    {
        var random = new Random((int)search);
        for (int round = 0; round < 18; round++)
        {
            (SampleType type, PixelLayout layout) = ((SampleType)(round % 3), round % 4 == 0 ? PixelLayout.Rgb : PixelLayout.Gray);
            (int width, int height) = (random.Next(5, 50), random.Next(5, 36));
            Picture Checks(int shift) => TestPictures.Paint(width, height, (x, y, _) => 40 * ((((x + shift) / 3) + (y / 3)) % 2));
            Picture first = round % 6 == 5 ? Checks(0) : MotionOracle.View(width, height, 0, 0, 0, layout, type);
            Picture second = round % 6 == 5 ? Checks(2) : MotionOracle.View(width, height, 2.3, -1, 0.1, layout, type);
            var options = new MotionOptions
            {
                Method = round % 5 == 0 ? MotionMethod.Global : MotionMethod.Exhaustive,
                Radius = round % 5 == 0 ? null : random.Next(12),
                BlockSize = random.Next(4, 20),
                Cost = Costs[round % 10],
            };
            PyramidOptions pyramid = search == SearchMethod.Exhaustive || round % 2 == 0 ? null
                : new() { StartLevel = 0, Shrink = new(random.Next(2, 5), random.Next(1, 4)) };
            Assert.Equal(
                BlockMotion.Estimate(first, second, options).Vectors,
                BlockMotion.Estimate(first, second, options with { Search = search, Pyramid = pyramid }).Vectors);
        }
    }

    [Fact]
    public void Pyramids_of_a_frame_of_several_bands_find_a_shift_even_approximately()
    {
        Picture whole = TestPictures.Noise(1, 2052, 403, PixelLayout.Rgb);
        (Picture first, Picture second) = (whole.Crop(new Box(2, 0, 2050, 400)), whole.Crop(new Box(0, 3, 2050, 400)));
        var pyramid = new PyramidOptions { ApproximateLevel = 2 };
        var options = new MotionOptions { Method = MotionMethod.Exhaustive, BlockSize = 32, Radius = 3, Pyramid = pyramid };
        Assert.Equal(1, MotionOracle.ShareWith(BlockMotion.Estimate(first, second, options), 2, -3));
    }

    [Fact]
    public void Searches_and_costs_that_do_not_apply_are_refused()
    {
        Picture frame = TestPictures.Noise(1, 20, 20);
        string Refusal(MotionOptions options) =>
            Assert.Throws<ArgumentException>(() => BlockMotion.Estimate(frame, frame, options)).Message;
        var options = new MotionOptions { Search = SearchMethod.BestFirst };
        Assert.Contains("exact methods", Refusal(options));
        Assert.Contains("ncc does not", Refusal(options with { Method = MotionMethod.Global, Cost = Cost.Ncc }));
        var flow = new FlowOptions { Method = FlowMethod.Block, Cost = Cost.Zsad };
        Assert.Contains("no rolling sum", Assert.Throws<ArgumentException>(() => OpticalFlow.Estimate(frame, frame, flow)).Message);
    }

    private static void AssertExact(Picture first, Picture second, MotionOptions options, params Pruning[] ways)
    {
        var oracle = new MotionOracle(first, second, options.Cost);
        options = options with { Method = options.Radius is null ? MotionMethod.Global : MotionMethod.Exhaustive };
        MotionField[] fields = Array.ConvertAll(ways, way => BlockMotion.Estimate(first, second, options with { Pruning = way }));
        Assert.All(fields, field => Assert.Equal(fields[0].Vectors, field.Vectors));
        Assert.Equal(first.Bounds.Area, fields[0].Vectors.Sum(vector => vector.Block.Area));
        bool isFloat = first.SampleType == SampleType.Float32;
        foreach (MotionVector found in fields[0].Vectors)
        {
            (int dx, int dy, double least) = oracle.Best(found.Block, options.Radius ?? 1000);
            double tolerance = isFloat ? 1e-5 * (least + 1e-2) : 1e-12 * least;
            string where = $"{options.Cost} {first.SampleType} {first.Layout} {first.SizeText}: {found}, not {dx},{dy} at {least}";
            Assert.True(Math.Abs(found.Cost - least) <= tolerance, where);
            Assert.True(Math.Abs(oracle.Cost(found.Block, (int)found.Dx, (int)found.Dy) - least) <= tolerance, where);
            Assert.True(isFloat || !double.IsInteger(least) || (found.Dx, found.Dy) == (dx, dy), where);
        }
    }
}
