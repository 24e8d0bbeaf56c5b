using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Tests.Matching;

[Trait("Kind", "Kernel")]
public class DenseKernelTests
{
    private static readonly Cost[] Costs =
    [
        Cost.Sad, Cost.Ssd, Cost.Power(1.5), Cost.Zssd, Cost.SsdNorm, Cost.Ncc, Cost.Aff, Cost.Lin, Cost.BtSad, Cost.BtSsd, Cost.Bt2dSad,
        Cost.Bt2dSsd, Cost.Census, Cost.Huber(), Cost.Tukey(), Cost.GemanMcClure(), Cost.Truncated(), Cost.Truncated(2.5),
        Cost.Lorentzian(), Cost.Trimmed(), Cost.Triweight(), Cost.Custom(Math.Sqrt),
    ];

    public static TheoryData<int, SampleType> Cases => [.. from cost in Enumerable.Range(0, Costs.Length)
                                                           from type in Enum.GetValues<SampleType>()
                                                           select (cost, type)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_cost_finds_its_least_both_ways(int cost, SampleType type)
    {
        int seed = (cost * 3) + (int)type;
        var random = new Random(seed);
        int width = random.Next(5, 140), height = random.Next(5, 14);
        PixelLayout layout = random.Next(3) == 0 ? PixelLayout.Bgr : PixelLayout.Gray;

        // A black and a white patch in each picture make flat windows, zero windows, ties and the greatest differences.
        Picture Paint(int shift) => TestPictures.Paint(width, height, (x, _, _) =>
            type.FullScale() * ((x + shift) % 50) switch { < 7 => 0, < 14 => 1, _ => random.NextDouble() }, layout, type);
        PixelOffset[] offsets = [.. Enumerable.Range(0, 7).Select(_ => new PixelOffset(random.Next(-4, 5), random.Next(-2, 3))).Distinct()];
        offsets = seed % 2 == 0 ? offsets : [.. Enumerable.Range(-2, 9).Select(d => new PixelOffset(-d, 0))];
        AssertLeast(Paint(0), Paint(3), offsets, Costs[cost], new WindowSize((2 * random.Next(3)) + 1, (2 * random.Next(3)) + 1));
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(2, 40, 1)]
    [InlineData(33, 3, 3)]
    [InlineData(2300, 3, 3)]
    public void Any_size_works_with_offsets_as_long_as_the_picture(int width, int height, int side)
    {
        PixelOffset[] offsets = [new(1 - width, 0), new(width / 2, height - 1), new(width - 1, 0), new(-width / 3, 1 - height)];
        AssertLeast(TestPictures.Noise(1, width, height), TestPictures.Noise(2, width, height), [.. offsets.Distinct()], Cost.Sad, side);
    }

    [Theory]
    [InlineData("sad", SampleType.UInt8, 255, 1)]
    [InlineData("sad", SampleType.UInt8, 257, 1)]
    [InlineData("sad", SampleType.UInt8, 259, 1)]
    [InlineData("sad", SampleType.UInt16, 1, 1)]
    [InlineData("ssd", SampleType.UInt8, 127, 129)]
    [InlineData("ssd", SampleType.UInt8, 259, 129)]
    [InlineData("ssd", SampleType.UInt16, 259, 129)]
    public void Black_against_white_does_not_overflow(string name, SampleType type, int width, int height)
    {
        double white = type.FullScale();
        DenseResult result = DenseMatcher.Match(
            TestPictures.Paint(260, 130, (_, _, _) => 0, type: type),
            TestPictures.Paint(260, 130, (_, _, _) => white, type: type),
            [default],
            new DenseOptions { Cost = name == "sad" ? Cost.Sad : Cost.Ssd, Window = new WindowSize(width, height) });
        Assert.Equal((float)(width * height * (name == "sad" ? white : white * white)), result.Costs.At(131, 77));
    }

    [Theory]
    [InlineData(7, 1)]
    [InlineData(53, 131)]
    public void The_default_cost_is_a_census_and_two_gradients(int side, int every)
    {
        (Picture a, Picture b) = (TestPictures.Texture(1, 70, side + 2), TestPictures.Texture(2, 70, side + 2));
        AssertLeast(a, b, [.. Enumerable.Range(-1, 6).Select(d => new PixelOffset(-d, 0))], Cost.Auto, side, every: every);
    }

    [Theory]
    [InlineData(150, 7, 7, -5, 70, -1)]
    [InlineData(150, 9, 9, -40, 64, 1)]
    [InlineData(90, 85, 1, 3, 33, -1)]
    [InlineData(31, 3, 9, -30, 61, 1)]
    [InlineData(20, 1, 1, 4, 1, 1)]
    [InlineData(2200, 5, 3, 0, 200, -1)]
    public void The_default_cost_in_bytes_finds_the_first_least(int width, int across, int down, int from, int count, int step)
    {
        // Stripes against their negative come near the greatest cost, a flat part ties, and the rest is noise.
        var random = new Random(width);
        Picture Paint(int flip) => TestPictures.Paint(width, 11, (x, y, _) =>
            (x % 60) switch { < 15 => (((x * 37) + (y * 91)) % 256) ^ flip, < 30 => 9, _ => random.Next(12) });
        PixelOffset[] offsets = [.. Enumerable.Range(from, count).Select(d => new PixelOffset(step * d, 0))];
        Assert.True(ByteMatcher.Takes(new(across, down), offsets));
        AssertLeast(Paint(0), Paint(255), offsets, Cost.Auto, new(across, down), every: 1 + (width / 30));
    }

    [Theory]
    [InlineData(7, -1)]
    [InlineData(7, 1)]
    [InlineData(11, -1)]
    public void A_fit_uses_the_costs_on_both_sides_of_the_least(int side, int step)
    {
        (Picture a, Picture b) = (TestPictures.Texture(1, 100, side), TestPictures.Texture(2, 100, side));
        PixelOffset[] offsets = [.. Enumerable.Range(-3, 67).Select(d => new PixelOffset(step * d, 0))];
        MatchMaps forward = new(MatchMaps.NewMap(a)), reverse = new(MatchMaps.NewMap(a));
        new DenseSearch(a, b, offsets, new() { Window = side }) { Fits = true }.Run(forward, reverse, Work.AllCores);
        var oracle = new DenseOracle(a, b, Cost.Auto, side);
        for (int i = 0; i < 2 * a.Width; i++)
        {
            (int x, int y) = (i / 2, i % 2 * 4);
            double?[] costs = [.. offsets.Select(offset => oracle.At(x, y, offset))];
            int best = Array.IndexOf(costs, costs.Min());
            double? least = costs[best], before = costs[best > 0 ? best - 1 : 1], after = costs[best < 66 ? best + 1 : 65];
            double shift = (before - after) / (2 * (new[] { before, after }.Max() - least)) ?? double.NaN;
            bool isAtEnd = best is 0 or 66 && !(best == 0 && after == least);
            Assert.Equal(step * (best - 3 + (isAtEnd ? 0 : shift)), forward.Dx.At(x, y), 1e-4);
        }
    }

    [Fact]
    public void Tiles_and_threads_meet_without_seams()
    {
        // Few levels give many ties, which the tiles that reach a pixel of the second picture must all break alike.
        var random = new Random(5);
        Picture Paint() => TestPictures.Paint(1100, 18, (_, _, _) => random.Next(2));
        AssertLeast(Paint(), Paint(), [.. PixelOffset.Within(12)], Cost.Sad, 1, threads: 3, every: 97);
    }

    /// <summary>Whole costs must pick the first offset of least cost. The others may differ from the oracle by rounding.</summary>
    private static void AssertLeast(
        Picture a, Picture b, PixelOffset[] offsets, Cost cost, WindowSize window, int threads = 2, int every = 1)
    {
        DenseResult result =
            DenseMatcher.Match(a, b, offsets, new() { Cost = cost, Window = window, WithReverse = true, Threads = threads });
        var oracle = new DenseOracle(a, b, cost, window);
        bool exact = a.SampleType != SampleType.Float32 && (cost.Kind is CostKind.Sad or CostKind.Ssd || cost.IsDenseOnly);
        double floor = 1e-9 * (cost.Kind is CostKind.Zssd or CostKind.Aff or CostKind.Lin ? Math.Pow(a.SampleType.FullScale(), 2) : 100);
        for (int i = 0; i < a.Width * a.Height; i += every)
        {
            int x = i % a.Width, y = i / a.Width;
            Check(result.Flow, result.Costs, 1, [.. offsets.Select(o => oracle.At(x, y, o))]);
            Check(result.ReverseFlow, result.ReverseCosts, -1, [.. offsets.Select(o => oracle.At(x - o.Dx, y - o.Dy, o))]);

            void Check(FlowField field, Picture costs, int sign, double?[] expected)
            {
                if (expected.Min() is not { } least)
                {
                    Assert.True(double.IsNaN(field.Dx.At(x, y)) && double.IsNaN(field.Dy.At(x, y)) && double.IsNaN(costs.At(x, y)));
                    return;
                }

                int chosen = Array.IndexOf(offsets, new PixelOffset(sign * (int)field.Dx.At(x, y), sign * (int)field.Dy.At(x, y)));
                double slack = (1e-5 * Math.Abs(least)) + floor;
                if (!(Math.Abs(costs.At(x, y) - least) <= slack
                    && (exact ? chosen == Array.IndexOf(expected, least) : expected[chosen] <= least + slack)))
                {
                    Assert.Fail(
                        $"{cost} {window}, sign {sign}, at {x},{y}: offset {chosen} at {costs.At(x, y)} of {string.Join(' ', expected)}");
                }
            }
        }
    }
}
