using Akin.Compute;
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

    public double ScoreNoise => Noise;

    public double Resolution(double scale) => 0.25 * scale * Rungs.PitchOf(model.ScoreRung(scale));

    public static double ProductOf(Outline outline, int i, int j) =>
        Floats.Dot(outline.Slopes + (i * outline.Padded), outline.Slopes + (j * outline.Padded), outline.Padded);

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
        (Placement pose, double share) = Follow(start, scoring, needed - 0.05, enough: scoring == placing ? 0.01 : 0.05);
        if (scoring == placing || share < needed - 0.05)
        {
            return pose;
        }

        // The finer edges of a part may differ from the template's, and then lead astray.
        Placement placed = Follow(pose, placing, 0, enough: 0.01).Pose;
        return Price(placed, soft: false).Score >= share - Noise ? placed : pose;
    }

    public PoseMatch Price(Placement pose, bool soft)
    {
        using var sighting = new Sighting(scene.Levels, ScoringAt(pose));
        sighting.Look(pose, range, wide: false);
        double score = Math.Round(sighting.Share(), 4);
        return new PoseMatch(pose, score, 1 - score);
    }

    /// <summary>A piece of the outline for each of its points.</summary>
    public OutlinePiece[] Trace(Placement pose)
    {
        Outline outline = ScoringAt(pose);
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
        return PoseStep.IsRound([.. Enumerable.Range(0, N * N).Select(i => ProductOf(outline, i / N, i % N))]);
    }

    public IPoseFit Within(PoseRange range) => new ShapeFit(scene, model, range);

    private Outline ScoringAt(Placement pose) => model.OutlineAt(model.ScoreRung(pose.MeanScale));
}
