using Akin.Fields;

namespace Akin.Tests.Fields;

public class MotionFitTests
{
    private static readonly GlobalMotion[] Motions =
    [
        new(1, 0, 31.5, 0, 1, -7), new(0.9, 0.6, -40, -0.6, 0.9, 300), new(1.2, 0.1, 5, -0.3, 0.8, 9),
        new(1.1, 0.05, -20, 0.02, 1.2, 14, 1e-4, -3e-4),
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Each_model_is_found_among_more_wrong_matches_than_right_ones(int model)
    {
        var random = new Random(model);
        GlobalMotion truth = Motions[model - 1];
        PointMatch[] matches = [.. Enumerable.Range(0, 300).Select(i =>
        {
            (double x, double y) = (random.Next(1000), random.Next(600));
            (double toX, double toY) = i % 5 < 2 ? truth.Map(x, y) : (random.Next(1000), random.Next(600));
            return new PointMatch(x, y, toX + random.NextDouble() - 0.5, toY + random.NextDouble() - 0.5);
        })];
        (GlobalMotion motion, PointMatch[] inliers) = MotionFit.Find(matches, (MotionModel)model, tolerance: 2)!.Value;
        Assert.InRange(inliers.Length, 120, 121);
        Assert.All(matches, at => Assert.InRange(
            motion.SquaredMiss(at with { ToX = truth.Map(at.X, at.Y).X, ToY = truth.Map(at.X, at.Y).Y }), 0, 0.1));
    }

    [Fact]
    public void Matches_that_decide_nothing_give_no_motion()
    {
        PointMatch[] line = [.. Enumerable.Range(0, 20).Select(i => new PointMatch(i, 2 * i, i + 1, 2 * i))];
        Assert.Null(MotionFit.Find(line, MotionModel.Affine, 1));
        Assert.Null(MotionFit.Find(line.AsSpan(0, 1), MotionModel.Similarity, 1));
        Assert.Null(MotionFit.Find([], MotionModel.Shift, 1));
    }
}
