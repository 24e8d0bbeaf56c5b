using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>A pattern whose taps are edge points. Each holds its doubled direction, times its clarity, in two signed bytes.</summary>
internal sealed class ShapePattern : ScanPattern
{
    /// <summary>The length of a clear tap. With rounding, a sum is then at most 112 x 12.8 x 20.8, which fits 16 bits.</summary>
    private const int Unit = 12;

    [MethodImpl(Jit.Kernel)]
    public ShapePattern(ShapeModel model, GridPose pose)
        : base(pose, model.Width, model.Height)
    {
        (EdgePoint Edge, float Clarity)[] points = model.OutlineAt(pose.Rung).ForScan;
        ((double X, double Y) across, (double X, double Y) down) = pose.OnLevel.Axes();
        Taps = new Tap[Math.Min(points.Length, MostTaps)];
        for (int i = 0; i < Taps.Length; i++)
        {
            // Under a stretch only the tangent turns as the picture does.
            (EdgePoint edge, float clarity) = points[i];
            double x = (down.X * edge.NormalX) - (across.X * edge.NormalY), y = (down.Y * edge.NormalX) - (across.Y * edge.NormalY);
            double length = -Unit * clarity / ((x * x) + (y * y));
            Taps[i] = new Tap(
                (int)Math.Round((across.X * edge.X) + (down.X * edge.Y) + Phase.X),
                (int)Math.Round((across.Y * edge.X) + (down.Y * edge.Y) + Phase.Y),
                (sbyte)Math.Round(length * ((x * x) - (y * y))), (sbyte)Math.Round(length * 2 * x * y),
                Unit * DirectionField.Unit * clarity * clarity);
        }

        Glance = Taps.Length < 48 ? Taps.Length : (Taps.Length + 2) / 3;
    }

    public Tap[] Taps { get; }

    /// <summary>How many of the first taps are enough to dismiss most positions.</summary>
    public int Glance { get; }

    /// <summary>A tap, with what it adds to the sum where the scene is the template.</summary>
    public readonly record struct Tap(int X, int Y, sbyte Cos, sbyte Sin, float Worth);
}
