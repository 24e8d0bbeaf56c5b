using Akin.Compute;
using Akin.Fields;

namespace Akin.Motion;

/// <summary>The confident matches between the features of two frames, and the shift, turn and zoom that most of them share.</summary>
/// <param name="Matches">The strongest corners come first.</param>
/// <param name="Unmatched">The other features of the first frame, in the same order.</param>
/// <param name="Similarity">Null unless enough matches follow it, and in enough of the picture.</param>
/// <param name="Inliers">The matches that follow the best similarity.</param>
/// <param name="Tolerance">The pixels by which a right match may be off.</param>
internal sealed record FeatureMatches(
    PointMatch[] Matches, (double X, double Y)[] Unmatched, GlobalMotion? Similarity, PointMatch[] Inliers, double Tolerance)
{
    // Between unrelated pictures, up to 4 matches agree by chance.
    private const int LeastInliers = 8, Plenty = 48;

    /// <summary>Matches in less of the picture than this follow a thing in it, such as a logo, and not the camera.</summary>
    private const double LeastCover = 0.15;

    /// <summary>Where it explains far more matches than a similarity does. The inliers are then its own.</summary>
    public GlobalMotion? Perspective { get; private init; }

    /// <summary>Whether some thing that moves is seen in both frames. One that stands still may be a logo.</summary>
    public bool ShowsMovingThing =>
        Inliers.Count(match => GlobalMotion.Identity.SquaredMiss(match) > Tolerance * Tolerance) >= LeastInliers - 2;

    public static FeatureMatches Between(CoarseFrame first, CoarseFrame second, Work work)
    {
        FeatureMatches best = AtZoom(first, second, 0, work);
        for (int zoom = 1; zoom >= -1 && best.Inliers.Length < Plenty; zoom -= 2)
        {
            FeatureMatches other = AtZoom(first, second, zoom, work);
            best = other.Inliers.Length > Math.Max(best.Inliers.Length, LeastInliers - 1) ? other : best;
        }

        return best;
    }

    /// <summary>The area of a box that, evenly filled, would spread as the first points of the matches do.</summary>
    private static double Cover(PointMatch[] matches)
    {
        double x = 0, y = 0, xx = 0, xy = 0, yy = 0, n = matches.Length;
        foreach (PointMatch at in matches)
        {
            (x, y, xx, xy, yy) = (x + at.X, y + at.Y, xx + (at.X * at.X), xy + (at.X * at.Y), yy + (at.Y * at.Y));
        }

        (xx, xy, yy) = (xx - (x * x / n), xy - (x * y / n), yy - (y * y / n));
        return 12 * Math.Sqrt(Math.Max(0, (xx * yy) - (xy * xy))) / n;
    }

    private static FeatureMatches AtZoom(CoarseFrame first, CoarseFrame second, int zoom, Work work)
    {
        int[] partners = KeypointMatcher.Match(first.Keypoints, second.Keypoints, zoom, work);
        List<PointMatch> matches = [];
        List<(double, double)> unmatched = [];
        for (int i = 0; i < partners.Length; i++)
        {
            (double x, double y) = first.Keypoints[i];
            if (partners[i] < 0)
            {
                unmatched.Add((x, y));
                continue;
            }

            (double toX, double toY) = second.Keypoints[partners[i]];
            matches.Add(new PointMatch(x, y, toX, toY));
        }

        double tolerance = 2.5 * (1 << first.FeatureLevel);
        PointMatch[] all = [.. matches];
        (GlobalMotion motion, PointMatch[] inliers) = MotionFit.Find(all, MotionModel.Similarity, tolerance) ?? (default, []);

        GlobalMotion? perspective = null;
        if (inliers.Length >= LeastInliers && inliers.Length < 0.7 * all.Length
            && MotionFit.Find(all, MotionModel.Perspective, 0.6 * tolerance) is { } plane
            && plane.Inliers.Length > (1.25 * inliers.Length) + 4)
        {
            // A similarity then fits only some strip of the picture, and the mean over all of it says more.
            (perspective, inliers) = plane;
            motion = MotionFit.LeastSquares(inliers, MotionModel.Similarity) ?? motion;
        }

        // After a zoom in, only a part of the first frame is left to match.
        double growth = (motion.XX * motion.XX) + (motion.XY * motion.XY);
        bool isShared = inliers.Length >= LeastInliers && growth is > 1 / 16.0 and < 16
            && Cover(inliers) * Math.Max(1, growth) >= LeastCover * first.Width * first.Height;
        return new FeatureMatches(all, [.. unmatched], isShared ? motion : null, inliers, tolerance)
        {
            Perspective = isShared ? perspective : null,
        };
    }
}
