using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Results;

namespace Akin.Locating.Poses;

/// <summary>
/// Refines all of a pose together by inverse compositional Gauss-Newton steps (Baker and Matthews). It ends where the residual is
/// orthogonal to the template's slopes. The least cost would not do: interpolation smooths noise most between pixels.
/// </summary>
internal sealed unsafe class PixelFit(PoseScene scene, PoseModel model, PoseRange range) : IPoseFit
{
    /// <summary>What the blur of the last stencil may bring in from the surroundings.</summary>
    private const double FineSlack = 0.03;

    /// <summary>Below this correlation something may lie over the part, and would pull a plain fit toward itself.</summary>
    private const double CleanCorrelation = 0.97;

    public double ScoreNoise => 0.001;

    public double Resolution(double scale) => 0.25 * Math.Max(1, scale);

    /// <summary>A few steps on a coarse stencil. It returns the best pose that it saw.</summary>
    public (Placement Pose, double Similarity) Improve(
        Placement pose, Stencil stencil, Similarity similarity, double hopeless, double leastStart)
    {
        using var window = new PosedWindow(scene.Levels, model, range, stencil, pose);
        (Placement Pose, double Similarity) best = (pose, -1);
        for (int step = 0; window.HasPattern; step++)
        {
            window.MoveTo(pose);
            double seen = window.Measure(similarity), gain = step == 0 ? double.PositiveInfinity : seen - best.Similarity;
            best = gain > 0 ? (pose, seen) : best;

            // Gains shrink from step to step, so a pose that three more like the last would not save is given up.
            if (gain <= 0 || seen < leastStart || seen + (3 * gain) < hopeless || step == 6
                || Step(window, pose, robust: similarity == Similarity.TruncatedDifference, reweighs: false) is not ({ } next, > 0.08))
            {
                break;
            }

            pose = next;
        }

        return best;
    }

    public Placement? Settle(Placement start, double needed = 0)
    {
        // Neither a robust loss's similarity nor that of the edges alone says what the score will be.
        bool robust = !model.Exact.IsQuadratic;
        Stencil stencil = model.FittingAt(start.MeanScale);
        double hopeless = robust || needed <= 0 || stencil.Focus == Focus.Edges ? -1 : PixelPass.BarFor(needed, 1, FineSlack);
        using var window = new PosedWindow(scene.Levels, model, range, stencil, start);
        (Placement Pose, double Similarity) best = (start, double.NegativeInfinity);
        Placement pose = start;
        double before = double.NegativeInfinity;
        for (int step = 0; step < 12 && window.HasPattern; step++)
        {
            window.MoveTo(pose);
            double now = robust ? 1 : window.Measure(model.Similarities[0]);
            if (now + (4 * Math.Abs(now - before)) < hopeless)
            {
                return null;
            }

            before = now;
            double seen = window.Measure(robust ? Similarity.TruncatedDifference : Similarity.Correlation);
            if (seen < best.Similarity - 0.002 - (0.1 * (1 - seen)))
            {
                return best.Pose;
            }

            best = seen > best.Similarity ? (pose, seen) : best;
            (pose, double moved) = Step(window, pose, robust, reweighs: seen < CleanCorrelation) ?? (pose, 0);
            if (moved < 0.01)
            {
                break;
            }
        }

        return pose;
    }

    public PoseMatch Price(Placement pose, bool soft)
    {
        using var window = new PosedWindow(scene.Levels, model, range, model.FinestAt(pose.MeanScale, soft), pose);
        window.MoveTo(pose);

        // Either picture may hold the outliers, and is then best read at its own pixels.
        double cost = model.Exact.Loss is { ForgivesOutliers: true } ? Math.Min(window.Cost(), window.CostAtPixelsOf(pose)) : window.Cost();
        return new PoseMatch(pose, window.HasPattern ? model.Exact.Scores.ScoreOf(cost) : 0, cost);
    }

    public bool IsRound(double scale) => PoseStep.IsRound(model.FittingAt(scale).Jacobian.Curvature);

    public IPoseFit Within(PoseRange range) => new PixelFit(scene, model, range);

    /// <summary>The normal equations when the scene may differ in brightness and contrast. It returns the gain.</summary>
    private static double Equations(PosedWindow window, PoseStep step)
    {
        Stencil stencil = window.Stencil;
        double fitted = window.Product / stencil.Energy;
        stencil.Jacobian.Curvature.CopyTo(step.Matrix);
        for (int i = 0; i < step.InUse; i++)
        {
            step.Side[i] = Floats.Dot(stencil.Jacobian[i], window.Values, stencil.Length) - (fitted * stencil.Jacobian.AlongValues[i]);
        }

        return Math.Max(fitted, 0.5 * Math.Sqrt(window.Energy / stencil.Energy));
    }

    /// <summary>The normal equations of the plain differences, each weighted down as it exceeds the usual one.</summary>
    private double RobustEquations(PosedWindow window, PoseStep step)
    {
        Stencil stencil = window.Stencil;
        float* differences = window.Differences(), weights = window.Spare;
        WeighDown(stencil, differences, gain: 1, leniency: 2, weights);
        step.Weigh(stencil.Jacobian[0], weights, differences, stencil.Length, weights + stencil.Length);
        return 1;
    }

    /// <summary>The same for what is left when brightness and contrast are fitted, and fitted again without the outliers.</summary>
    private double ReweightedEquations(PosedWindow window, PoseStep step)
    {
        Stencil stencil = window.Stencil;
        (int length, int padded) = (stencil.Length, stencil.Points.Padded);
        float* residuals = window.Residuals, weights = window.Spare, spare = weights + length;
        double gain = window.Product / stencil.Energy;
        Floats.Combine(window.Values, (float)-gain, stencil.Values, 0, residuals, length);
        for (int round = 0; round < 2 && gain > 0; round++)
        {
            WeighDown(stencil, residuals, gain, leniency: 4, weights);
            Floats.Multiply(weights, stencil.Values, spare, length);
            double change = Floats.Dot(spare, residuals, length) / (Floats.Dot(spare, stencil.Values, length) + 1e-30);
            Floats.Combine(residuals, (float)-change, stencil.Values, 0, residuals, length);
            gain += change;
            for (int start = 0, count = stencil.Points.Count; start < length; start += padded)
            {
                double total = Floats.Sum(new Floats.Affine<float>(weights + start, 1, 0), count);
                double mean = Floats.Dot(weights + start, residuals + start, count) / (total + 1e-30);
                Floats.Store(new Floats.Affine<float>(residuals + start, 1, (float)-mean), residuals + start, count);
                new Span<float>(residuals + start + count, padded - count).Clear();
            }
        }

        step.Weigh(stencil.Jacobian[0], weights, residuals, length, spare);
        return gain;
    }

    private void WeighDown(Stencil stencil, float* residuals, double gain, double leniency, float* weights)
    {
        double limit = gain * SimilarityTerms.Limit(model, stencil);
        double usual = Floats.ClippedSum(residuals, (float)limit, stencil.Length) / stencil.Samples;
        Floats.Store(new Biweights(residuals, (float)((0.5 * limit) + (leniency * usual))), weights, stencil.Length);
    }

    /// <summary>The next pose and how far it moves the template, in pitches. Null if the window gives no direction.</summary>
    private (Placement Pose, double Moved)? Step(PosedWindow window, Placement pose, bool robust, bool reweighs)
    {
        var step = new PoseStep(range, stackalloc double[PoseStep.Room]);
        double gain = window.Stencil.Energy == 0 ? 0
            : robust ? RobustEquations(window, step)
            : reweighs && window.Product > 0 ? ReweightedEquations(window, step)
            : Equations(window, step);
        return gain > 0 ? step.Take(pose, -1 / gain, window.Stencil.Pitch) : null;
    }
}
