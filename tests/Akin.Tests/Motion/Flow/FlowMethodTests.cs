using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Tests.Motion.Flow;

public class FlowMethodTests
{
    private static readonly Box Inner = new(15, 15, 50, 30);

    public static TheoryData<FlowMethod> Methods => [FlowMethod.Auto, FlowMethod.PatchMatch, FlowMethod.GraphCut];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Raw_vectors_are_whole_and_finished_ones_are_finer(FlowMethod method)
    {
        (Picture first, Picture second) = FlowScenes.Shifted(80, 60, 6.25, -4.25);
        FlowField raw = OpticalFlow.Estimate(first, second, new() { Method = method, Raw = true }).Flow;
        Assert.True(raw.Vectors().All(vector => float.IsInteger(vector.Dx) && float.IsInteger(vector.Dy)));
        Assert.InRange(raw.ErrorAgainst(6, -4, Inner), 0, 0.1);
        Assert.InRange(OpticalFlow.Estimate(first, second, new() { Method = method }).Flow.ErrorAgainst(6.25, -4.25), 0, 0.1);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    [InlineData(FlowMethod.Fast)]
    public void Threads_change_nothing(FlowMethod method)
    {
        (Picture first, Picture second) = (FlowScenes.Shifted(200, 140, 0, 0).First, TestPictures.Texture(2, 200, 140));
        (float, float)[] On(int threads) =>
            OpticalFlow.Estimate(first, second, new() { Method = method, Radius = 2, Threads = threads }).Flow.Vectors();
        Assert.True(On(1).AsSpan().SequenceEqual(On(4)));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    [InlineData(FlowMethod.Fast)]
    public void Tiny_and_flat_pictures_stand_still(FlowMethod method)
    {
        foreach ((int width, int height) in new[] { (1, 1), (1, 30), (37, 2), (20, 20) })
        {
            Picture flat = TestPictures.Paint(width, height, (_, _, _) => 200);
            Assert.Equal(0, OpticalFlow.Estimate(flat, flat, new() { Method = method }).Flow.ErrorAgainst(0, 0));
            Assert.Equal(0, OpticalFlow.Estimate(flat, flat, new() { Method = method, Radius = 0 }).Flow.ErrorAgainst(0, 0));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Progress_rises_to_one_and_cancelling_stops_the_job(FlowMethod method)
    {
        (Picture first, Picture second) = FlowScenes.Shifted(80, 60, 1, 1);
        List<double> shares = [];
        OpticalFlow.Estimate(first, second, new() { Method = method, Threads = 1, Progress = new Listener(shares.Add) });
        Assert.True(shares.Zip(shares.Skip(1)).All(pair => pair.First <= pair.Second + 1e-12));
        Assert.Equal(1, shares[^1]);

        using var source = new CancellationTokenSource();
        var options = new FlowOptions { Method = method, Progress = new Listener(_ => source.Cancel()) };
        Assert.Throws<OperationCanceledException>(() => OpticalFlow.Estimate(first, second, options, source.Token));
    }

    [Theory]
    [InlineData(SampleType.UInt8, 255)]
    [InlineData(SampleType.Float32, 1)]
    public void PatchMatch_agrees_with_the_exact_search_nearly_everywhere(SampleType type, double white)
    {
        (Picture first, Picture second) = FlowScenes.Shifted(80, 60, -5.2, 3.1, type, white);
        foreach (Cost cost in new[] { Cost.Sad, Cost.Ncc, Cost.Tukey() })
        {
            var options = new FlowOptions { Cost = cost, Window = new WindowSize(9, 7), Radius = 7, Raw = true };
            (float, float)[] By(FlowMethod method) =>
                OpticalFlow.Estimate(first, second, options with { Method = method }).Flow.Vectors(Inner);
            Assert.InRange(By(FlowMethod.Block).Zip(By(FlowMethod.PatchMatch)).Average(pair => pair.First == pair.Second ? 1 : 0), 0.98, 1);
        }
    }

    [Fact]
    public void PatchMatch_searches_between_pixels()
    {
        (Picture first, Picture second) = FlowScenes.Shifted(80, 60, 2.25, -1.5);
        foreach (Cost cost in new[] { Cost.Auto, Cost.Ssd })
        {
            var options = new FlowOptions { Method = FlowMethod.PatchMatch, Cost = cost, Window = 9, Subpixel = 4, Raw = true };
            Assert.InRange(OpticalFlow.Estimate(first, second, options).Flow.ErrorAgainst(2.25, -1.5, Inner), 0, 0.05);
        }
    }

    [Fact]
    public void What_a_method_cannot_do_is_refused_with_one_that_can()
    {
        var large = Picture.FromMemory(new byte[1000 * 1000], 1000, 1000, PixelLayout.Gray);
        string Refusal(FlowOptions options) => Assert.Throws<ArgumentException>(() => OpticalFlow.Estimate(large, large, options)).Message;
        Assert.Contains("method auto", Refusal(new() { Method = FlowMethod.GraphCut, Radius = int.MaxValue }));
        Assert.Contains("method block", Refusal(new() { Method = FlowMethod.GraphCut, Cost = Cost.Sad }));
        Assert.Contains("method block", Refusal(new() { Method = FlowMethod.PatchMatch, Cost = Cost.BtSad }));
        Assert.Contains("method block", Refusal(new() { Method = FlowMethod.PatchMatch, Window = 65 }));
    }

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
