using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Takes the motion of the features, which lie on whole pixels of a coarse level, to a small fraction of a pixel. Level by level, one
/// Lucas-Kanade step mends each match from where the motion puts it, and the motion is fitted again.
/// </summary>
internal static unsafe class CameraFit
{
    private const int MostPoints = 96;

    /// <summary>In pixels of the level. One step goes no further with any accuracy.</summary>
    private const double Tolerance = 0.6;

    public static CameraMotion? Refine(CoarseFrame first, CoarseFrame second, FeatureMatches features, Work work)
    {
        if (features.Similarity is not { } motion)
        {
            return null;
        }

        int count = Math.Min(MostPoints, features.Inliers.Length);
        List<PointMatch> mended = [];
        for (int round = first.FeatureLevel; round >= -1 && features.Perspective is null; round--)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            int level = Math.Max(0, round);
            double size = 1 << level, shift = (size - 1) / 2;
            GlobalMotion onLevel = motion.InCoordinates(1 / size, -shift / size, -shift / size);
            mended.Clear();
            for (int i = 0; i < count; i++)
            {
                PointMatch point = features.Inliers[i * features.Inliers.Length / count];
                if (Mend(first[level], second[level], (int)(point.X / size), (int)(point.Y / size), onLevel) is { } match)
                {
                    mended.Add(match);
                }
            }

            // Where depth or blur leave no one motion at this precision, the coarser fit stands.
            if (MotionFit.Find([.. mended], MotionModel.Similarity, Tolerance) is not { } fit || 2 * fit.Inliers.Length < count)
            {
                break;
            }

            motion = fit.Motion.InCoordinates(size, shift, shift);
        }

        return new CameraMotion(motion, first.Width, first.Height);
    }

    /// <summary>The match of the patch around a pixel, whatever its brightness. Null if it has no corner, or lies too far off.</summary>
    [MethodImpl(Jit.Kernel)]
    private static PointMatch? Mend(Plane<byte> first, Plane<byte> second, int x, int y, in GlobalMotion motion)
    {
        const int Side = PatchSampler.Side, Area = PatchSampler.Area;
        (int left, int top) = (x - (Side / 2), y - (Side / 2));
        if (left < 1 || top < 1 || left + Side >= first.Width || top + Side >= first.Height)
        {
            return null;
        }

        (double toX, double toY) = motion.Map(x - 0.5, y - 0.5);
        float* seen = stackalloc float[Area + Floats.Group];
        double angle = double.RadiansToDegrees(Math.Atan2(motion.XY, motion.XX));
        PatchSampler.Read(second, new Placement(toX, toY, double.Hypot(motion.XX, motion.XY), angle), blur: 0, seen);

        // Whole sums, with slopes over two pixels and changes in 16ths of a level: at most 64 x 255 x 5,000.
        int sumX = 0, sumY = 0, sumT = 0, xx = 0, xy = 0, yy = 0, xt = 0, yt = 0;
        for (int i = 0; i < Area; i++)
        {
            byte* at = first.Row(top + (i / Side)) + left + (i % Side);
            int gx = at[1] - at[-1], gy = at[first.Stride] - at[-first.Stride];
            int change = float.ConvertToIntegerNative<int>(16 * (seen[i] - at[0]));
            (sumX, sumY, sumT) = (sumX + gx, sumY + gy, sumT + change);
            (xx, xy, yy, xt, yt) = (xx + (gx * gx), xy + (gx * gy), yy + (gy * gy), xt + (gx * change), yt + (gy * change));
        }

        static double Centered(double products, double one, double other) => products - (one * other / Area);
        double a = Centered(xx, sumX, sumX), b = Centered(xy, sumX, sumY), c = Centered(yy, sumY, sumY), determinant = (a * c) - (b * b);
        double p = Centered(xt, sumX, sumT) / 8, q = Centered(yt, sumY, sumT) / 8;
        double dx = ((c * p) - (b * q)) / determinant, dy = ((a * q) - (b * p)) / determinant;
        return determinant > 0.01 * (a + c) * (a + c) && Math.Abs(dx) + Math.Abs(dy) < 3
            ? new PointMatch(x - 0.5 + dx, y - 0.5 + dy, toX, toY)
            : null;
    }
}
