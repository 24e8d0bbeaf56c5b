namespace Akin.Locating.Poses;

/// <summary>One scale and angle of a scan, with the level of the scene at which it is tried.</summary>
/// <param name="Scale">The scale.</param>
/// <param name="Angle">The angle.</param>
/// <param name="Level">The level of the scene.</param>
/// <param name="Rung">The rung of the stencil that is about as fine as that level.</param>
/// <param name="IsSmoothed">Whether the level is blurred once more, so that half a pixel of shift matters little.</param>
internal readonly record struct GridPose(double Scale, double Angle, int Level, int Rung, bool IsSmoothed)
{
    public Stencil StencilIn(PoseModel model) => model.StencilAt(Rung, IsSmoothed ? Focus.Coarse : Focus.Sharp);
}

/// <summary>The scales and angles that a scan tries. Depth and steps follow from the template.</summary>
internal static class PoseGrid
{
    /// <summary>The correlation that a match may lose by lying halfway between two steps.</summary>
    private const double Loss = 0.03;

    /// <summary>What it may lose to the surroundings that a blur brings in. Unsmoothed, it loses more to aliasing.</summary>
    private const double Surroundings = 0.04, Aliasing = 0.2;

    /// <summary>In order of scale, so the levels never fall.</summary>
    public static IEnumerable<GridPose> Of(PoseModel model, PoseRange range)
    {
        for (double scale = range.MinScale; ;)
        {
            int level = Math.Max(0, (int)Math.Floor(Math.Log2(model.CoarsestPitch * scale)));

            // Even rungs are near enough, and halve the number of stencils.
            int rung = 2 * (int)Math.Floor(PoseModel.RungOf(Math.ScaleB(1, level) / scale) / 2.0);
            var pose = new GridPose(scale, 0, level, rung, model.IsFaithful(model.StencilAt(rung, Focus.Coarse)));
            Stencil stencil = pose.StencilIn(model);
            foreach (double angle in Angles(range, double.RadiansToDegrees(Step(model, stencil, Jacobian.Turn))))
            {
                if (range.LargestScaleAt(angle) + 1e-6 >= scale)
                {
                    yield return pose with { Angle = angle };
                }
            }

            if (scale >= range.MaxScale)
            {
                yield break;
            }

            scale = Math.Min(range.MaxScale, scale * Math.Exp(Step(model, stencil, Jacobian.Growth)));
        }
    }

    /// <summary>
    /// The similarity that a perfect match may lose in a scan: by lying half a pixel off along both axes, by lying between steps,
    /// and to the surroundings that the blur brings in.
    /// </summary>
    public static double WorstLoss(PoseModel model, PoseRange range, GridPose pose)
    {
        Stencil stencil = pose.StencilIn(model);
        double half = Math.ScaleB(0.5, pose.Level) / pose.Scale, steps = (range.Turns ? 1 : 0) + (range.Scales ? 1 : 0);
        double shift = stencil.Energy == 0 ? 0
            : half * half * (stencil.Jacobian.Curvature[0] + stencil.Jacobian.Curvature[Jacobian.Count + 1]) / (2 * stencil.Energy);
        return Math.Min(0.5, shift) + (steps * Loss) + (pose.IsSmoothed ? Surroundings : Aliasing);
    }

    /// <summary>
    /// Moving the corners by d loses d² curvature / (2 energy) of the correlation. A step moves them by 1 to 3 pitches whatever that
    /// says, so that refinement can still reach detail that this level does not show.
    /// </summary>
    private static double Step(PoseModel model, Stencil stencil, int parameter)
    {
        double curvature = stencil.Energy > 0 ? stencil.Jacobian.Curvature[parameter * (Jacobian.Count + 1)] : 0;
        double move = curvature > 0 ? 2 * Math.Sqrt(2 * Loss * stencil.Energy / curvature) : double.PositiveInfinity;
        return Math.Min(0.25, Math.Clamp(move, stencil.Pitch, 3 * stencil.Pitch) / model.Radius);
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
