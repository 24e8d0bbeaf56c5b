using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>The template at one scale and angle, as a few taps on the pixels of a level of the scene.</summary>
internal sealed unsafe class ScanPattern
{
    private const int MostTaps = 112, MostPoints = 768;

    [MethodImpl(Jit.Kernel)]
    public ScanPattern(PoseModel model, GridPose pose)
    {
        Pose = pose;
        double size = Math.ScaleB(1, pose.Level), pitch = size / pose.Scale;
        double blur =
            (ScaleSpace.BlurOf(pose.Level) + (pose.IsSmoothed ? ScaleSpace.SplineBlur * size * size : 0)) / (pose.Scale * pose.Scale);
        Reach = new Placement(0, 0, 1 / pitch, pose.Angle).Reach(model.Width, model.Height);

        // A template with an even side has its centre between two pixels.
        Phase = (Math.Round(2 * Reach.X) % 2 == 0 ? 0.5f : 0, Math.Round(2 * Reach.Y) % 2 == 0 ? 0.5f : 0);
        var back = new Placement(0, 0, pitch, -pose.Angle);
        int room = (int)Math.Min(4 * (Reach.X + 2) * (Reach.Y + 2), MostPoints / model.MaskedShare) + Floats.Group;
        using var memory = new Scratch<float>((2L + model.Exact.Channels) * Lanes.RoundUp(room, Floats.Group)).Clear();
        var points = new PointList(memory.Pointer, memory.Pointer + Lanes.RoundUp(room, Floats.Group), room);
        float* values = points.Y + points.Padded;
        points = model.KeepCovered(Inside(model, back, PoseModel.InsetFor(blur), points), blur, !pose.IsSmoothed, back);
        model.Sample(points, back, blur, values);
        Floats.Scale(values, model.Axis[0], points.Padded);
        for (int c = 1; c < model.Axis.Length; c++)
        {
            Floats.Combine(values, model.Axis[c], values + (c * points.Padded), 0, values, points.Padded);
        }

        Mean = (float)Floats.Center(values, points.Count);
        Taps = Choose(points, values);
        Glance = Taps.Length < 64 ? Taps.Length : (Taps.Length + 3) / 4;
    }

    public GridPose Pose { get; }

    /// <summary>Half the sides of the upright box around the template, in pixels of the level.</summary>
    public (double X, double Y) Reach { get; }

    /// <summary>How far the template's centre lies from that of the pixel from which the taps are counted.</summary>
    public (float X, float Y) Phase { get; }

    public float Mean { get; }

    /// <summary>Each value is less the <see cref="Mean"/>.</summary>
    public (int X, int Y, float Value)[] Taps { get; }

    /// <summary>How many of the first taps are enough to dismiss most positions. They are a fair sample of all.</summary>
    public int Glance { get; }

    /// <summary>Fills the list with pixels that lie within the template, or with an even sample of them if there are too many.</summary>
    [MethodImpl(Jit.Kernel)]
    private PointList Inside(PoseModel model, Placement back, double inset, PointList room)
    {
        (double sin, double cos) = back.Turn();
        double least = 0.71 * back.Scale, halfWidth = Math.Max(least, (model.Width / 2.0) - inset) + 1e-6;
        double halfHeight = Math.Max(least, (model.Height / 2.0) - inset) + 1e-6;
        double share = 0.9 * room.Count / ((2 * halfWidth / back.Scale) + 1) / ((2 * halfHeight / back.Scale) + 1);
        int columns = (int)Reach.X + 1, rows = (int)Reach.Y + 1, count = 0;
        var random = new SeededRandom(1);
        for (int j = -rows; j <= rows; j++)
        {
            for (int i = -columns; i <= columns && count < room.Count; i++)
            {
                float x = i - Phase.X, y = j - Phase.Y;
                if (Math.Abs((cos * x) + (sin * y)) <= halfWidth && Math.Abs((cos * y) - (sin * x)) <= halfHeight
                    && (share >= 0.5 && room.Count < MostPoints || count == 0 || random.Below(1 << 20) < share * (1 << 20)))
                {
                    (room.X[count], room.Y[count]) = (x, y);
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
        var taps = new (int X, int Y, float Value)[Math.Min(points.Count, MostTaps)];
        for (int start = 0, next = 0; start < 4; start++)
        {
            for (int rank = start; rank < taps.Length; rank += 4)
            {
                int i = (int)order[rank * (points.Count - 1L) / Math.Max(1, taps.Length - 1)];
                taps[next++] = ((int)(points.X[i] + Phase.X), (int)(points.Y[i] + Phase.Y), values[i]);
            }
        }

        return taps;
    }
}
