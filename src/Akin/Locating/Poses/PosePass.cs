using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Results;

namespace Akin.Locating.Poses;

/// <summary>
/// One way to propose poses: a scan of a coarse level, and the steps that take its peaks down to finer ones. Its similarities are 1 for
/// a perfect match.
/// </summary>
internal abstract class PosePass(PoseRange range)
{
    public PoseRange Range => range;

    public GridPose[] Grid => field ??= [.. PoseGrid.Of(this, range)];

    /// <summary>The most pixels of the template that one pixel of a scan may span.</summary>
    public abstract double CoarsestPitch { get; }

    /// <summary>How many pixels of the template count.</summary>
    public abstract int Footprint { get; }

    /// <summary>Whether enough of the template is left at a rung under one more blur.</summary>
    public virtual bool BearsSmoothing(int rung) => true;

    /// <summary>How far one step of the grid may move the template's corners, in its own pixels.</summary>
    public abstract double CornerStep(GridPose pose, int parameter);

    /// <summary>What this pass asks of a match that must reach a score.</summary>
    public abstract double Needed(double score);

    /// <summary>The least similarity that such a match may show in the scan.</summary>
    public abstract float ScanBar(double needed);

    /// <summary>The least that it may show at a rung, some octaves below the scan.</summary>
    public abstract double Bar(double needed, int rung, int depth);

    /// <summary>The best peaks, best first.</summary>
    public abstract List<Peak> Scan(int capacity, float bar, Work work);

    /// <summary>A few steps at one rung. It returns the best pose that it saw.</summary>
    /// <param name="pose">The start.</param>
    /// <param name="rung">The rung.</param>
    /// <param name="hopeless">It may give up a pose that will not reach this.</param>
    /// <param name="leastStart">It may take no step from a start below this.</param>
    public abstract (Placement Pose, double Similarity) Improve(Placement pose, int rung, double hopeless, double leastStart);

    /// <summary>The next rung down, or null if the final fit takes over.</summary>
    public abstract int? Below(int rung, double scale);
}

/// <summary>The last word on a pose, under the cost that was asked for.</summary>
internal interface IPoseFit
{
    /// <summary>By how much the scores of two equally good matches may differ.</summary>
    double ScoreNoise { get; }

    /// <summary>The least move that the cost can judge, in the scene's pixels. Below it, the cost follows the noise.</summary>
    double Resolution(double scale);

    /// <summary>Steps on the full picture until the pose stands still, or gives null once a score is surely out of reach.</summary>
    Placement? Settle(Placement start, double needed = 0);

    /// <summary>The cost and score of a pose. Soft ones are those of pictures that are a little out of focus.</summary>
    PoseMatch Price(Placement pose, bool soft);

    /// <summary>Whether a turn changes next to nothing that a shift cannot undo.</summary>
    bool IsRound(double scale);

    IPoseFit Within(PoseRange range);
}
