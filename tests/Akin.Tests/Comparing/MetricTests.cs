using Akin.Comparing;
using Akin.Imaging;

namespace Akin.Tests.Comparing;

public class MetricTests
{
    [Fact]
    public void The_thesis_example_shows_16_427_cycles_per_degree()
    {
        Assert.Equal(16.427, PictureComparer.PixelsPerDegree(50, 34, 1280) / 2, 0.001);
        Assert.Throws<ArgumentException>(() => PictureComparer.PixelsPerDegree(-50, -34, 1280));
    }

    [Fact]
    public void Rectangles_follow_the_Halton_sequence_and_the_contrast_sensitivity()
    {
        Assert.Equal([1 / 3.0, 2 / 3.0, 1 / 9.0, 4 / 9.0], Enumerable.Range(1, 4).Select(i => HaltonRectangles.RadicalInverse(i, 3)));
        Assert.Equal(0.981, HaltonRectangles.Sensitivity(7.9), 0.001);

        FineBox[] boxes = [.. Enumerable.Range(0, 12000).Select(i => HaltonRectangles.At(i, 9000, 7000, 2000))];
        Assert.All(boxes, box => Assert.True(new Box(0, 0, 9000, 7000).Contains(box.Pixels)));
        Assert.All(boxes, box => Assert.InRange((box.Right - box.Left) / (double)(box.Bottom - box.Top), 0.61, 1.63));

        static double Integral(int to) => Enumerable.Range(0, 10 * to).Sum(i => HaltonRectangles.Sensitivity((i + 0.5) / 10));
        foreach (int frequency in new[] { 2, 8, 30 })
        {
            int below = boxes.Count(box => 2000 / (2 * double.Hypot(box.Right - box.Left, box.Bottom - box.Top) / 16) < frequency);
            Assert.Equal(Integral(frequency) / Integral(60), below / 12000.0, 0.002);
        }
    }

    [Fact]
    public void Two_greys_differ_by_their_lightness_unless_that_is_under_one_unit()
    {
        static double Lightness(int level) => 100 * Math.Pow(((level / 255.0) + 0.055) / 1.055, 1.2);
        Assert.Equal(Lightness(120) - Lightness(100), PictureComparer.Compare(Scenes.Flat(100), Scenes.Flat(120)).Difference, 0.001);
        Assert.Equal(0, PictureComparer.Compare(Scenes.Flat(100), Scenes.Flat(102)).Difference);
    }

    [Fact]
    public void From_afar_a_chequerboard_is_the_grey_of_half_the_light()
    {
        Picture board = TestPictures.Paint(100, 100, (x, y, _) => (x + y) % 2 * 255);
        double From(int level, double ppd) =>
            PictureComparer.Compare(board, Scenes.Flat(level, 100, 100), new() { PixelsPerDegree = ppd, Rectangles = 1000 }).Difference;
        Assert.InRange(From(188, 600), 0, 0.1);
        Assert.InRange(From(128, 600), 23, 25);
        Assert.InRange(From(188, 10), 20, 50);
    }

    [Fact]
    public void The_running_value_is_the_metric_of_the_rectangles_so_far()
    {
        Picture first = TestPictures.Texture(1, 60, 50), second = TestPictures.Texture(2, 60, 50);
        double[] running = [.. PictureComparer.RunningDifference(first, second, new() { Rectangles = 17000 })];
        Assert.Equal(17000, running.Length);
        foreach (int count in new[] { 1, 250, 17000 })
        {
            Assert.Equal(PictureComparer.Compare(first, second, new() { Rectangles = count }).Difference, running[count - 1]);
        }
    }

    [Fact]
    public void Similarity_falls_from_1_as_noise_grows()
    {
        Picture photo = TestPictures.Texture(1, 96, 96), noise = TestPictures.Noise(2, 96, 96);
        double[] scores = [.. new[] { 0, 0.03, 0.1, 0.3, 1 }.Select(share =>
            PictureComparer.Compare(
                photo, TestPictures.Paint(96, 96, (x, y, _) => double.Lerp(photo.At(x, y), noise.At(x, y), share))).Similarity)];
        Assert.Equal(1, scores[0]);
        Assert.Equal(scores.Distinct().OrderDescending(), scores);
        Assert.InRange(scores[^1], 0, 0.1);
    }
}
