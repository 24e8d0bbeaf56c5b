using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>Reads 8 x 8 samples around a point of a plane, at any turn and spacing.</summary>
internal static unsafe class PatchSampler
{
    public const int Side = 8, Area = Side * Side;

    /// <summary>From the middle to the first sample.</summary>
    public const float Reach = (Side - 1) / 2f;

    private static readonly float[] Grid = [.. Enumerable.Range(0, 2 * Area).Select(i => (i < Area ? i % Side : i % Area / Side) - Reach)];

    /// <summary>The blur runs from 0, which interpolates, to 1, a cubic B-spline.</summary>
    public static void Read(Plane<byte> plane, Placement pose, float blur, float* samples)
    {
        fixed (float* grid = Grid)
        {
            var points = new PointList(grid, grid + Area, Area);
            Lanes.Run(new PointSampler<byte>([plane], points, pose, new Mitchell(blur), slopes: false, samples));
        }
    }
}
