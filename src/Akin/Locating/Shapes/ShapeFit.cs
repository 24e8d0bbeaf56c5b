using Akin.Imaging;
using Akin.Locating.Poses;
using Akin.Locating.Results;

namespace Akin.Locating.Shapes;

/// <summary>
/// Fits the outline's points to the scene's edges, by least squares of their distances along the normals (Steger). Points that find no
/// edge have no say, and those whose edge is further off than most have less.
/// </summary>
internal sealed unsafe class ShapeFit(ShapeScene scene, ShapeModel model, PoseRange range) : IPoseFit
{
    /// <summary>Noise moves a share by about this, so it does not overrule a closer fit.</summary>
    private const double Noise = 0.01;

    /// <summary>A rough outline's share counts half beyond this, so that only detail earns the best scores.</summary>
    private const double RoughKnee = 0.7;

    public double ScoreNoise => Noise;

    public double Resolution(double scale) => 0.25 * scale * Rungs.PitchOf(model.ScoreRung(scale));

    /// <summary>Steps until one moves the template by less than enough, in pitches. It also gives the share that is seen.</summary>
    public (Placement Pose, double Share) Follow(Placement pose, Outline outline, double hopeless, double enough)
    {
        using var sighting = new Sighting(scene.Levels, outline);
        var step = new PoseStep(range, stackalloc double[PoseStep.Room]);
        (Placement Pose, double Share) best = (pose, -1);
        for (int i = 0; i < 8; i++)
        {
            sighting.Look(pose, range, wide: i == 0);
            double share = sighting.Share();
            if (share < best.Share - Noise)
            {
                break;
            }

            // A fit can at most bring home the edges that are in sight.
            best = (pose, share);
            if (sighting.ShareInSight < hopeless - (i == 0 ? 0.1 : 0) || sighting.Pull(step, pose, wide: i == 0) is not var (next, moved))
            {
                break;
            }

            pose = next;
            if (moved < enough)
            {
                return (pose, share);
            }
        }

        return best;
    }

    public Placement? Settle(Placement start, double needed = 0)
    {
        (Outline scoring, Outline placing) = (ScoringAt(start), model.OutlineAt(model.PlacingRung(start.MeanScale)));
        double hopeless = model.RoughRung(start.MeanScale) is null ? needed - 0.05 : needed / 2;
        (Placement pose, double share) = Follow(start, scoring, hopeless, enough: scoring == placing ? 0.01 : 0.05);
        if (scoring == placing || share < needed - 0.05)
        {
            return pose;
        }

        // The finer edges of a part may differ from the template's, and then lead astray.
        Placement placed = Follow(pose, placing, 0, enough: 0.01).Pose;
        return ShareOf(scoring, placed) >= share - Noise ? placed : pose;
    }

    public PoseMatch Price(Placement pose, bool soft)
    {
        double score = Math.Round(Score(pose).Value, 4);
        return new PoseMatch(pose, score, 1 - score);
    }

    /// <summary>How many of the points that score a pose lie inside the scene.</summary>
    public int PointsAt(Placement pose)
    {
        var inside = new InsideScene(pose, range.Scene, 0);
        return range.IsCut(pose) ? Score(pose).Outline.Edges.Count(edge => inside.Has(edge.X, edge.Y)) : ScoringAt(pose).Count;
    }

    /// <summary>A piece of the outline for each of its points.</summary>
    public OutlinePiece[] Trace(Placement pose)
    {
        Outline outline = Score(pose).Outline;
        using var sighting = new Sighting(scene.Levels, outline);
        sighting.Look(pose, range, wide: false);
        sighting.Share();
        ((double X, double Y) across, (double X, double Y) down) = pose.Axes();
        double half = 0.75 * outline.Pitch;
        return [.. outline.Edges.Select((edge, i) => new OutlinePiece(
            (float)(pose.X + (across.X * edge.X) + (down.X * edge.Y)), (float)(pose.Y + (across.Y * edge.X) + (down.Y * edge.Y)),
            (float)(half * ((down.X * edge.NormalX) - (across.X * edge.NormalY))),
            (float)(half * ((down.Y * edge.NormalX) - (across.Y * edge.NormalY))), sighting.IsSeen(i)))];
    }

    public bool IsRound(double scale)
    {
        Outline outline = model.OutlineAt(model.ScoreRung(scale));
        const int N = PoseStep.Count;
        return PoseStep.IsRound([.. Enumerable.Range(0, N * N).Select(i => outline.ProductOf(i / N, i % N))]);
    }

    public IPoseFit Within(PoseRange range) => new ShapeFit(scene, model, range);

    /// <summary>
    /// Real parts differ in glints and grain, and by a pixel or two in size. Their rough outlines then agree where the fine ones do not.
    /// </summary>
    private (double Value, Outline Outline) Score(Placement pose)
    {
        (double Value, Outline) fine = (ShareOf(ScoringAt(pose), pose), ScoringAt(pose));
        if (fine.Value >= Discounted(1) || model.RoughRung(pose.MeanScale) is not { } rung)
        {
            return fine;
        }

        double rough = Discounted(ShareOf(model.OutlineAt(rung), pose));
        return rough > fine.Value ? (rough, model.OutlineAt(rung)) : fine;

        static double Discounted(double share) => Math.Min(share, (share + RoughKnee) / 2);
    }

    private double ShareOf(Outline outline, Placement pose)
    {
        using var sighting = new Sighting(scene.Levels, outline);
        sighting.Look(pose, range, wide: false);
        return sighting.Share();
    }

    private Outline ScoringAt(Placement pose) => model.OutlineAt(model.ScoreRung(pose.MeanScale));
}
