using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Poses;

/// <summary>Ends a search at scale 1 and angle 0 on whole pixels, with the exact search's own costs.</summary>
internal sealed class WholePixelFit(SamplePlanes scene, TemplateModel model) : IPoseFit
{
    public double ScoreNoise => 0;

    public double Resolution(double scale) => double.PositiveInfinity;

    public Placement? Settle(Placement start, double needed = 0) => start;

    /// <summary>The best of the whole pixels around a pose.</summary>
    public PoseMatch Price(Placement pose, bool soft)
    {
        Position best = (
            from y in Around(pose.Y - (model.Height / 2.0), scene.Height - model.Height)
            from x in Around(pose.X - (model.Width / 2.0), scene.Width - model.Width)
            select new Position(x, y, model.CostAt(scene, x, y))).Min();
        var at = new Placement(best.X + (model.Width / 2.0), best.Y + (model.Height / 2.0), 1, 0);
        return new PoseMatch(at, model.Scores.ScoreOf(best.Cost), best.Cost, IsPlain: true);

        static IEnumerable<int> Around(double place, int last) =>
            new[] { Math.Clamp((int)Math.Floor(place + 0.1), 0, last), Math.Clamp((int)Math.Ceiling(place - 0.1), 0, last) }.Distinct();
    }

    public bool IsRound(double scale) => false;

    public IPoseFit Within(PoseRange range) => this;
}
