using Akin.Costs;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>
/// Turns a cost into a score from 0 to 1, and back. It depends on the template alone, so scores order windows as costs do.
/// A score of 0 is what an unrelated window with the template's own mean and contrast would cost. Under a loss that levels off,
/// it is what a window of outliers costs, so the score is about the share of samples that agree.
/// </summary>
internal sealed class ScoreScale
{
    public const double UsualMinScore = 0.9;

    /// <summary>The small constant of <c>auto</c>, in squared levels of 0 to 255.</summary>
    public const double NoiseVariance = 100;

    /// <summary>Half covered, and with noise of 4 levels, a target scores 0.40 to 0.42 at the default sigmas.</summary>
    private const double HalfCoveredMinScore = 0.38;

    private readonly TemplateModel model;
    private readonly double unrelatedCost;

    // A loss that keeps growing has no greatest cost. It is scored by the difference r that has the window's mean loss.
    private readonly Loss? growingLoss;
    private readonly double unrelatedDifference;
    private readonly double count;

    public ScoreScale(TemplateModel model)
    {
        double unrelatedSsd = (2 * model.Spread) + model.NoiseFloor;
        bool saturates = model.Loss is { Saturates: true };
        (this.model, count) = (model, model.Count);
        growingLoss = model.Kind == CostKind.Zsad ? new Loss(Cost.Sad, model.White) : saturates || model.IsQuadratic ? null : model.Loss;
        unrelatedDifference = Math.Sqrt(unrelatedSsd / count);
        unrelatedCost = model.Kind switch
        {
            CostKind.Auto or CostKind.Ncc => 1,
            CostKind.SsdNorm => Math.Min(2, unrelatedSsd / model.Energy),
            CostKind.Aff => unrelatedSsd / count,
            CostKind.GemanMcClure => count,

            // Its default sigma is so wide that hardly a sample reaches it.
            CostKind.Triweight => count * model.Loss![Math.Min(model.Loss.Parameter, unrelatedDifference)],
            _ when saturates => count * model.Loss![model.Loss.Parameter],
            _ => unrelatedSsd,
        };
    }

    /// <summary>By default, a match of this score is found, whatever its window shows.</summary>
    public double DefaultMinScore =>
        field > 0 ? field : field = model.Loss is { ForgivesOutliers: true } ? RobustMinScore() : UsualMinScore;

    /// <summary>By default, a match of this score is found if it <see cref="IsConvincing"/>.</summary>
    public double LeastDefaultScore => model.Loss is { Saturates: true, IsMonotone: true } ? HalfCoveredMinScore : DefaultMinScore;

    /// <summary>
    /// Whether a window counts as found by default. A covered button may score less than a plain area of its colour would,
    /// but unlike that area, it costs clearly less than its own pixels shuffled.
    /// </summary>
    public bool IsConvincing(Picture scene, Position at)
    {
        if (ScoreOf(at.Cost) >= DefaultMinScore)
        {
            return true;
        }

        using var window = SamplePlanes.Load(scene.Crop(new Box(at.X, at.Y, model.Width, model.Height)), model.Samples.Format);
        return at.Cost < 0.8 * NullModel.OfShuffled(model, window);
    }

    public double ScoreOf(double cost)
    {
        if (growingLoss is null || cost == 0)
        {
            return Math.Clamp(1 - (cost / unrelatedCost), 0, 1);
        }

        double low = 0, high = 1;
        for (int step = 0; step < 50; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = count * growingLoss[middle * unrelatedDifference] < cost ? (middle, high) : (low, middle);
        }

        return 1 - (high * high);
    }

    /// <summary>A cost above which no window reaches a score. It errs upward by a rounding, so results are still checked.</summary>
    public double LimitFor(double minScore) =>
        minScore <= 0 ? double.PositiveInfinity
        : (1 + 1e-12)
            * (growingLoss is null ? unrelatedCost * (1 - minScore) : count * growingLoss[unrelatedDifference * Math.Sqrt(1 - minScore)]);

    /// <summary>
    /// Clearly more than a plain area can score. That is the best flat window's score where it explains most of the template.
    /// Otherwise only a background drawn in one shade counts, because the loosely alike shades of a photograph are seldom met elsewhere.
    /// </summary>
    private double RobustMinScore()
    {
        (double flatCost, double drawnShare) = NullModel.OfFlatWindow(model);
        double flat = ScoreOf(flatCost), background = flat > 0.5 ? flat : drawnShare;

        // A template that is all background is matched by a plain area.
        return flat > 0.99 ? UsualMinScore : Math.Max(HalfCoveredMinScore, double.Lerp(background, 1, 0.15));
    }
}
