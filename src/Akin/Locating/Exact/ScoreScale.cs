using Akin.Costs;

namespace Akin.Locating;

/// <summary>
/// Turns a cost into a score from 0 to 1, and back. It depends on the template alone, so scores order windows as costs do.
/// A score of 0 is what an unrelated window with the template's own mean and contrast would cost.
/// </summary>
internal sealed class ScoreScale
{
    private readonly double unrelatedCost;

    // A loss that keeps growing has no greatest cost. It is scored by the difference r that has the window's mean loss.
    private readonly Loss? growingLoss;
    private readonly double unrelatedDifference;
    private readonly double count;

    public ScoreScale(TemplateModel model)
    {
        double unrelatedSsd = (2 * model.Spread) + model.NoiseFloor;
        bool saturates = model.Loss is { Saturates: true };
        count = model.Count;
        growingLoss = saturates || model.IsQuadratic ? null : model.Loss;
        unrelatedDifference = Math.Sqrt(unrelatedSsd / count);
        DefaultMinScore = saturates ? 0.4 : 0.9;
        unrelatedCost = model.Kind switch
        {
            CostKind.Auto or CostKind.Ncc => 1,
            CostKind.SsdNorm => Math.Min(2, unrelatedSsd / model.Energy),
            CostKind.Aff => unrelatedSsd / count,
            CostKind.GemanMcClure => count,
            _ when saturates => count * model.Loss![model.Loss.Parameter],
            _ => unrelatedSsd,
        };
    }

    public double DefaultMinScore { get; }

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
}
