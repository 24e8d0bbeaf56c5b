using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>One scale, angle and aspect of a scan, with the level of the scene at which it is tried.</summary>
/// <param name="Scale">The scale.</param>
/// <param name="Angle">The angle.</param>
/// <param name="Aspect">The aspect.</param>
/// <param name="Level">The level of the scene.</param>
/// <param name="Rung">The rung at which the template is about as fine as that level.</param>
/// <param name="IsSmoothed">Whether the level is blurred once more, so that half a pixel of shift matters little.</param>
internal readonly record struct GridPose(double Scale, double Angle, double Aspect, int Level, int Rung, bool IsSmoothed = true)
{
    /// <summary>From the template's pixels to those of the level, about the origin.</summary>
    public Placement OnLevel => new(0, 0, Math.ScaleB(Scale, -Level), Angle, Aspect);

    public Placement At(double x, double y) => new(x, y, Scale, Angle, Aspect);
}

/// <summary>The poses that a scan tries. Depth and steps follow from the template, as the pass sees it.</summary>
internal static class PoseGrid
{
    /// <summary>For each aspect in order of scale.</summary>
    public static IEnumerable<GridPose> Of(PosePass pass, PoseRange range)
    {
        double Step(GridPose pose, int parameter) => Math.Min(0.25, pass.CornerStep(pose, parameter) / range.Radius);
        GridPose Upright(double scale, double aspect)
        {
            double mean = scale * Math.Sqrt(aspect);
            int level = Math.Max(0, (int)Math.Floor(Math.Log2(pass.CoarsestPitch * mean)));

            // Even rungs are near enough, and halve their number.
            int rung = 2 * (int)Math.Floor(Rungs.Of(Math.ScaleB(1, level) / mean) / 2.0);
            return new GridPose(scale, 0, aspect, level, rung, pass.BearsSmoothing(rung));
        }

        return
            from aspect in Factors(range.MinAspect, range.MaxAspect, aspect => Step(Upright(range.MinScale, aspect), PoseStep.Stretch))
            from scale in Factors(range.MinScale, range.MaxScale, scale => Step(Upright(scale, aspect), PoseStep.Growth))
            let upright = Upright(scale, aspect)
            from angle in Angles(range, double.RadiansToDegrees(Step(upright, PoseStep.Turn)))
            where range.LargestScaleAt(angle, aspect) + 1e-6 >= scale
            select upright with { Angle = angle };
    }

    /// <summary>From the least to the greatest, in steps of the logarithm.</summary>
    private static IEnumerable<double> Factors(double least, double greatest, Func<double, double> stepAt)
    {
        for (double factor = least; factor < greatest; factor *= Math.Exp(stepAt(factor)))
        {
            yield return factor;
        }

        yield return greatest;
    }

    /// <summary>Even steps to either side of the angle nearest to 0. A full circle includes the right angles.</summary>
    private static IEnumerable<double> Angles(PoseRange range, double step)
    {
        double below = range.HomeAngle - range.MinAngle, above = range.MaxAngle - range.HomeAngle;
        int multiple = range.IsFullCircle ? 2 : 1;
        int down = multiple * (int)Math.Ceiling(below / step / multiple), up = multiple * (int)Math.Ceiling(above / step / multiple);
        return Enumerable.Range(0, up + 1).Select(i => range.HomeAngle + (i == 0 ? 0 : above * i / up))
            .Concat(Enumerable.Range(1, range.IsFullCircle ? down - 1 : down).Select(i => range.HomeAngle - (below * i / down)))
            .Append(range.RoomiestAngle).Distinct();
    }
}
