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
    }
}
