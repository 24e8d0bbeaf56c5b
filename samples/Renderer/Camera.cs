using System.Numerics;

namespace Akin.Samples;

/// <summary>
/// A pinhole camera that looks a little downward. Moving it along x gives a rectified pair. A unit of the scene is 10 cm.
/// </summary>
internal sealed record Camera(Vector3 Position)
{
    public const int Width = 600, Height = 400;
    public const float Focal = 700, Baseline = 0.3f;
    private static readonly Vector3 Forward = Vector3.Normalize(new(0, -0.25f, 1)), Down = Vector3.Cross(Vector3.UnitX, Forward);

    /// <summary>The pair's calibration as Middlebury writes it, in pixels and millimetres.</summary>
    public static string Calibration
    {
        get
        {
            string matrix = $"[{Focal} 0 {(Width - 1) / 2.0}; 0 {Focal} {(Height - 1) / 2.0}; 0 0 1]";
            return $"cam0={matrix}\ncam1={matrix}\ndoffs=0\nbaseline={100 * Baseline:0}\nwidth={Width}\nheight={Height}\nndisp=48\n";
        }
    }

    public static Camera At(float x) => new(new Vector3(x, 2.7f, -6.4f));

    public static Vector3 Ray(float x, float y) =>
        Vector3.Normalize((Focal * Forward) + ((x - (Width / 2f)) * Vector3.UnitX) + ((y - (Height / 2f)) * Down));

    public Vector2 Project(Vector3 point)
    {
        Vector3 ray = point - Position;
        return (Focal / Vector3.Dot(ray, Forward) * new Vector2(ray.X, Vector3.Dot(ray, Down))) + (new Vector2(Width, Height) / 2);
    }
}
