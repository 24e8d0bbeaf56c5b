using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Tests.Matching;

public class DenseMatcherTests
{
    private static readonly Picture Still = Moved(0, 0);

    [Theory]
    [InlineData(1.25, -0.5, SampleType.UInt8)]
    [InlineData(-1.75, 2, SampleType.UInt16)]
    [InlineData(0, 0.25, SampleType.Float32)]
    public void Quarter_steps_are_found_both_ways(double dx, double dy, SampleType type)
    {
        var options = new DenseOptions { Cost = Cost.Ssd, Subpixel = 4, WithReverse = true };
        DenseResult result = DenseMatcher.Match(Moved(0, 0, type: type), Moved(dx, dy, type: type), PixelOffset.Within(2), options);
        Assert.InRange(Share(result.Flow, dx, dy), 0.98, 1);
        Assert.InRange(Share(result.ReverseFlow, -dx, -dy), 0.98, 1);
    }

    [Fact]
    public void Fractions_stay_between_the_offsets()
    {
        DenseResult result = DenseMatcher.Match(Still, Moved(2.5, 0), [new(1, 0), new(2, 0)], new() { Cost = Cost.Sad, Subpixel = 2 });
        Assert.InRange(Share(result.Flow, 2, 0), 0.98, 1);
    }

    [Theory]
    [InlineData(Prefilter.Mean)]
    [InlineData(Prefilter.Log)]
    [InlineData(Prefilter.Bilateral)]
    [InlineData(Prefilter.Rank)]
    [InlineData(Prefilter.SoftRank)]
    public void A_prefilter_lets_sad_survive_added_light(Prefilter prefilter)
    {
        foreach (SampleType type in Enum.GetValues<SampleType>())
        {
            (Picture a, Picture b) = (Moved(0, 0, type: type), Moved(3, -1, 0.2, type));
            double Found(Prefilter with) =>
                Share(DenseMatcher.Match(a, b, PixelOffset.Within(3), new() { Cost = Cost.Sad, Prefilter = with }).Flow, 3, -1);
            Assert.InRange(Found(prefilter), 0.98, 1);
            Assert.InRange(Found(Prefilter.None), 0, 0.7);
        }
    }

    [Theory]
    [InlineData(Prefilter.Mean, 0, 224)]
    [InlineData(Prefilter.Mean, 7, 1)]
    [InlineData(Prefilter.Log, 0, 42.25)]
    [InlineData(Prefilter.Bilateral, 0, 0)]
    [InlineData(Prefilter.Rank, 0, 48)]
    public void A_prefilter_answers_a_bright_dot_as_its_formula_says(Prefilter prefilter, int distance, double magnitude)
    {
        // Against black, which every prefilter leaves 0, a window of one pixel costs the magnitude of the filtered sample.
        Picture dot = TestPictures.Paint(31, 31, (x, y, _) => x == 15 && y == 15 ? 225 : 0);
        Picture black = TestPictures.Paint(31, 31, (_, _, _) => 0);
        DenseResult result = DenseMatcher.Match(dot, black, [default], new() { Cost = Cost.Sad, Window = 1, Prefilter = prefilter });
        Assert.Equal(magnitude, result.Costs.At(15 + distance, 15));
    }

    [Theory]
    [InlineData(4, 0, 12)]
    [InlineData(4, 3, 0.25)]
    [InlineData(4, 4, 0)]
    [InlineData(225, 0, 24)]
    public void A_soft_rank_counts_a_near_level_in_part(int level, int distance, double change)
    {
        // In a flat picture each of the 48 neighbours counts a half.
        Picture dot = TestPictures.Paint(31, 31, (x, y, _) => x == 15 && y == 15 ? level : 0);
        DenseOptions options = new() { Cost = Cost.Sad, Window = 1, Prefilter = Prefilter.SoftRank };
        DenseResult result = DenseMatcher.Match(dot, TestPictures.Paint(31, 31, (_, _, _) => 0), [default], options);
        Assert.Equal(change, result.Costs.At(15 + distance, 15));
    }

    [Fact]
    public void A_bright_patch_leaves_no_ghost_in_float_sums()
    {
        Picture a = TestPictures.Paint(200, 90, (x, y, _) => x < 40 && y < 20 ? 1000.123 + x : 0.1, type: SampleType.Float32);
        Picture b = TestPictures.Paint(200, 90, (_, _, _) => 0.1, type: SampleType.Float32);
        Assert.Equal(0, DenseMatcher.Match(a, b, [default], new() { Cost = Cost.Ssd }).Costs.At(44, 24));
        Assert.Equal(1, DenseMatcher.Match(a, a, [default], new() { Cost = Cost.Ncc }).Costs.At(44, 24));
    }

    [Fact]
    public void Threads_never_change_a_float_result()
    {
        Picture a = TestPictures.Noise(1, 50, 200, type: SampleType.Float32), b = TestPictures.Noise(2, 50, 200, type: SampleType.Float32);
        float[] Run(int threads)
        {
            DenseResult result =
                DenseMatcher.Match(a, b, PixelOffset.Within(1), new() { Cost = Cost.Zssd, WithReverse = true, Threads = threads });
            return [.. Enumerable.Range(0, 200).SelectMany(y => result.ReverseCosts.Row<float>(y).ToArray())];
        }

        Assert.Equal(Run(1), Run(7));
    }

    [Fact]
    public void Heuristic_tiles_follow_the_motion_with_a_few_of_the_offsets()
    {
        Picture Scene(int moved) =>
            TestPictures.Paint(160, 128, (x, y, _) => 255 * TestPictures.TextureAt(3, x - (moved * 13), y + (moved * 6)));
        (Picture a, Picture b) = (Scene(0), Scene(1));
        PixelOffset[] offsets = [.. PixelOffset.Within(24)];
        Assert.All(CoarseRanges.Find(a, b, offsets, Akin.Compute.Work.AllCores).Forward, range =>
            Assert.InRange(range.ToTile(offsets).Places.Length, 1, offsets.Length / 4));
        DenseResult result = DenseMatcher.Match(a, b, offsets, new() { HeuristicTiles = true, WithReverse = true });
        Assert.Equal(1, Share(result.Flow, 13, -6, margin: 20));
        Assert.Equal(1, Share(result.ReverseFlow, -13, 6, margin: 20));
    }

    [Fact]
    public void Block_flow_is_whole_when_raw_and_refined_when_not()
    {
        var options = new FlowOptions { Method = FlowMethod.Block, Radius = 4 };
        Assert.InRange(Share(OpticalFlow.Estimate(Still, Moved(2.2, -3), options with { Raw = true }).Flow, 2, -3), 0.98, 1);
        Assert.Equal(2.2, OpticalFlow.Estimate(Still, Moved(2.2, -3), options).Flow.Dx.At(30, 24), 0.1);
    }

    [Fact]
    public void Bad_input_names_its_cause()
    {
        static void Refuses(string naming, Action call) => Assert.Contains(naming, Assert.Throws<ArgumentException>(call).Message);
        static void With(string naming, DenseOptions options) =>
            Refuses(naming, () => DenseMatcher.Match(Still, Still, [default], options));
        Picture Filled(double value) => TestPictures.Paint(64, 48, (_, _, _) => value, type: SampleType.Float32);
        Picture large = TestPictures.Paint(3000, 200, (_, _, _) => 0);
        With("larger than", new() { Window = 49 });
        With("subpixel", new() { Subpixel = 0 });
        With("exponent", new() { Cost = Cost.Power(9) });
        With("prefilter", new() { Prefilter = (Prefilter)9 });
        Refuses("odd", () => DenseMatcher.Match(Still, Still, [default], new() { Window = new WindowSize(9, 4) }));
        Refuses("positive", () => _ = new WindowSize(9, 0));
        Refuses("radius", () => PixelOffset.Within(128));
        Refuses("one size", () => DenseMatcher.Match(Still, large, [default]));
        Refuses("overlap", () => DenseMatcher.Match(Still, Still, [new(64, 0), new(0, int.MinValue)]));
        Refuses("NaN", () => DenseMatcher.Match(Still, Filled(double.NaN), [default]));
        Refuses("too large", () => DenseMatcher.Match(Still, Filled(1e30), [default]));
        Refuses("65535", () =>
            DenseMatcher.Match(large, large, Enumerable.Range(0, 70000).Select(i => new PixelOffset(i % 1000, i / 1000))));
        Refuses("1 GB", () => DenseMatcher.Match(large, large, [new(-2999, -199), new(2999, 199)]));
    }

    private static Picture Moved(double dx, double dy, double light = 0, SampleType type = SampleType.UInt8) => TestPictures.Paint(
        64, 48, (x, y, _) => type.FullScale() * ((0.8 * TestPictures.TextureAt(1, x - dx, y - dy)) + light), type: type);

    private static double Share(FlowField field, double dx, double dy, int margin = 12) =>
        (from y in Enumerable.Range(margin, field.Height - (2 * margin))
         from x in Enumerable.Range(margin, field.Width - (2 * margin))
         select field.Dx.At(x, y) == dx && field.Dy.At(x, y) == dy ? 1.0 : 0).Average();
}
