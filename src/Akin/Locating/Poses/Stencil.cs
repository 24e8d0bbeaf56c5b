using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>How much a stencil is blurred, for its pitch.</summary>
internal enum Focus
{
    /// <summary>Like a level of the pyramid under a B-spline. For the way down from the scan.</summary>
    Coarse,

    /// <summary>Pixels under a B-spline, which looks alike at every fraction of a pixel and so pulls toward none.</summary>
    Soft,

    /// <summary>As soft, but a few points that crowd where the slopes are. They place a large template as well as all would.</summary>
    Edges,

    /// <summary>The pixels as they are.</summary>
    Sharp,
}

/// <summary>
/// A template at one resolution: points on a grid, given from its centre, with their values. The scene is read at the same points
/// under the same blur, so one stencil serves every scale and angle.
/// </summary>
internal sealed unsafe class Stencil : IDisposable
{
    public const int EdgePoints = 4096;

    private const int CoarsePoints = 1024, FinePoints = 16384;

    private readonly Scratch<float> coordinates, values;
    private readonly Lazy<Jacobian> jacobian;

    public Stencil(PoseModel model, double pitch, Focus focus)
    {
        (Pitch, Focus, Channels) = (pitch, focus, model.Exact.Channels);
        Blur = pitch * pitch * ((focus == Focus.Coarse ? 0.25 : ScaleSpace.PixelBlur) + (focus == Focus.Sharp ? 0 : ScaleSpace.SplineBlur));
        double inset = PoseModel.InsetFor(Blur);
        int columns = Math.Max(1, (int)Math.Floor((model.Width - (2 * inset)) / pitch) + 1);
        int rows = Math.Max(1, (int)Math.Floor((model.Height - (2 * inset)) / pitch) + 1);
        long cells = (long)columns * rows;
        int count = focus == Focus.Edges ? EdgePoints
            : (int)Math.Min(cells, (focus == Focus.Coarse ? CoarsePoints : FinePoints) / model.MaskedShare);
        (coordinates, Points) = Room(count);
        if (focus == Focus.Edges)
        {
            Points = SlopedPoints.Choose(model, pitch, inset, Points);
            (count, cells) = (Points.Count, (long)(cells * model.MaskedShare));
        }
        else
        {
            Spread(Points, columns, rows, (float)pitch);
        }

        Points = model.KeepCovered(Points, Blur, focus == Focus.Sharp);
        Cells = cells * (double)Points.Count / count;
        (values, Means, Energy) = Read(model);
        Contrast = model.IsFlat ? 1 : Math.Min(1, Energy / Samples / model.Variance);
        jacobian = new Lazy<Jacobian>(() => new Jacobian(model, this));
    }

    /// <summary>The part of a stencil that a pose puts inside the scene. It keeps one point at least.</summary>
    [MethodImpl(Jit.Kernel)]
    public Stencil(PoseModel model, Stencil whole, Placement pose, Box scene)
    {
        (Pitch, Focus, Channels, Blur, Cells, Contrast) =
            (whole.Pitch, whole.Focus, whole.Channels, whole.Blur, whole.Cells, whole.Contrast);
        (coordinates, PointList room) = Room(whole.Points.Count);
        var inside = new InsideScene(pose, scene, (PoseModel.InsetFor(Blur) * pose.MeanScale) - 0.25);
        int kept = 0;
        for (int i = 0; i < whole.Points.Count; i++)
        {
            (room.X[kept], room.Y[kept]) = (whole.Points.X[i], whole.Points.Y[i]);
            kept += inside.Has(whole.Points.X[i], whole.Points.Y[i]) ? 1 : 0;
        }

        Points = new PointList(room.X, room.Y, Math.Max(1, kept));
        (values, Means, Energy) = Read(model);
        jacobian = new Lazy<Jacobian>(() => new Jacobian(model, this));
    }

    /// <summary>The distance between neighbouring points, in the template's pixels.</summary>
    public double Pitch { get; }

    public Focus Focus { get; }

    public double Blur { get; }

    public int Channels { get; }

    public PointList Points { get; }

    /// <summary>How many points of the grid count. A large template keeps only a sample of them.</summary>
    public double Cells { get; }

    public int Samples => Points.Count * Channels;

    /// <summary>The length of an array with a value for each point and channel, padding included.</summary>
    public int Length => Points.Padded * Channels;

    /// <summary>The values less their channel's mean.</summary>
    public float* Values => values.Pointer;

    public double[] Means { get; }

    /// <summary>The sum of the squared <see cref="Values"/>.</summary>
    public double Energy { get; }

    /// <summary>The share of the template's variance that is left at this resolution.</summary>
    public double Contrast { get; }

    public Jacobian Jacobian => jacobian.Value;

    public void Dispose()
    {
        coordinates.Dispose();
        values.Dispose();
        if (jacobian.IsValueCreated)
        {
            jacobian.Value.Dispose();
        }
    }

    private static (Scratch<float> Memory, PointList Points) Room(int count)
    {
        int padded = Lanes.RoundUp(count, Floats.Group);
        Scratch<float> memory = new Scratch<float>(2L * padded).Clear();
        return (memory, new PointList(memory.Pointer, memory.Pointer + padded, count));
    }

    /// <summary>Takes one cell at random from each of equal runs, because a regular choice could miss a regular pattern.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Spread(PointList points, int columns, int rows, float pitch)
    {
        // The ends of the runs have 24 bits after the point.
        var random = new SeededRandom(1);
        long run = (((long)columns * rows) << 24) / points.Count, end = 0, rowStart = 0;
        float left = (columns - 1) / 2f, row = -(rows - 1) / 2f;
        for (int i = 0; i < points.Count; i++)
        {
            long first = end >> 24, cell = first + random.Below((int)(((end += run) >> 24) - first));
            for (; cell - rowStart >= columns; rowStart += columns)
            {
                row++;
            }

            (points.X[i], points.Y[i]) = (((int)(cell - rowStart) - left) * pitch, row * pitch);
        }
    }

    private (Scratch<float> Values, double[] Means, double Energy) Read(PoseModel model)
    {
        var read = new Scratch<float>(Length);
        model.Sample(Points, Placement.Identity, Blur, read.Pointer);
        double[] means = new double[Channels];
        for (int c = 0; c < Channels; c++)
        {
            means[c] = Floats.Center(read.Pointer + (c * Points.Padded), Points.Count);
        }

        return (read, means, model.IsFlat ? 0 : Floats.Dot(read.Pointer, read.Pointer, Length));
    }
}
