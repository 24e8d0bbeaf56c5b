using Akin.Imaging;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>
/// Confirms a match by shape, whatever its colours. The scene must show every stretch of the template's outline, and the template every
/// stretch of the window's: a 3 lies wholly within an 8. Single points may go astray, so only a cluster of them is a difference.
/// </summary>
internal sealed class OutlineCheck(ShapeScene scene, ShapeModel model, PoseRange range)
{
    /// <summary>A cluster is this many unseen points within this many pitches of one of them.</summary>
    private const int ClusterPoints = 4;
    private const double ClusterReach = 2.5;

    /// <summary>Small boxes of the scene where the two differ. They are found as they are asked for.</summary>
    public IEnumerable<Box> Misfits(Placement pose)
    {
        int rung = model.PlacingRung(pose.MeanScale);
        double pitch = Rungs.PitchOf(rung), reach = ClusterReach * pitch;
        var inside = new InsideScene(pose, range.Scene, range.IsCut(pose) ? 3 * pitch * pose.MeanScale : double.NegativeInfinity);
        List<EdgePoint> unseen = [.. Unseen(model.WholeOutlineAt(rung), scene.Levels, pose).Where(edge => inside.Has(edge.X, edge.Y))];
        foreach (EdgePoint edge in Clustered(unseen, reach))
        {
            yield return Around(edge);
        }

        using Outline shown = model.WholeOutlineIn(scene.Levels, pose, rung);
        var home = new Placement(model.Width / 2.0, model.Height / 2.0, 1, 0);
        unseen.AddRange(Unseen(shown, model.Picture, home).Where(edge => inside.Has(edge.X, edge.Y)));
        foreach (EdgePoint edge in Clustered(unseen, reach))
        {
            yield return Around(edge);
        }

        Box Around(EdgePoint edge)
        {
            ((double x, double y), int half) = (pose.Map(edge.X, edge.Y), (int)Math.Ceiling(2 * pitch * pose.MeanScale));
            return new Box((int)x - half, (int)y - half, (2 * half) + 1, (2 * half) + 1);
        }
    }

    private static List<EdgePoint> Unseen(Outline outline, ScaleSpace picture, Placement pose)
    {
        if (outline.Count == 0)
        {
            return [];
        }

        using var sighting = new Sighting(picture, outline);
        sighting.Look(pose, range: null, wide: false);
        sighting.Share();
        List<EdgePoint> unseen = [.. outline.Edges.Where((_, i) => !sighting.IsSeen(i))];
        GC.KeepAlive(outline);
        return unseen;
    }

    private static IEnumerable<EdgePoint> Clustered(List<EdgePoint> points, double reach)
    {
        (int X, int Y) CellOf(EdgePoint edge) => ((int)Math.Floor(edge.X / reach), (int)Math.Floor(edge.Y / reach));
        ILookup<(int X, int Y), EdgePoint> cells = points.ToLookup(CellOf);
        return points.Where(edge => ClusterPoints <= Enumerable.Range(0, 9)
            .SelectMany(i => cells[(CellOf(edge).X + (i % 3) - 1, CellOf(edge).Y + (i / 3) - 1)])
            .Count(other => double.Hypot(other.X - edge.X, other.Y - edge.Y) <= reach));
    }
}
