using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using Akin.Locating.Model;

namespace Akin.Tests.Locating;

[Trait("Kind", "Kernel")]
public class GalleryTests
{
    [Theory]
    [MemberData(nameof(LocateCase.CostNames), MemberType = typeof(LocateCase))]
    public void Every_search_of_a_scenes_windows_equals_the_oracle(string cost)
    {
        for (int round = 0; round < LocateCase.Rounds(4); round++)
        {
            var test = LocateCase.Draw(cost, round, largestTemplate: 36, margin: 9);
            double[,] costs = test.ExactCosts(out TemplateModel model);

            // Each window is there twice, so that every cost is a tie.
            Box[] windows = [.. Enumerable.Range(0, 2 * costs.Length)
                .Select(i => new Box(i % costs.GetLength(0), i / costs.GetLength(0) % costs.GetLength(1), model.Width, model.Height))];
            var gallery = new Gallery(windows.Select(test.Scene.Crop));
            (double, int)[] expected = [.. windows.Select((box, i) => (costs[box.X, box.Y], i)).Order()];
            bool prunes = model.Loss is { IsMonotone: true };
            foreach (SearchMethod method in Enum.GetValues<SearchMethod>().Where(method => prunes || method < SearchMethod.Successive))
            {
                int top = ((int[])[3, 500, 1, 2, 5])[(int)method];
                PyramidOptions pyramid = method == SearchMethod.DepthFirst ? new() { Norm = test.NormFor(model), StartLevel = 0 }
                    : method == SearchMethod.BestFirst ? new() { StartLevel = 0, Shrink = test.Shrink }
                    : null;
                var options = new NearestOptions { Cost = test.Cost, Search = method, Top = top, Pyramid = pyramid };
                IReadOnlyList<Neighbor> nearest = gallery.Nearest(WithAlpha(test), options, TestContext.Current.CancellationToken);
                Assert.True(expected.Take(top).SequenceEqual(nearest.Select(found => (found.Cost, found.Index))), $"{test}, {method}");
            }

            model.Dispose();
        }
    }

    [Fact]
    public void Threads_share_one_gallery_across_costs_and_formats()
    {
        Picture Draw(int seed, SampleType type = SampleType.UInt8) => TestPictures.Texture(seed, 20, 17, PixelLayout.Rgb, type);
        var gallery = new Gallery(Enumerable.Range(0, 24).Select(seed => Draw(seed)));
        Cost[] costs = [Cost.Sad, Cost.Huber(), Cost.Ncc, Cost.Tukey(), Cost.Power(3)];
        Parallel.For(0, 48, i => Assert.Equal(
            i % 24, gallery.Nearest(Draw(i % 24, (SampleType)(i % 3)), new() { Cost = costs[i % 5], Gray = i % 2 == 0 }).Single().Index));
    }

    [Fact]
    public void An_empty_gallery_and_other_sizes_are_refused()
    {
        Picture small = TestPictures.Noise(1, 4, 4), large = TestPictures.Noise(1, 5, 4);
        static void Refuses(string start, Func<object> call) =>
            Assert.StartsWith(start, Assert.Throws<ArgumentException>(call).Message, StringComparison.Ordinal);
        Refuses("The gallery is empty", () => new Gallery([]));
        Refuses("Picture 1 is 5 x 4", () => new Gallery([small, large]));
        Refuses("The query is 5 x 4", () => new Gallery([small]).Nearest(large));
        Picture broken = TestPictures.Paint(4, 4, (_, _, _) => double.NaN, type: SampleType.Float32);
        Refuses("The query has a NaN", () => new Gallery([small]).Nearest(broken));
    }

    private static Picture WithAlpha(LocateCase test) => test.Mask is null ? test.Template : TestPictures.Paint(
        test.Template.Width,
        test.Template.Height,
        (x, y, c) => c < test.Template.Channels ? test.Template.At(x, y, c) : test.Mask.At(x, y),
        test.Template.IsColor ? PixelLayout.Rgba : PixelLayout.GrayAlpha,
        test.Template.SampleType);
}
