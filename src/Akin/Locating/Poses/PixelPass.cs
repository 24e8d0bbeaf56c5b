using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>Proposes the poses at which the blurred pixels of template and scene are alike.</summary>
internal sealed class PixelPass(PoseScene scene, PoseModel model, PoseRange range, Similarity similarity)
    : PosePass(range), IScanSource<PixelPattern>
{
    /// <summary>The correlation that a match may lose by lying halfway between two steps.</summary>
    private const double StepLoss = 0.03;

    /// <summary>What it may lose in a scan to the surroundings that a blur brings in. Unsmoothed, it loses more to aliasing.</summary>
    private const double Surroundings = 0.04, Aliasing = 0.2;

    /// <summary>What the blur may bring in on the first stencil of the way down.</summary>
    private const double CoarseSlack = 0.08;

    private readonly PixelFit fit = new(scene, model, range);
    private double? coarsestPitch;

    public override double CoarsestPitch => coarsestPitch ?? model.CoarsestPitch;

    public override int Footprint => model.Exact.Mask.Count;

    public float GlanceMargin => 0.1f;

    private (double Contrast, double Loss)[] Sizes => field ??= [.. Grid.DistinctBy(pose => (pose.Scale, pose.Aspect))
        .Select(pose => (model.PatternShare * model.StencilFor(pose).Contrast, WorstLoss(pose)))];

    /// <summary>
    /// The least similarity that a pose with a score may show under a blur that leaves a share of the contrast. Noise fades with the
    /// blur, but shading does not: the ratio of mismatch to match, (1 - score) / score, grows as the contrast falls.
    /// </summary>
    public static double BarFor(double score, double contrast, double slack) =>
        (score / (score + ((1 - score) * Math.Min(3.5, 1.25 / Math.Pow(contrast, 0.75))))) - slack;

    /// <summary>
    /// A pass that is fine enough for every match of a score to owe it to what the scan sees, or null if that is hardly coarser than the
    /// picture. The detail that a scan misses, even if it agreed perfectly, would give a correlation of only the root of its share.
    /// </summary>
    public static PixelPass? SeeingAllThatReach(double score, PoseScene scene, PoseModel model, PoseRange range)
    {
        for (int level = (int)Math.Log2(model.CoarsestPitch); level >= 2 && model.Exact.IsQuadratic && !model.IsFlat; level--)
        {
            Stencil stencil = model.StencilAt(level * Rungs.PerOctave, Focus.Coarse);
            if (model.IsFaithful(stencil) && model.PatternShare * stencil.Contrast >= 1.25 * (1 - (score * score)))
            {
                return new PixelPass(scene, model, range, model.Similarities[0]) { coarsestPitch = 1 << level };
            }
        }

        return null;
    }

    public override bool BearsSmoothing(int rung) => model.IsFaithful(model.StencilAt(rung, Focus.Coarse));

    /// <summary>
    /// Moving the corners by d loses d² curvature / (2 energy) of the correlation. A step moves them by 1 to 3 pitches whatever that
    /// says, so that refinement can still reach detail that this level does not show.
    /// </summary>
    public override double CornerStep(GridPose pose, int parameter)
    {
        Stencil stencil = model.StencilFor(pose);
        double curvature = stencil.Energy > 0 ? stencil.Jacobian.Curvature[parameter * (PoseStep.Count + 1)] : 0;
        double move = curvature > 0 ? 2 * Math.Sqrt(2 * StepLoss * stencil.Energy / curvature) : double.PositiveInfinity;
        return Math.Clamp(move, stencil.Pitch, 3 * stencil.Pitch);
    }

    // The truncated difference depends on how the blurred edge of a cover falls, so it ranks poses but bounds no score.
    public override double Needed(double score) => similarity == Similarity.TruncatedDifference ? Math.Min(0.6, score) : score;

    public override float ScanBar(double needed) => (float)Math.Max(-1, Sizes.Min(size => BarFor(needed, size.Contrast, size.Loss)));

    public override double Bar(double needed, int rung, int depth) =>
        BarFor(needed, model.StencilAt(rung, Focus.Coarse).Contrast, (CoarseSlack + (0.2 * (1 - needed))) / (1 + depth));

    public override List<Peak> Scan(int capacity, float bar, Work work) =>
        new CoarseScan<PixelPattern>(this, Range).Run(Grid, capacity, bar, work);

    public override (Placement Pose, double Similarity) Improve(Placement pose, int rung, double hopeless, double leastStart) =>
        fit.Improve(pose, model.StencilAt(rung, Focus.Coarse), similarity, hopeless, leastStart);

    public override int? Below(int rung, double scale) => rung - Rungs.PerOctave > Rungs.FinestAt(scale) ? rung - Rungs.PerOctave : null;

    public void Prepare(int level, Work work) => scene.Levels.Prepare(level, work);

    public PixelPattern PatternAt(GridPose pose) => new(model, pose);

    public ScanTile<PixelPattern> TileAt(Box area, ReadOnlySpan<PixelPattern> patterns) =>
        new PixelTile(scene.Levels, model, Range, similarity, area, patterns);

    /// <summary>
    /// The similarity that a perfect match may lose in a scan: by lying half a pixel off along both axes, by lying between steps,
    /// and to the surroundings that the blur brings in.
    /// </summary>
    private double WorstLoss(GridPose pose)
    {
        Stencil stencil = model.StencilFor(pose);
        double half = 0.5 / pose.OnLevel.MeanScale, steps = (Range.Turns ? 1 : 0) + (Range.Scales ? 1 : 0) + (Range.Stretches ? 1 : 0);
        double shift = stencil.Energy == 0 ? 0
            : half * half * (stencil.Jacobian.Curvature[0] + stencil.Jacobian.Curvature[PoseStep.Count + 1]) / (2 * stencil.Energy);
        return Math.Min(0.5, shift) + (steps * StepLoss) + (pose.IsSmoothed ? Surroundings : Aliasing);
    }
}
