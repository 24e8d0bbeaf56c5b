using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using Akin.Locating.Model;
using Akin.Locating.Pyramids;
using Akin.Locating.Results;
using Akin.Matching;

namespace Akin.Tests.Locating;

[Trait("Kind", "Kernel")]
public class PyramidTests
{
    public static TheoryData<string> MonotoneLosses =>
        ["sad", "ssd", "power", "huber", "tukey", "geman-mcclure", "truncated", "lorentzian", "trimmed", "custom"];

    [Theory]
    [MemberData(nameof(MonotoneLosses))]
    public void Bounds_rise_from_level_to_level_and_never_pass_the_cost(string cost)
    {
        for (int round = 0; round < LocateCase.Rounds(8); round++)
        {
            var test = LocateCase.Draw(cost, round, largestTemplate: 36, margin: 6);
            double[,] costs = test.ExactCosts(out TemplateModel model);
            var options = new PyramidOptions { StartLevel = 0, Norm = test.NormFor(model), Shrink = test.Shrink };
            var slabs = new SlabSearch(model, 1, SearchMethod.DepthFirst, options, Work.OneThread);
            for (int i = 0; i < costs.Length; i += 3)
            {
                var site = new Int3(i % costs.GetLength(0), i / costs.GetLength(0), 0);
                double exact = costs[site.X, site.Y], before = 0;
                slabs.Visit([test.Scene], site, Int3.One, new Shortlist(1, 0, Int3.One, 0), Work.OneThread, tree =>
                {
                    for (int step = 0; step < tree.Steps; step++)
                    {
                        // Each level is rounded down by itself, so equal levels may differ by that much.
                        double bound = tree.Bound(0, step);
                        Assert.True(bound <= exact && bound >= before * (1 - 1e-4), $"{test} at {site}: {before}, {bound}, {exact}");
                        before = bound;
                    }
                });
                Assert.True(before >= exact * (1 - 1e-3), $"{test}: the last level is {before}, not {exact}");
            }

            model.Dispose();
        }
    }

    [Theory]
    [InlineData(1, 10)]
    [InlineData(2, 5.477225)]
    [InlineData(3, 4.641589)]
    [InlineData(double.PositiveInfinity, 4)]
    public void A_node_is_the_norm_of_its_block(double p, double expected)
    {
        Picture picture = Picture.FromMemory((float[])[1, -2, 3, -4], 2, 2, PixelLayout.Gray);
        using var samples = SamplePlanes.Load(picture, new CommonFormat(SampleType.Float32, 1));
        using var planes = SampleNorms.Of(samples, new PyramidShape(new Int3(2, 2, 1), 1), p, 1, Work.OneThread);
        Assert.Equal(expected, planes[new PyramidBlock(1, 0, default)], 1e-5);
    }

    [Fact]
    public void Slabs_of_any_size_offer_every_position_once()
    {
        Picture scene = TestPictures.Texture(1, 61, 47), template = TestPictures.Texture(2, 7, 5);
        using var model = new TemplateModel(template, null, CommonFormat.Of(scene, template), Cost.Sad);
        var shortlist = new Shortlist(int.MaxValue, double.PositiveInfinity, Int3.One, 0);
        new SlabSearch(model, 1, SearchMethod.BestFirst, null, Work.OneThread).Run([scene], shortlist, Work.OneThread, slabFloats: 500);
        double[,] costs = LocateOracle.Costs(scene, template, null, Cost.Sad);
        List<(double Cost, Int3 Site)> offered = shortlist.Select(null, default);
        Assert.Equal(costs.Length, offered.Count);
        Assert.All(offered, entry => Assert.Equal(costs[entry.Site.X, entry.Site.Y], entry.Cost, 0.1));
    }

    [Theory]
    [InlineData(SearchMethod.Auto)]
    [InlineData(SearchMethod.Exhaustive)]
    [InlineData(SearchMethod.Successive)]
    [InlineData(SearchMethod.DepthFirst)]
    [InlineData(SearchMethod.BestFirst)]
    public void A_spiked_part_of_a_signal_with_negative_samples_is_found(SearchMethod method)
    {
        float[] signal = [.. Enumerable.Range(0, 30_000).Select(x => (float)(TestPictures.TextureAt(3, x / 4.0, 0) - 0.5))];
        float[] part = [.. signal[21_234..21_534].Select((value, i) => i % 9 == 0 ? 1 : value)];
        Location best = Locator.Locate(
            Picture.FromMemory(signal, signal.Length, 1, PixelLayout.Gray), Picture.FromMemory(part, part.Length, 1, PixelLayout.Gray),
            new LocateOptions { Cost = Cost.Truncated(0.05), Search = method }, TestContext.Current.CancellationToken).Best;
        Assert.Equal((21_234, 0), (best.X, best.Y));
        Assert.Equal(34 * 0.05, best.Cost, 1e-9);
    }

    [Fact]
    public void The_approximate_mode_does_less_work_and_reports_true_costs()
    {
        Picture scene = TestPictures.Texture(5, 120, 90), template = scene.Crop(new Box(41, 37, 32, 32));
        (LocateResult Result, long Operations) Search(int? level, int top)
        {
            var count = new StrongBox<long>();
            var options = new LocateOptions { Cost = Cost.Sad, MinScore = 0, Top = top, Threads = 1 };
            var pyramid = new PyramidOptions { ApproximateLevel = level, Operations = count };
            return (Locator.Locate(scene, template, options with { Pyramid = pyramid }), count.Value);
        }

        var (exact, approximate) = (Search(null, 1), Search(2, 3));
        double[,] costs = LocateOracle.Costs(scene, template, null, Cost.Sad);
        Assert.Equal(exact.Result.Best, approximate.Result.Best);
        Assert.All(approximate.Result.Matches, match => Assert.Equal(costs[(int)match.X, (int)match.Y], match.Cost));
        Assert.Equal(16 * costs.Length, approximate.Operations);
        Assert.InRange(exact.Operations, approximate.Operations + 1, 1024 * costs.Length / 10);
    }

    [Fact]
    public void What_cannot_be_pruned_is_refused_with_the_reason()
    {
        Picture picture = TestPictures.Texture(1, 16, 16);
        void Refuses(string naming, Cost cost, PyramidOptions pyramid = null, SearchMethod method = SearchMethod.BestFirst)
        {
            var options = new LocateOptions { Cost = cost, Search = method, Pyramid = pyramid };
            string message = Assert.Throws<ArgumentException>(() => Locator.Locate(picture, picture, options)).Message;
            Assert.Contains(naming, message, StringComparison.Ordinal);
        }

        Refuses("not monotone", Cost.Triweight());
        Refuses("ncc does not", Cost.Ncc);
        Refuses("at least 2", Cost.Tukey(), new() { Norm = 1 });
        Refuses("norm", Cost.Sad, new() { Norm = double.NaN });
        Refuses("from 0 to 4", Cost.Sad, new() { StartLevel = 5 });
        Refuses("approximate-level", Cost.Sad, new() { StartLevel = 3, ApproximateLevel = 2 });
        Refuses("not 1x1", Cost.Sad, new() { Shrink = 1 });
        Refuses("not 17x2", Cost.Sad, new() { Shrink = new(17, 2) });
        Refuses("from 0 to 2", Cost.Sad, new() { Shrink = 3, StartLevel = 3 });
        Refuses("zsad does not", Cost.Zsad);
        Refuses("exhaustive", Cost.Sad, new(), SearchMethod.Exhaustive);
    }

    [Fact]
    public unsafe void Vector_losses_stay_within_their_error_over_the_whole_range()
    {
        float[] differences = [0, 1e-44f, 1, 255, .. Enumerable.Range(0, 1020).Select(i => (float)Math.Pow(10, (i / 20.0) - 38.7))];
        float[] values = new float[differences.Length];
        foreach (Cost cost in (Cost[])[
            Cost.Power(0.01), Cost.Power(0.5), Cost.Power(3.3), Cost.Power(16),
            Cost.Lorentzian(1e-12), Cost.Lorentzian(2e-6), Cost.Lorentzian(3)])
        {
            var loss = new Loss(cost, 255);
            fixed (float* source = differences, target = values)
            {
                LossLanes.Run(loss, new Applying(source, target, values.Length));
            }

            foreach ((float r, float value) in differences.Zip(values))
            {
                double expected = Math.Min(loss[r], float.MaxValue), allowed = (expected * (LossLanes.RelativeError(loss) + 6e-7)) + 1e-37;
                Assert.True(Math.Abs(Math.Min(value, float.MaxValue) - expected) <= allowed, $"{cost} of {r} is {expected}, not {value}");
            }
        }
    }

    private readonly unsafe struct Applying(float* source, float* target, int count) : ILossKernel
    {
        public void Run<L, V, TLoss>(TLoss loss) where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes
        {
            for (int i = 0; i < count; i += L.Count<float>())
            {
                L.Store(loss.Of<L, V>(L.Load(source + i)), target + i);
            }
        }
    }
}
