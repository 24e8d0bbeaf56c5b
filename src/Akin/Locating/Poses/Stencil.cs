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

    /// <summary>The pixels as they are.</summary>
    Sharp,
}

/// <summary>
/// A template at one resolution: points on a grid, given from its centre, with their values. The scene is read at the same points
/// under the same blur, so one stencil serves every scale and angle.
/// </summary>
internal sealed unsafe class Stencil : IDisposable
{
    private readonly Scratch<float> coordinates, values;
    private readonly Lazy<Jacobian> jacobian;

    public Stencil(PoseModel model, double pitch, Focus focus)
    {
        (Pitch, Channels) = (pitch, model.Exact.Channels);
        Blur = pitch * pitch * ((focus == Focus.Coarse ? 0.25 : ScaleSpace.PixelBlur) + (focus == Focus.Sharp ? 0 : ScaleSpace.SplineBlur));
        double inset = PoseModel.InsetFor(Blur);
        int columns = Math.Max(1, (int)Math.Floor((model.Width - (2 * inset)) / pitch) + 1);
        int rows = Math.Max(1, (int)Math.Floor((model.Height - (2 * inset)) / pitch) + 1);
        long cells = (long)columns * rows;
        int most = focus switch { Focus.Coarse => 2048, Focus.Soft => 16384, _ => 32768 };
        int count = (int)Math.Min(cells, most / model.MaskedShare);
        int padded = Lanes.RoundUp(count, Floats.Group);
        coordinates = new Scratch<float>(2L * padded).Clear();
        Points = new PointList(coordinates.Pointer, coordinates.Pointer + padded, count);
        Spread(Points, columns, rows, (float)pitch);
        Points = model.KeepCovered(Points, Blur, focus == Focus.Sharp);
        Cells = cells * (double)Points.Count / count;

        values = new Scratch<float>(Length);
        model.Sample(Points, Placement.Identity, Blur, Values);
        Means = new double[Channels];
        for (int c = 0; c < Channels; c++)
        {
            Means[c] = Floats.Center(Values + (c * Points.Padded), Points.Count);
        }

        Energy = model.IsFlat ? 0 : Floats.Dot(Values, Values, Length);
        Contrast = model.IsFlat ? 1 : Math.Min(1, Energy / Samples / model.Variance);
        jacobian = new Lazy<Jacobian>(() => new Jacobian(model, this));
    }

    /// <summary>The distance between neighbouring points, in the template's pixels.</summary>
    public double Pitch { get; }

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

    /// <summary>Takes one cell at random from each of equal runs, because a regular choice could miss a regular pattern.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Spread(PointList points, int columns, int rows, float pitch)
    {
        var random = new SeededRandom(1);
        double run = (double)columns * rows / points.Count;
        for (int i = 0; i < points.Count; i++)
        {
            int first = (int)(i * run), cell = run == 1 ? i : first + random.Below(Math.Max(1, (int)((i + 1) * run) - first));
            (int row, int column) = Math.DivRem(cell, columns);
            points.X[i] = (column - ((columns - 1) / 2f)) * pitch;
            points.Y[i] = (row - ((rows - 1) / 2f)) * pitch;
        }
    }
}
