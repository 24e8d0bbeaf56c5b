using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>Proposes the poses at which the scene has the template's edges.</summary>
/// <param name="scene">The scene.</param>
/// <param name="model">The template.</param>
/// <param name="range">The poses.</param>
/// <param name="share">The share of the outline to ask for, under a cost whose score says nothing about that.</param>
internal sealed class ShapePass(ShapeScene scene, ShapeModel model, PoseRange range, double? share = null)
    : PosePass(range), IScanSource<ShapePattern>
{
    /// <summary>In another theme, edges merge otherwise under a blur. So a match in hand raises the bars no further than this.</summary>
    private const double MostNeeded = 0.75;

    private readonly ShapeFit fit = new(scene, model, range);
    private Plane<ushort>? directions;

    public override double CoarsestPitch => model.CoarsestPitch;

    public override int Footprint => model.Exact.Mask.Count;

    public float GlanceMargin => 0.15f;

    /// <summary>Halfway between two steps, the points lie a third of a pixel off their edges, as a root mean square.</summary>
    public override double CornerStep(GridPose pose, int parameter)
    {
        Outline outline = model.OutlineAt(pose.Rung);
        double moved = Math.Sqrt(outline.ProductOf(parameter, parameter) / outline.Count);
        return Math.Clamp(0.67 / moved, 1, 3) / pose.OnLevel.MeanScale;
    }

    public override double Needed(double score) => share ?? Math.Min(score, MostNeeded);

    // A perfect match loses about a fifth by lying between pixels and steps, and the rest allows for clutter that swamps an edge.
    public override float ScanBar(double needed) => (float)((0.8 * needed) - 0.12);

    public override double Bar(double needed, int rung, int depth) => 0.75 * needed;

    public override List<Peak> Scan(int capacity, float bar, Work work) =>
        new CoarseScan<ShapePattern>(this, Range).Run(Grid, capacity, bar, work);

    public override (Placement Pose, double Similarity) Improve(Placement pose, int rung, double hopeless, double leastStart) =>
        fit.Follow(pose, model.OutlineAt(rung), hopeless, enough: 0.1);

    public override int? Below(int rung, double scale)
    {
        int last = (share is null ? model.RoughRung(scale) : null) ?? model.ScoreRung(scale);
        return rung > last ? Math.Max(last, rung - Rungs.PerOctave) : null;
    }

    public void Prepare(int level, Work work) => directions = scene.DirectionsAt(level, model.Faint, work);

    public ShapePattern PatternAt(GridPose pose) => new(model, pose);

    public ScanTile<ShapePattern> TileAt(Box area, ReadOnlySpan<ShapePattern> patterns) =>
        new ShapeTile(directions!, Range, area, patterns);
}
