using Akin.Imaging;
using Akin.Matching;

namespace Akin.Tests.Matching;

public class FieldScoreTests
{
    [Fact]
    public void Quantiles_and_rates_equal_those_of_the_sorted_errors()
    {
        var random = new Random(4);
        float[] errors = [.. Enumerable.Range(0, 1000).Select(i => i % 3 == 0 ? random.Next(3) : 4 * random.NextSingle())];
        FieldScore score = FieldScore.Of(
            Picture.FromMemory(errors, 50, 20, PixelLayout.Gray), Picture.FromMemory(new float[1000], 50, 20, PixelLayout.Gray));
        float[] sorted = [.. errors.Order()];
        Assert.All(Enumerable.Range(1, 100), percent => Assert.Equal(sorted[(10 * percent) - 1], score.Quantile(percent)));
        Assert.Equal(errors.Count(error => error > 1) / 10.0, score.Bad(1), 1e-9);
        Assert.Throws<ArgumentOutOfRangeException>(() => score.Quantile(101));
    }

    [Fact]
    public void A_score_prints_for_people_and_needs_maps_of_floats()
    {
        static Picture Map(params float[] values) => Picture.FromMemory(values, 2, 2, PixelLayout.Gray);
        Picture zeros = Map(0, 0, 0, 0);
        FieldScore score = FieldScore.Of(new FlowField(Map(3, 0, float.NaN, 0), Map(4, 1, 0, 0)), new FlowField(zeros, zeros));
        Assert.Equal("4 pixels, 25% without a result, mean error 2.000 px, 50.00% outliers", score.ToString());
        Assert.Contains("float", Assert.Throws<ArgumentException>(() => FieldScore.Of(TestPictures.Noise(1, 2, 2), zeros)).Message);
    }
}
