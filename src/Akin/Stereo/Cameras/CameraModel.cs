using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Stereo;

/// <summary>One calibrated camera: the pixel at which it sees each ray. The first pixel's centre is (0, 0).</summary>
public sealed class CameraModel
{
    private readonly double[] k = new double[14];
    private readonly LensModel lens;
    private readonly double skew, widest;
    private readonly Matrix3? tilt;

    /// <summary>A camera as OpenCV describes it.</summary>
    /// <param name="matrix">The camera matrix, row by row: fx, skew, cx, 0, fy, cy, 0, 0, 1.</param>
    /// <param name="distortion">The lens's coefficients: none, 4, 5, 8, 12 or 14 for a pinhole, and 4 for a fisheye.</param>
    /// <param name="lens">The model that they belong to.</param>
    /// <exception cref="ArgumentException">A number is missing or not finite, or the matrix is not a camera's.</exception>
    public CameraModel(ReadOnlySpan<double> matrix, ReadOnlySpan<double> distortion, LensModel lens = LensModel.Pinhole)
    {
        if (matrix is not [> 0, _, _, 0, > 0, _, 0, 0, 1] || !AreFinite(matrix))
        {
            throw new ArgumentException(matrix is [_, 0, 0, _, _, 0, not 0, not 0, 1]
                ? "The camera matrix is transposed, as MATLAB saves it. It must be [fx 0 cx; 0 fy cy; 0 0 1]."
                : "The camera matrix is singular, not finite or of a wrong form. It must be [fx 0 cx; 0 fy cy; 0 0 1], with fx, fy > 0.");
        }

        if ((lens, distortion.Length) is not ((LensModel.Pinhole, 0 or 4 or 5 or 8 or 12 or 14) or (LensModel.Fisheye, 4)))
        {
            throw new ArgumentException(
                $"The distortion has {distortion.Length} coefficients. A pinhole lens has 4, 5, 8, 12 or 14, and a fisheye has 4.");
        }

        if (!AreFinite(distortion))
        {
            throw new ArgumentException("The distortion has a NaN or infinite coefficient.");
        }

        distortion.CopyTo(k);
        (FocalX, skew, CenterX, FocalY, CenterY, this.lens) = (matrix[0], matrix[1], matrix[2], matrix[4], matrix[5], lens);
        tilt = k[12] == 0 && k[13] == 0 ? null : Tilt(k[12], k[13]);
        widest = Widest();
    }

    internal double FocalX { get; }

    internal double FocalY { get; }

    internal double CenterX { get; }

    internal double CenterY { get; }

    /// <summary>Whether straight lines stay straight, and the axes square.</summary>
    internal bool IsIdeal => lens == LensModel.Pinhole && skew == 0 && Array.TrueForAll(k, coefficient => coefficient == 0);

    internal static bool AreFinite(ReadOnlySpan<double> values) => Array.TrueForAll(values.ToArray(), double.IsFinite);

    /// <summary>The pixel of the ray (x, y, 1), or NaN if the ray is wider than the model holds for.</summary>
    [MethodImpl(Jit.Kernel)]
    internal (double X, double Y) Project(double x, double y)
    {
        double r2 = (x * x) + (y * y), scale = r2 <= widest ? Radial(r2) : double.NaN, u = x * scale, v = y * scale;
        if (lens == LensModel.Pinhole)
        {
            u += (2 * k[2] * x * y) + (k[3] * (r2 + (2 * x * x))) + (r2 * (k[8] + (r2 * k[9])));
            v += (2 * k[3] * x * y) + (k[2] * (r2 + (2 * y * y))) + (r2 * (k[10] + (r2 * k[11])));
        }

        if (tilt is { } sensor)
        {
            (u, v, double w) = sensor * (u, v, 1);
            (u, v) = (u / w, v / w);
        }

        return ((FocalX * u) + (skew * v) + CenterX, (FocalY * v) + CenterY);
    }

    /// <summary>The projection onto a sensor that is turned about x and then about y.</summary>
    private static Matrix3 Tilt(double aboutX, double aboutY)
    {
        Matrix3 turn = Matrix3.Rotation([0, -aboutY, 0], "The tilt") * Matrix3.Rotation([-aboutX, 0, 0], "The tilt");
        return new Matrix3((turn.C.Z, 0, -turn.A.Z), (0, turn.C.Z, -turn.B.Z), (0, 0, 1)) * turn;
    }

    /// <summary>The factor by which the lens moves a point outward, from the square of its radius.</summary>
    [MethodImpl(Jit.Inline)]
    private double Radial(double r2)
    {
        if (lens == LensModel.Pinhole)
        {
            return (1 + (r2 * (k[0] + (r2 * (k[1] + (r2 * k[4])))))) / (1 + (r2 * (k[5] + (r2 * (k[6] + (r2 * k[7]))))));
        }

        double r = Math.Sqrt(r2), angle = Math.Atan(r), a2 = angle * angle;
        return r == 0 ? 1 : angle * (1 + (a2 * (k[0] + (a2 * (k[1] + (a2 * (k[2] + (a2 * k[3])))))))) / r;
    }

    /// <summary>
    /// The square of the radius at which the polynomial turns back for good. Beyond it, rays would land in the picture a second time.
    /// A fitted rational model often has a pole and a zero side by side, and passes on unharmed, so only a fall over 5 degrees counts.
    /// </summary>
    private double Widest()
    {
        double reached = 0;
        for (int degrees = 1; degrees < 85; degrees++)
        {
            if (Radius(degrees + 3) < reached && Radius(degrees + 5) < Radius(degrees + 3) && Radius(degrees) < reached)
            {
                return Math.Pow(Math.Tan(double.DegreesToRadians(degrees - 1)), 2);
            }

            reached = Radius(degrees);
        }

        return double.MaxValue;

        double Radius(int degrees)
        {
            double r = Math.Tan(double.DegreesToRadians(degrees));
            return r * Radial(r * r);
        }
    }
}
