using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Shapes;

/// <summary>
/// Whether a match of a robust loss shows the template's edges. Among all poses, some wrong one lays the template's plain areas over
/// areas of the same shades, and may cost less than a covered part does. But it agrees on only one side of most edges.
/// </summary>
internal sealed class EdgeSides(ShapeModel model, SamplePlanes scene)
{
    /// <summary>A target that is half covered passes.</summary>
    public const double LeastShare = 0.45;

    public bool AreShown(Placement pose) => ShareAt(pose) >= LeastShare;

    /// <summary>Whether they may be shown once the pose is refined.</summary>
    public bool AreNear(Placement pose) => ShareAt(pose) >= 0.6 * LeastShare;

    /// <summary>The share of the edge points inside the scene that have the template's shades on both sides.</summary>
    [MethodImpl(Jit.Kernel)]
    private double ShareAt(Placement pose)
    {
        Outline outline = model.OutlineAt(model.ScoreRung(pose.MeanScale));
        ((double X, double Y) across, (double X, double Y) down) = pose.Axes();
        SamplePlanes template = model.Exact.Samples;
        (int shown, int all, double reach) = (0, 0, 1.25 * outline.Pitch);
        foreach (EdgePoint edge in outline.Edges)
        {
            (bool? before, bool? after) = (Agrees(edge, -reach), Agrees(edge, reach));
            (shown, all) = (shown + (before is true && after is true ? 1 : 0), all + (before is null || after is null ? 0 : 1));
        }

        return all == 0 ? 1 : (double)shown / all;

        // One of three whole pixels along the edge will do, so that scattered outliers hide little.
        bool? Agrees(EdgePoint edge, double side)
        {
            bool? agrees = null;
            for (int along = -1; along <= 1 && agrees is not true; along++)
            {
                int u = (int)Math.Floor(edge.X + (side * edge.NormalX) - (along * edge.NormalY) + (model.Width / 2.0));
                int v = (int)Math.Floor(edge.Y + (side * edge.NormalY) + (along * edge.NormalX) + (model.Height / 2.0));
                double x = u + 0.5 - (model.Width / 2.0), y = v + 0.5 - (model.Height / 2.0);
                int column = (int)Math.Floor(pose.X + (across.X * x) + (down.X * y));
                int row = (int)Math.Floor(pose.Y + (across.Y * x) + (down.Y * y));
                if (model.Exact.Mask[u, v] && (uint)column < (uint)scene.Width && (uint)row < (uint)scene.Height)
                {
                    float apart = 0;
                    for (int c = 0; c < template.Channels; c++)
                    {
                        apart = Math.Max(apart, Math.Abs(template[c, u, v] - scene[c, column, row]));
                    }

                    agrees = apart <= 0.6f * edge.Strength;
                }
            }

            return agrees;
        }
    }
}
