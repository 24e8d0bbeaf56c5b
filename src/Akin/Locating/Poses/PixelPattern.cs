using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>A pattern whose taps hold the template's values.</summary>
internal sealed unsafe class PixelPattern : ScanPattern
{
    private const int MostPoints = 768;

    [MethodImpl(Jit.Kernel)]
    public PixelPattern(PoseModel model, GridPose pose)
        : base(pose, model.Width, model.Height)
    {
        double size = Math.ScaleB(1, pose.Level), area = pose.Scale * pose.Scale * pose.Aspect;
        double blur = (ScaleSpace.BlurOf(pose.Level) + (pose.IsSmoothed ? ScaleSpace.SplineBlur * size * size : 0)) / area;
        int room = (int)Math.Min(4 * (Reach.X + 2) * (Reach.Y + 2), MostPoints / model.MaskedShare) + Floats.Group;
        using var memory = new Scratch<float>((2L + model.Exact.Channels) * Lanes.RoundUp(room, Floats.Group)).Clear();
        var points = new PointList(memory.Pointer, memory.Pointer + Lanes.RoundUp(room, Floats.Group), room);
        float* values = points.Y + points.Padded;
        points = model.KeepCovered(Inside(model, PoseModel.InsetFor(blur), points), blur, !pose.IsSmoothed);
        model.Sample(points, Placement.Identity, blur, values);
        Floats.Scale(values, model.Axis[0], points.Padded);
        for (int c = 1; c < model.Axis.Length; c++)
        {
            Floats.Combine(values, model.Axis[c], values + (c * points.Padded), 0, values, points.Padded);
        }

        Mean = (float)Floats.Center(values, points.Count);
        Taps = Choose(points, values);
        Glance = Taps.Length < 64 ? Taps.Length : (Taps.Length + 3) / 4;
    }

    public float Mean { get; }

    /// <summary>Each value is less the <see cref="Mean"/>.</summary>
    public (int X, int Y, float Value)[] Taps { get; }

    /// <summary>How many of the first taps are enough to dismiss most positions. They are a fair sample of all.</summary>
    public int Glance { get; }

    /// <summary>
    /// Fills the list with where the pixels that lie within the template fall on it, or with an even sample if there are too many.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private PointList Inside(PoseModel model, double inset, PointList room)
    {
        double pitchY = 1 / Pose.OnLevel.Scale, pitchX = pitchY / Pose.Aspect;
        (double sin, double cos) = double.SinCosPi(Pose.Angle / 180);
        double halfWidth = Math.Max(0.71, ((model.Width / 2.0) - inset) / pitchX) + 1e-6;
        double halfHeight = Math.Max(0.71, ((model.Height / 2.0) - inset) / pitchY) + 1e-6;
        double share = 0.9 * room.Count / ((2 * halfWidth) + 1) / ((2 * halfHeight) + 1);
        int columns = (int)Reach.X + 1, rows = (int)Reach.Y + 1, count = 0;
        var random = new SeededRandom(1);
        for (int j = -rows; j <= rows; j++)
        {
            for (int i = -columns; i <= columns && count < room.Count; i++)
            {
                double x = i - Phase.X, y = j - Phase.Y, across = (cos * x) - (sin * y), down = (cos * y) + (sin * x);
                if (Math.Abs(across) <= halfWidth && Math.Abs(down) <= halfHeight
                    && (share >= 0.5 && room.Count < MostPoints || count == 0 || random.Below(1 << 20) < share * (1 << 20)))
                {
                    (room.X[count], room.Y[count]) = ((float)(across * pitchX), (float)(down * pitchY));
                    count++;
                }
            }
        }

        return new PointList(room.X, room.Y, Math.Max(1, count));
    }

    /// <summary>Takes taps at even steps through the order of their values, so that a thin line keeps its share of them.</summary>
    [MethodImpl(Jit.Kernel)]
    private (int X, int Y, float Value)[] Choose(PointList points, float* values)
    {
        using var order = new Scratch<long>(points.Count);
        for (int i = 0; i < points.Count; i++)
        {
            // As integers, the bits of negative floats run backward.
            int bits = BitConverter.SingleToInt32Bits(values[i]);
            order[i] = ((long)(bits ^ ((bits >> 31) & int.MaxValue)) << 32) + i;
        }

        order.Span.Sort();
        ((double X, double Y) across, (double X, double Y) down) = Pose.OnLevel.Axes();
        var taps = new (int X, int Y, float Value)[Math.Min(points.Count, MostTaps)];
        for (int start = 0, next = 0; start < 4; start++)
        {
            for (int rank = start; rank < taps.Length; rank += 4)
            {
                int i = (int)order[rank * (points.Count - 1L) / Math.Max(1, taps.Length - 1)];
                double x = (across.X * points.X[i]) + (down.X * points.Y[i]), y = (across.Y * points.X[i]) + (down.Y * points.Y[i]);
                taps[next++] = ((int)Math.Round(x + Phase.X), (int)Math.Round(y + Phase.Y), values[i]);
            }
        }

        return taps;
    }
}
