using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Results;

namespace Akin.Locating.Poses;

/// <summary>
/// Refines position, scale and angle together by inverse compositional Gauss-Newton steps (Baker and Matthews). It ends where the
/// residual is orthogonal to the template's slopes. The least cost would not do: interpolation smooths noise most between pixels.
/// </summary>
internal sealed unsafe class PoseFit(ScaleSpace scene, PoseModel model, PoseRange range)
{
    private const int N = Jacobian.Count;

    /// <summary>A few steps on a coarse stencil. It returns the best pose that it saw.</summary>
    public (Placement Pose, double Similarity) Improve(Placement pose, Stencil stencil, Similarity similarity, double hopeless)
    {
        using var window = new PosedWindow(scene, model, stencil);
        (Placement Pose, double Similarity) best = (pose, double.NegativeInfinity);
        for (int step = 0; ; step++)
        {
            window.MoveTo(pose);
            double seen = window.Measure(similarity), gain = seen - best.Similarity;
            best = gain > 0 ? (pose, seen) : best;

            // Gains shrink from step to step, so a pose that three more like the last would not save is given up.
            if (gain <= 0 || seen + (3 * gain) < hopeless || step == 6
                || Step(window, pose, similarity == Similarity.TruncatedDifference) is not ({ } next, > 0.08))
            {
                return best;
            }

            pose = next;
        }
    }

    /// <summary>Steps on the full picture until the pose stands still.</summary>
    public Placement Settle(Placement start) => Settle(start, double.NegativeInfinity)!.Value;

    /// <summary>The same, or null as soon as the similarity is sure to stay hopeless. A robust loss's has no say in that.</summary>
    public Placement? Settle(Placement start, double hopeless)
    {
        bool robust = !model.Exact.IsQuadratic;
        using var window = new PosedWindow(scene, model, model.FinestAt(start.Scale, soft: true));
        (Placement Pose, double Similarity) best = (start, double.NegativeInfinity);
        Placement pose = start;
        double before = double.NegativeInfinity;
        for (int step = 0; step < 12; step++)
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
            (pose, double moved) = Step(window, pose, robust) ?? (pose, 0);
            if (moved < 0.01)
            {
                break;
            }
        }

        return pose;
    }

    /// <summary>The cost and score of a pose.</summary>
    public PoseMatch Price(Placement pose, bool soft)
    {
        using var window = new PosedWindow(scene, model, model.FinestAt(pose.Scale, soft));
        window.MoveTo(pose);
        double cost = window.Cost();
        return new PoseMatch(pose, model.Exact.Scores.ScoreOf(cost), cost);
    }

    /// <summary>The normal equations when the scene may differ in brightness and contrast.</summary>
    private static bool Equations(PosedWindow window, Span<double> matrix, Span<double> side)
    {
        Stencil stencil = window.Stencil;
        double fitted = window.Product / stencil.Energy, gain = Math.Max(fitted, 0.5 * Math.Sqrt(window.Energy / stencil.Energy));
        stencil.Jacobian.Curvature.CopyTo(matrix);
        for (int i = 0; i < N; i++)
        {
            side[i] = (Floats.Dot(stencil.Jacobian[i], window.Values, stencil.Length) - (fitted * stencil.Jacobian.AlongValues[i])) / gain;
        }

        return gain > 0;
    }

    /// <summary>Solves for the free parameters by elimination. The damping holds still what the template does not determine.</summary>
    private static void Solve(ReadOnlySpan<double> matrix, ReadOnlySpan<double> side, bool grows, bool turns, Span<double> step)
    {
        Span<double> a = stackalloc double[N * N];
        matrix.CopyTo(a);
        side.CopyTo(step);
        double damping = 5e-4 * (matrix[0] + matrix[N + 1]);
        for (int i = 0; i < N; i++)
        {
            bool isFree = i == Jacobian.Growth ? grows : i != Jacobian.Turn || turns;
            double inverse = isFree && a[(i * N) + i] + damping > 0 ? 1 / (a[(i * N) + i] + damping) : 0;
            step[i] *= inverse;
            for (int k = i + 1; k < N; k++)
            {
                a[(i * N) + k] *= inverse;
            }

            for (int j = 0; j < N; j++)
            {
                double factor = j == i ? 0 : a[(j * N) + i];
                step[j] -= factor * step[i];
                for (int k = i + 1; k < N; k++)
                {
                    a[(j * N) + k] -= factor * a[(i * N) + k];
                }
            }
        }
    }

    /// <summary>The normal equations of the plain differences, each weighted down as it exceeds the usual one.</summary>
    private bool RobustEquations(PosedWindow window, Span<double> matrix, Span<double> side)
    {
        Stencil stencil = window.Stencil;
        int length = stencil.Length;
        float* differences = window.Differences(), weights = window.Spare, weighted = weights + length;
        double limit = SimilarityTerms.Limit(model, stencil);
        double usual = Floats.ClippedSum(differences, (float)limit, length) / stencil.Samples;
        Floats.Store(new Biweights(differences, (float)((0.5 * limit) + (2 * usual))), weights, length);
        for (int i = 0; i < N; i++)
        {
            Floats.Multiply(stencil.Jacobian[i], weights, weighted, length);
            side[i] = Floats.Dot(weighted, differences, length);
            for (int j = 0; j <= i; j++)
            {
                matrix[(i * N) + j] = matrix[(j * N) + i] = Floats.Dot(weighted, stencil.Jacobian[j], length);
            }
        }

        return true;
    }

    /// <summary>The next pose and how far it moves the template, in pitches. Null if the window gives no direction.</summary>
    private (Placement Pose, double Moved)? Step(PosedWindow window, Placement pose, bool robust)
    {
        Span<double> matrix = stackalloc double[N * N], side = stackalloc double[N], step = stackalloc double[N];
        if (window.Stencil.Energy == 0 || !(robust ? RobustEquations(window, matrix, side) : Equations(window, matrix, side)))
        {
            return null;
        }

        // A parameter that presses on the end of its range is held there, so that the others still find their best.
        Solve(matrix, side, range.Scales, range.Turns, step);
        bool grows = range.Scales && (step[Jacobian.Growth] > 0 ? pose.Scale > range.MinScale : pose.Scale < range.MaxScale);
        bool turns = range.IsFullCircle || (step[Jacobian.Turn] > 0 ? pose.Angle > range.MinAngle : pose.Angle < range.MaxAngle);
        if (grows != range.Scales || turns != range.Turns)
        {
            Solve(matrix, side, grows, turns, step);
        }

        // The slopes hold for about a pitch.
        double length = Math.Sqrt((step[0] * step[0]) + (step[1] * step[1]) + (step[2] * step[2]) + (step[3] * step[3]));
        double share = -Math.Min(1, 1.5 * window.Stencil.Pitch / length), relative = share / model.Radius;
        (double x, double y) = pose.Map(share * step[0], share * step[1]);
        var next = new Placement(
            x, y, pose.Scale * Math.Exp(relative * step[Jacobian.Growth]),
            pose.Angle + double.RadiansToDegrees(relative * step[Jacobian.Turn]));
        return double.IsFinite(length) && range.Confine(next) is { } allowed ? (allowed, length / window.Stencil.Pitch) : null;
    }
}
