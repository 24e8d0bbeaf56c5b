using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>A real camera, and the ideal one at the same place that shows its rectified picture.</summary>
/// <param name="Camera">The real camera.</param>
/// <param name="Turn">From the real camera's axes to the ideal one's.</param>
/// <param name="Ideal">A camera without distortion.</param>
internal sealed unsafe record RectifiedView(CameraModel Camera, Matrix3 Turn, CameraModel Ideal)
{
    /// <summary>Whether the real picture is the rectified one already.</summary>
    public bool ChangesNothing => Camera.IsIdeal && Turn.DistanceTo(Matrix3.Identity) < 1e-7
        && Math.Abs(Camera.FocalX - Ideal.FocalX) + Math.Abs(Camera.FocalY - Ideal.FocalY)
        + Math.Abs(Camera.CenterX - Ideal.CenterX) + Math.Abs(Camera.CenterY - Ideal.CenterY) < 1e-4;

    /// <summary>
    /// Bouguet's rectification, for cameras whose points are related by right = rotation left + shift. Each camera turns half way to
    /// the other, so neither picture suffers more, and then both turn until the baseline is their x axis.
    /// </summary>
    public static (RectifiedView Left, RectifiedView Right) OfPair(
        CameraModel left, CameraModel right, Matrix3 rotation, (double X, double Y, double Z) shift)
    {
        if (rotation.C.Z < 0.5 || rotation.A.X < 0.5)
        {
            throw new ArgumentException("The rotation turns one camera over 60 degrees from the other, which is too far to rectify.");
        }

        Matrix3 half = rotation.Half();
        (double X, double Y, double Z) baseline = half.Transposed * shift;
        RequireSideBySide(baseline);
        var level = Matrix3.Between(baseline, (-1, 0, 0));
        (Matrix3 first, Matrix3 second) = (level * half, level * half.Transposed);
        if (left.IsIdeal && right.IsIdeal && (left.FocalX, left.FocalY, left.CenterY) == (right.FocalX, right.FocalY, right.CenterY)
            && first.DistanceTo(Matrix3.Identity) + second.DistanceTo(Matrix3.Identity) < 1e-7)
        {
            return (new(left, first, left), new(right, second, right));
        }

        // The middle keeps its detail and, on average, its place. With one principal point for both, disparity is 0 at infinity.
        double focal = (left.FocalX + left.FocalY + right.FocalX + right.FocalY) / 4;
        double x = (left.CenterX + right.CenterX - (focal * ((first.A.Z / first.C.Z) + (second.A.Z / second.C.Z)))) / 2;
        double y = (left.CenterY + right.CenterY - (focal * ((first.B.Z / first.C.Z) + (second.B.Z / second.C.Z)))) / 2;
        var ideal = new CameraModel([focal, 0, x, 0, focal, y, 0, 0, 1], []);
        return (new(left, first, ideal), new(right, second, ideal));
    }

    /// <summary>Refuses a shift, from the left camera's points to the right one's, that does not mainly point to the left.</summary>
    public static void RequireSideBySide((double X, double Y, double Z) shift)
    {
        string? fault = shift == (0, 0, 0) ? "The baseline is 0: the cameras are at one place. Calibrate them as a pair."
            : Math.Abs(shift.X) < Math.Max(Math.Abs(shift.Y), Math.Abs(shift.Z))
                ? "One camera is above or behind the other. Stereo needs them side by side: turn the pictures, and calibrate again."
            : shift.X > 0 ? "The second camera is left of the first: the translation's x must be negative. Calibrate with the left first."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    public ShiftMap Map(int width, int height, Work work)
    {
        var map = new ShiftMap(new(width, height), new(width, height));
        work.Bands(height, 16, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                MapRow(y, width, height, map.Dx.Row(y), map.Dy.Row(y));
            }
        });
        return map;
    }

    [MethodImpl(Jit.Kernel)]
    private void MapRow(int y, int width, int height, float* dx, float* dy)
    {
        Matrix3 back = Turn.Transposed;
        (double X, double Y, double Z) first = back * (-Ideal.CenterX / Ideal.FocalX, (y - Ideal.CenterY) / Ideal.FocalY, 1);
        (double X, double Y, double Z) step = back * (1 / Ideal.FocalX, 0, 0);
        for (int x = 0; x < width; x++)
        {
            double nearness = 1 / (first.Z + (x * step.Z));
            (double u, double v) = Camera.Project((first.X + (x * step.X)) * nearness, (first.Y + (x * step.Y)) * nearness);

            // In 256ths of a pixel, so that the last bits of another system's sines all but never show.
            (dx[x], dy[x]) = nearness > 0 && u >= -0.5 && v >= -0.5 && u <= width - 0.5 && v <= height - 0.5
                ? ((float)(Math.Round((u - x) * 256) / 256), (float)(Math.Round((v - y) * 256) / 256))
                : (Remap.Nowhere, 0);
        }
    }
}

/// <summary>For each pixel of a rectified picture, the way to its place in the real one.</summary>
internal readonly unsafe record struct ShiftMap(Plane<float> Dx, Plane<float> Dy) : IShiftSource
{
    public ShiftRow Row<L, V>(int y, int width, float* spareX, float* spareY) where L : struct, ILanes<V> where V : unmanaged =>
        new(0, y, width, Dx.Row(y), Dy.Row(y));
}
