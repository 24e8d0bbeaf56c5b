using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>A template's edge points at one resolution, as arrays for the lanes. Their padding is zero.</summary>
internal sealed unsafe class Outline : IDisposable
{
    /// <summary>The scene is probed at up to this many places to either side of a point, along its normal.</summary>
    public const int WideReach = 3;

    /// <summary>The distance between probes, in pitches.</summary>
    public const float Spacing = 0.8f;

    private const int Probes = (2 * WideReach) + 1;

    private readonly EdgeFinder finder;
    private readonly Scratch<float> memory;

    [MethodImpl(Jit.Kernel)]
    public Outline(EdgeFinder finder, List<EdgePoint> points, double pitch)
    {
        (this.finder, Edges, Pitch, Padded) = (finder, points, pitch, Lanes.RoundUp(points.Count, Floats.Group));
        memory = new Scratch<float>(((2L * Probes) + PoseStep.Count + 3) * Padded).Clear();
        PointList middle = Points;
        for (int i = 0; i < points.Count; i++)
        {
            (middle.X[i], middle.Y[i], Slopes[i], Slopes[Padded + i], Strengths[i], Softnesses[i]) = points[i];
        }

        for (int k = -WideReach; k <= WideReach; k++)
        {
            Floats.Combine(middle.X, (float)(k * Spacing * pitch), Slopes, 0, middle.X + (k * Padded), Padded);
            Floats.Combine(middle.Y, (float)(k * Spacing * pitch), Slopes + Padded, 0, middle.Y + (k * Padded), Padded);
        }

        double radius = double.Hypot(finder.Template.Width, finder.Template.Height) / 2;
        PoseStep.CompleteSlopes(middle, radius, Slopes, Padded, Softnesses + Padded);
        Strength = (float)Math.Sqrt(Floats.Dot(Strengths, Strengths, Padded) / Math.Max(1, Count));
    }

    public List<EdgePoint> Edges { get; }

    public double Pitch { get; }

    public int Count => Edges.Count;

    public int Padded { get; }

    public PointList Points => new(ProbesWithin(0).X, ProbesWithin(0).Y, Count);

    /// <summary>How far each parameter of a <see cref="PoseStep"/> moves each point along its normal. The normals come first.</summary>
    public float* Slopes => memory.Pointer + (2 * Probes * Padded);

    public float* Strengths => Slopes + (PoseStep.Count * Padded);

    public float* Softnesses => Strengths + Padded;

    /// <summary>The root mean square of the <see cref="Strengths"/>.</summary>
    public float Strength { get; }

    /// <summary>
    /// The points in a fixed random order, so that any first few are a fair sample, each with what a scan of the template itself finds
    /// there. That is less than 1 where other edges crowd in.
    /// </summary>
    public (EdgePoint Edge, float Clarity)[] ForScan => field ??= RateForScan();

    /// <summary>All points moved along their normals by -reach probes, then all by one more, and so on.</summary>
    public PointList ProbesWithin(int reach) => new(
        memory.Pointer + ((WideReach - reach) * Padded), memory.Pointer + ((Probes + WideReach - reach) * Padded),
        ((2 * reach) + 1) * Padded);

    /// <summary>The product of the <see cref="Slopes"/> of two parameters.</summary>
    public double ProductOf(int i, int j) => Floats.Dot(Slopes + (i * Padded), Slopes + (j * Padded), Padded);

    public void Dispose() => memory.Dispose();

    private (EdgePoint Edge, float Clarity)[] RateForScan()
    {
        using Plane<float> stacked = finder.Resample(Pitch);
        using var picture = ScaleSpace.Of(stacked, finder.Picture.Channels);
        using Plane<ushort> field = DirectionField.Of(picture, 0, 0.02f * Strength, Work.OneThread);
        var rated = new (EdgePoint Edge, float Clarity)[Count];
        var random = new SeededRandom(1);
        for (int i = 0; i < Count; i++)
        {
            EdgePoint edge = Edges[i];
            int x = Math.Clamp((int)((edge.X / Pitch) + (field.Width / 2.0)), 0, field.Width - 1);
            int y = Math.Clamp((int)((edge.Y / Pitch) + (field.Height / 2.0)), 0, field.Height - 1), other = random.Below(i + 1);
            rated[i] = rated[other];
            rated[other] = (edge, Math.Clamp(DirectionField.Agreement(field[x, y], edge.NormalX, edge.NormalY), 0.1f, 1));
        }

        return rated;
    }
}
