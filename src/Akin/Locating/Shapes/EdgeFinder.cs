using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Shapes;

/// <summary>A point of an edge, given from the template's centre, with its unit normal and its rise over one pitch.</summary>
/// <remarks>Softness runs from 0 for a step to 1 for a slope so broad that the place of its crest says little.</remarks>
internal readonly record struct EdgePoint(float X, float Y, float NormalX, float NormalY, float Strength, float Softness = 0);

/// <summary>
/// Chooses a template's edges with no settings: the crests of the slope in the strongest channel that stand clear of both the noise
/// and a share of the main edges.
/// </summary>
/// <param name="Template">The template.</param>
/// <param name="Picture">What has the edges: its colours or its alpha.</param>
/// <param name="Coverage">Its mask from 0 to 255, if it has one.</param>
/// <param name="LeastCoverage">The share of a point's surroundings that the mask must let through.</param>
internal sealed unsafe record EdgeFinder(TemplateModel Template, ScaleSpace Picture, ScaleSpace? Coverage, double LeastCoverage)
{
    private const int Border = 2;
    private const float ShareOfMain = 0.3f;

    /// <summary>Where the template lies in the picture. In a scene, it finds the edges of a window.</summary>
    public Placement At { get; init; } = new(Template.Width / 2.0, Template.Height / 2.0, 1, 0);

    /// <summary>The blur of a level of the pyramid under a B-spline, carried on to the pitches between.</summary>
    public static double BlurAt(double pitch) =>
        ScaleSpace.PixelBlur + (((pitch * pitch) - 1) / 4) + (pitch * pitch * ScaleSpace.SplineBlur);

    /// <summary>The outline of some crests. Each is moved to where a search for it ends, so that the template matches perfectly.</summary>
    public Outline Trace(List<EdgePoint> all, double pitch, int mostPoints)
    {
        List<EdgePoint> points = [];
        var random = new SeededRandom(1);
        for (long i = 0, count = Math.Min(all.Count, mostPoints); i < count; i++)
        {
            // One at random from each of equal runs, because a regular choice could miss one side of a part.
            int first = (int)(i * all.Count / count);
            points.Add(all[first + random.Below((int)((i + 1) * all.Count / count) - first)]);
        }

        var outline = new Outline(this, points, pitch);
        for (int round = 0; round < 3 && points.Count > 0; round++)
        {
            using Outline before = outline;
            using var sighting = new Sighting(Picture, before);
            points = sighting.Follow(At, onlySteady: round == 2);
            outline = new Outline(this, points, pitch);
        }

        return outline;
    }

    /// <summary>The crests on a grid, in reading order, that keep a margin from the template's sides.</summary>
    public List<EdgePoint> Find(double pitch, double margin)
    {
        Box grid = GridAt(pitch);
        using Plane<float> across = new(grid.Width, grid.Height), down = new(grid.Width, grid.Height), sizes = new(grid.Width, grid.Height);
        ReadSlopes(pitch, across, down, sizes);
        float floor = NoiseFloor(sizes);
        List<EdgePoint> crests = [];
        Lanes.Run(new Crests(across, down, sizes, floor, (float)pitch, crests));
        crests.RemoveAll(crest =>
            Math.Min((Template.Width / 2.0) - Math.Abs(crest.X), (Template.Height / 2.0) - Math.Abs(crest.Y)) < margin);

        // Weighted by its square, the mean size is that of the main edges, however many faint ones there are.
        double squares = 1e-300, cubes = 0;
        foreach (EdgePoint crest in CollectionsMarshal.AsSpan(crests))
        {
            double size = crest.Strength;
            (squares, cubes) = (squares + (size * size), cubes + (size * size * size));
        }

        // A large plain area has some crests of noise, which only just pass the floor.
        bool isNoise = floor < HighestFloor && cubes / squares < 1.25 * floor;
        crests.RemoveAll(crest => isNoise || crest.Strength < ShareOfMain * cubes / squares);
        return crests;
    }

    /// <summary>The picture on the grid of a pitch, as a level of a scene's pyramid would show it. Channels are stacked.</summary>
    public Plane<float> Resample(double pitch)
    {
        Box grid = GridAt(pitch);
        var stacked = new Plane<float>(grid.Width, grid.Height * Picture.Channels);
        using var row = new GridRow(grid, pitch, Picture.Channels);
        for (int y = 0; y < grid.Height; y++)
        {
            Picture.Sample(row.Points, row.PoseAt(At, y), BlurAt(pitch) - (pitch * pitch * ScaleSpace.SplineBlur), row[0]);
            for (int c = 0; c < Picture.Channels; c++)
            {
                new Span<float>(row[c], grid.Width).CopyTo(stacked.RowSpan((c * grid.Height) + y));
            }
        }

        return stacked;
    }

    private Placement FromCenter => new(Template.Width / 2.0, Template.Height / 2.0, 1, 0);

    private float HighestFloor => (float)(0.02 * Template.White);

    private Box GridAt(double pitch) =>
        new(0, 0, Math.Max(1, (int)(Template.Width / pitch)) + (2 * Border), Math.Max(1, (int)(Template.Height / pitch)) + (2 * Border));

    /// <summary>The slopes of each cell's strongest channel over one pitch, and their sizes. A hidden cell has a size of 0.</summary>
    private void ReadSlopes(double pitch, Plane<float> across, Plane<float> down, Plane<float> sizes)
    {
        using var row = new GridRow(GridAt(pitch), pitch, (2 * Picture.Channels) + 1);
        float* shares = row[2 * Picture.Channels];
        new Span<float>(shares, row.Points.Padded).Fill(byte.MaxValue);
        for (int y = 0; y < sizes.Height; y++)
        {
            Picture.SampleSlopes(row.Points, row.PoseAt(At, y), BlurAt(pitch) * At.MeanScale * At.MeanScale, row[0]);
            Coverage?.Sample(row.Points, row.PoseAt(FromCenter, y), BlurAt(pitch), shares);
            Lanes.Run(new Strongest(
                row, Picture.Channels, (float)(LeastCoverage * byte.MaxValue), across.Row(y), down.Row(y), sizes.Row(y)));
        }
    }

    /// <summary>
    /// The slopes of noise follow Rayleigh's law, and under 1 in 5,000 exceeds 5.5 times their lower quartile. In a busy template that
    /// quartile is pattern, so the floor stops at 2% of white. It starts above the steps of rounding.
    /// </summary>
    private float NoiseFloor(Plane<float> sizes)
    {
        Span<float> some = stackalloc float[255];
        var random = new SeededRandom(1);
        foreach (ref float size in some)
        {
            size = sizes[Border + random.Below(sizes.Width - (2 * Border)), Border + random.Below(sizes.Height - (2 * Border))];
        }

        some.Sort();
        float rounding =
            Template.Samples.Format.SampleType == SampleType.Float32 ? (1e-5f * Template.Samples.FloatMagnitude) + 1e-15f : 0.8f;
        return Math.Max(rounding, Math.Min(5.5f * some[some.Length / 4], HighestFloor));
    }

    /// <summary>The points of one row of a grid, in pitches, and arrays for what is read at them.</summary>
    private sealed class GridRow : IDisposable
    {
        private readonly Scratch<float> memory;
        private readonly double pitch, middle;

        public GridRow(Box grid, double pitch, int arrays)
        {
            int padded = Lanes.RoundUp(grid.Width, Floats.Group);
            (this.pitch, middle, memory) = (pitch, (grid.Height - 1) / 2.0, new Scratch<float>((2L + arrays) * padded).Clear());
            Points = new PointList(memory.Pointer, memory.Pointer + padded, grid.Width);
            for (int x = 0; x < grid.Width; x++)
            {
                Points.X[x] = x - ((grid.Width - 1) / 2f);
            }
        }

        public PointList Points { get; }

        public float* this[int array] => memory.Pointer + ((2 + array) * Points.Padded);

        public Placement PoseAt(Placement center, int y) =>
            center.Map(0, (y - middle) * pitch) is var at ? center with { X = at.X, Y = at.Y, Scale = center.Scale * pitch } : center;

        public void Dispose() => memory.Dispose();
    }

    private readonly struct Strongest(GridRow row, int channels, float leastShare, float* across, float* down, float* sizes) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int i = 0; i < row.Points.Count; i += L.Count<float>())
            {
                V x = default, y = default, square = default;
                for (int c = 0; c < channels; c++)
                {
                    DirectionField.KeepStronger<L, V>(L.Load(row[2 * c] + i), L.Load(row[(2 * c) + 1] + i), ref x, ref y, ref square);
                }

                L.Store(x, across + i);
                L.Store(y, down + i);
                L.Store(L.And(L.Sqrt<float>(square), L.LessOrEqual<float>(L.Create(leastShare), L.Load(row[2 * channels] + i))), sizes + i);
            }
        }
    }

    /// <summary>
    /// Finds the cells whose slope beats that of their neighbours along the nearer axis (Devernay), and has clearly fallen two cells
    /// on, as that of a ramp has not. The much weaker flank of a thin line is left out: under other colours it is gone.
    /// </summary>
    private readonly struct Crests(
        Plane<float> across, Plane<float> down, Plane<float> sizes, float floor, float pitch, List<EdgePoint> found)
        : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = Border; y < sizes.Height - Border; y++)
            {
                for (int x = Border; x < sizes.Width - Border; x += L.Count<float>())
                {
                    V size = L.Load(sizes.Row(y) + x), isClear = L.Less<float>(L.Create(floor), size);
                    V isSteep = L.Less<float>(L.Abs<float>(L.Load(across.Row(y) + x)), L.Abs<float>(L.Load(down.Row(y) + x)));
                    V isCrest = L.Select<float>(isSteep, IsCrest<L, V>(down.Row(y) + x, down.Stride), IsCrest<L, V>(across.Row(y) + x, 1));
                    V isWanted = L.And(L.And(isClear, isCrest), Floats.Before<L, V>(x, sizes.Width - Border));
                    for (ulong bits = L.MaskBits<float>(isWanted); bits != 0; bits &= bits - 1)
                    {
                        int at = x + (int)ulong.TrailingZeroCount(bits);
                        found.Add(new EdgePoint(
                            (at - ((sizes.Width - 1) / 2f)) * pitch, (y - ((sizes.Height - 1) / 2f)) * pitch,
                            across[at, y] / sizes[at, y], down[at, y] / sizes[at, y], sizes[at, y]));
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V IsCrest<L, V>(float* at, nint step) where L : struct, ILanes<V> where V : unmanaged
        {
            V sign = L.And(L.Load(at), L.Create(-0f)), here = L.Abs<float>(L.Load(at));
            V before = L.Xor(L.Load(at - (2 * step)), sign), after = L.Xor(L.Load(at + (2 * step)), sign);
            V isTop = L.And(
                L.Less<float>(L.Xor(L.Load(at - step), sign), here), L.LessOrEqual<float>(L.Xor(L.Load(at + step), sign), here));
            V isOwn = L.Less<float>(L.Multiply<float>(here, L.Create(-1.4f)), L.Min<float>(before, after));
            return L.And(L.And(isTop, isOwn), L.Less<float>(L.Max<float>(before, after), L.Multiply<float>(here, L.Create(0.9f))));
        }
    }
}
