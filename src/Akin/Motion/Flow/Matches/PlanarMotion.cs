using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// The flow of a road or a wall that comes nearer grows faster than any affine motion, so a long way past the last match that falls
/// short. The motion of a plane in perspective does not.
/// </summary>
internal static unsafe class PlanarMotion
{
    private const int Reach = 7, Taps = ((2 * Reach) + 1) * ((2 * Reach) + 1), LeastPoints = 20, Tolerance = 2;

    /// <summary>
    /// Grows an affine motion into a perspective one, on ever wider lattices of cells, for as long as enough of them follow it.
    /// Null if the surface is too small to tell. Both take pixels to pixels.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static GlobalMotion? Grow(MatchGrid grid, Plane<float> trust, in LocalMotion seed, int steps)
    {
        Span<PointMatch> points = stackalloc PointMatch[Taps];
        (float dx, float dy) = seed.At(0, 0);
        var motion = new GlobalMotion(
            1 + (seed.XX / steps), seed.XY / steps, dx / steps, seed.YX / steps, 1 + (seed.YY / steps), dy / steps);
        GlobalMotion? plane = null;
        foreach (int pixels in (ReadOnlySpan<int>)[8, 12, 16, 24, 32])
        {
            int count = 0;
            for (int i = 0; i < Taps; i++)
            {
                int x = seed.X + (pixels * ((i % ((2 * Reach) + 1)) - Reach)), y = seed.Y + (pixels * ((i / ((2 * Reach) + 1)) - Reach));
                if ((uint)x < grid.PictureWidth && (uint)y < grid.PictureHeight && trust[x >> grid.CellBits, y >> grid.CellBits] > 0)
                {
                    GridMatch match = grid.AtPixel(x, y);
                    points[count] = new PointMatch(x, y, x + ((double)match.Dx / steps), y + ((double)match.Dy / steps));
                    count += motion.SquaredMiss(points[count]) <= Tolerance * Tolerance ? 1 : 0;
                }
            }

            if (count < LeastPoints || MotionFit.LeastSquares(points[..count], MotionModel.Perspective) is not { } wider)
            {
                break;
            }

            plane = motion = wider;
        }

        return plane;
    }
}
