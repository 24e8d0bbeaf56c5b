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
        ShortFloats.Round(values, points.Count);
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
        bool takesAll = share >= 1 || (share >= 0.5 && room.Count < MostPoints);
        int columns = (int)Reach.X + 1, rows = (int)Reach.Y + 1, count = 0;
        var random = new SeededRandom(1);

        // The rows' pixels are counted through, and a sample takes one at random from each of equal runs.
        double run = takesAll ? 1 : 1 / share;
        long before = 0, next = 0;
        for (int j = -rows; j <= rows; j++)
        {
            double y = j - Phase.Y;
            (double From, double To) wide = Within(cos, -sin * y, halfWidth), high = Within(sin, cos * y, halfHeight);
            int first = (int)Math.Ceiling(Math.Clamp(Math.Max(wide.From, high.From) + Phase.X, -columns, columns + 1));
            int last = (int)Math.Floor(Math.Clamp(Math.Min(wide.To, high.To) + Phase.X, -columns - 1, columns));
            while (next - before <= last - first && count < room.Count)
            {
                double x = first + next - before - Phase.X;
                (room.X[count], room.Y[count]) = ((float)(((cos * x) - (sin * y)) * pitchX), (float)(((cos * y) + (sin * x)) * pitchY));
                next = (long)(++count * run);
                next += takesAll ? 0 : random.Below((int)((long)((count + 1) * run) - next));
            }

            before += Math.Max(0, last - first + 1);
        }

        return new PointList(room.X, room.Y, Math.Max(1, count));

        // The x for which slope x + offset is at most a limit from 0.
        static (double From, double To) Within(double slope, double offset, double limit) =>
            slope != 0 ? ((-offset / slope) - (limit / Math.Abs(slope)), (-offset / slope) + (limit / Math.Abs(slope)))
            : Math.Abs(offset) <= limit ? (double.MinValue, double.MaxValue) : (double.MaxValue, double.MinValue);
    }

    /// <summary>Writes the indices of some values in their order, to within 1 in 256 of their range.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Rank(ReadOnlySpan<float> values, Span<int> order)
    {
        (float least, float greatest) = (values[0], values[0]);
        foreach (float value in values)
        {
            (least, greatest) = (float.MinNative(least, value), float.MaxNative(greatest, value));
        }

        float gain = 255 / (greatest - least + 1e-30f);
        Span<int> starts = stackalloc int[257];
        starts.Clear();
        foreach (float value in values)
        {
            starts[(int)((value - least) * gain) + 1]++;
        }

        for (int bin = 1; bin < starts.Length; bin++)
        {
            starts[bin] += starts[bin - 1];
        }

        for (int i = 0; i < values.Length; i++)
        {
            order[starts[(int)((values[i] - least) * gain)]++] = i;
        }
    }

    /// <summary>Takes taps at even steps through the order of their values, so that a thin line keeps its share of them.</summary>
    [MethodImpl(Jit.Kernel)]
    private (int X, int Y, float Value)[] Choose(PointList points, float* values)
    {
        using var order = new Scratch<int>(points.Count);
        Rank(new ReadOnlySpan<float>(values, points.Count), order.Span);
        ((double X, double Y) across, (double X, double Y) down) = Pose.OnLevel.Axes();
        var taps = new (int X, int Y, float Value)[Math.Min(points.Count, MostTaps)];
        for (int start = 0, next = 0; start < 4; start++)
        {
            for (int rank = start; rank < taps.Length; rank += 4)
            {
                int i = order[rank * (points.Count - 1) / Math.Max(1, taps.Length - 1)];
                double x = (across.X * points.X[i]) + (down.X * points.Y[i]), y = (across.Y * points.X[i]) + (down.Y * points.Y[i]);
                taps[next++] = ((int)Math.Round(x + Phase.X), (int)Math.Round(y + Phase.Y), values[i]);
            }
        }

        return taps;
    }
}
