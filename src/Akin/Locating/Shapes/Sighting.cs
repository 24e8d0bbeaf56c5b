using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>What the points of an outline see of a picture at one pose: the edge that each finds, and what all of them come to.</summary>
internal sealed unsafe class Sighting(ScaleSpace picture, Outline outline) : IDisposable
{
    /// <summary>An edge this many pitches off a point counts for nothing.</summary>
    private const float Tolerance = 1.3f;

    /// <summary>
    /// In dense clutter a sixth of the points find an edge of their direction by chance. Each of the others, which lie on a slope of
    /// another direction, takes this much off, so that the sum is about 0.
    /// </summary>
    private const float ClutterPenalty = 0.2f;

    /// <summary>An edge counts fully from this share of the contrast that the rest of the match has, and from half of it in part.</summary>
    private const float FaintBesideRest = 0.15f;

    /// <summary>The same beside the template's contrast. Below it lie the steps of rounding and compression.</summary>
    private const float FaintBesideTemplate = 0.04f;

    private readonly int padded = outline.Padded;
    private readonly Scratch<float> memory =
        new((FoundEdges.Arrays + 4L + (2 * picture.Channels * ((2 * Outline.WideReach) + 1))) * outline.Padded);
    private double counted;

    /// <summary>The share of the points that have a clear edge of their direction within reach, however far off.</summary>
    public double ShareInSight { get; private set; }

    private FoundEdges Found => new(memory.Pointer, padded);

    private float* Inside => memory.Pointer + (FoundEdges.Arrays * padded);

    private float* Weights => Inside + padded;

    private float* Spare => Weights + padded;

    private float* Probed => Spare + (2 * padded);

    /// <summary>Finds each point's edge: within 2 pitches for a wide look, and otherwise within 1.2.</summary>
    public void Look(Placement pose, PoseRange? range, bool wide)
    {
        Probe(pose, wide ? Outline.WideReach : Outline.WideReach - 1);
        new Span<float>(Inside, padded).Clear();
        new Span<float>(Inside, outline.Count).Fill(1);
        counted = outline.Count;
        if (range?.IsCut(pose) == true)
        {
            LeaveOutCut(pose, range);
        }

        double contrast = Floats.Dot(Found.Agreements, Found.Strengths, padded)
            / (Floats.Dot(Found.Agreements, outline.Strengths, padded) + 1e-30);
        Lanes.Run(new Gating(Found, outline, (float)Math.Max(FaintBesideRest * contrast, FaintBesideTemplate)));
        Floats.Store(new Credit(Found, perTolerance: 0), Weights, padded);
        ShareInSight = Floats.Dot(Weights, Inside, padded) / counted;
    }

    /// <summary>
    /// The share of the outline that is seen, less what clutter would give by chance. An outline may slide along its straight edges and
    /// keep them all, so the share is at most twice that of the direction in which least is seen.
    /// </summary>
    public double Share()
    {
        Floats.Store(new Credit(Found, 1 / (Tolerance * (float)outline.Pitch)), Weights, padded);
        double seen = Floats.Dot(Weights, Inside, padded) / counted, clutter = Floats.Dot(Found.Strays, Inside, padded) / counted;

        // The least eigenvalue of one tensor of normals over the other. A little is added to each, for an outline of one direction.
        double little = 0.03 * outline.Count;
        (double XX, double XY, double YY) a = Normals(Weights, little * seen), b = Normals(Inside, little);
        double square = (b.XX * b.YY) - (b.XY * b.XY), half = ((a.XX * b.YY) + (a.YY * b.XX) - (2 * a.XY * b.XY)) / 2;
        double weakest = (half - Math.Sqrt(Math.Max(0, (half * half) - (square * ((a.XX * a.YY) - (a.XY * a.XY)))))) / square;
        return Math.Clamp(Math.Min(seen - (ClutterPenalty * clutter), 1.5 * weakest), 0, 1);
    }

    /// <summary>Whether a point added much to the last <see cref="Share"/>.</summary>
    public bool IsSeen(int point) => Weights[point] >= 0.3;

    /// <summary>The pose that brings the points nearest to their edges, and how far it moves the template, in pitches.</summary>
    public (Placement Pose, double Moved)? Pull(PoseStep step, Placement pose, bool wide)
    {
        Floats.Multiply(Found.Agreements, Found.Offsets, Spare, padded);
        double usual = Floats.ClippedSum(Spare, (float)outline.Pitch, padded) / Floats.Dot(Found.Agreements, Inside, padded);
        if (!double.IsFinite(usual))
        {
            return null;
        }

        Floats.Store(new Biweights(Found.Offsets, (float)((0.25 * outline.Pitch) + ((wide ? 4 : 3) * usual))), Weights, padded);
        Floats.Multiply(Weights, Found.Agreements, Weights, padded);
        step.Weigh(outline.Slopes, Weights, Found.Offsets, padded, Spare);
        return step.Take(pose, 1, outline.Pitch);
    }

    /// <summary>
    /// For an outline on its own picture: the points with the normals that they have where they stand, and moved onto their edges.
    /// Those that find none are dropped, and if asked those that have not come to rest.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public List<EdgePoint> Follow(Placement center, bool onlySteady)
    {
        const int Reach = Outline.WideReach - 1, Probes = (2 * Reach) + 1;
        Probe(center, Reach);
        List<EdgePoint> moved = new(outline.Count);
        for (int i = 0; i < outline.Count; i++)
        {
            (EdgePoint edge, float offset, float x, float y, float flanks) = (outline.Edges[i], Found.Offsets[i], 0, 0, 0);
            for (int c = 0; c < picture.Channels; c++)
            {
                float* at = Probed + (((2 * c * Probes) + Reach) * padded) + i;
                (float across, float down) = (at[0], at[Probes * padded]);
                if ((across * across) + (down * down) > (x * x) + (y * y))
                {
                    // The mean slope at the outermost probes, as a share of that in the middle.
                    float* first = at - (Reach * padded), last = at + (Reach * padded);
                    (x, y) = (across, down);
                    flanks = ((x * (*first + *last)) + (y * (first[Probes * padded] + last[Probes * padded]))) / (2 * ((x * x) + (y * y)));
                }
            }

            if (Found.Agreements[i] >= (onlySteady ? 1 : 0.5f) && Math.Abs(offset) <= (onlySteady ? 0.05 : 0.9) * outline.Pitch
                && MathF.Sqrt((x * x) + (y * y)) is > 0 and var size)
            {
                moved.Add(new EdgePoint(
                    edge.X + (offset * edge.NormalX), edge.Y + (offset * edge.NormalY), x / size, y / size, Found.Strengths[i],
                    Math.Clamp((flanks - 0.3f) / 0.2f, 0, 1)));
            }
        }

        return moved;
    }

    public void Dispose() => memory.Dispose();

    private void Probe(Placement pose, int reach)
    {
        double blur = EdgeFinder.BlurAt(outline.Pitch) * pose.MeanScale * pose.MeanScale;
        picture.SampleSlopes(outline.ProbesWithin(reach), pose, blur, Probed);
        Lanes.Run(new ProfileKernel(outline, Probed, picture.Channels, reach, Found));
    }

    [MethodImpl(Jit.Kernel)]
    private void LeaveOutCut(Placement pose, PoseRange range)
    {
        var scene = new InsideScene(pose, range.Scene, outline.Pitch * pose.MeanScale);
        PointList points = outline.Points;
        for (int i = 0; i < points.Count; i++)
        {
            if (!scene.Has(points.X[i], points.Y[i]))
            {
                (Inside[i], Found.Agreements[i], Found.Alignments[i], counted) = (0, 0, 0, counted - 1);
            }
        }

        counted = Math.Max(counted, range.LeastInside * outline.Count);
    }

    private (double XX, double XY, double YY) Normals(float* weights, double added)
    {
        float* across = outline.Slopes, down = across + padded;
        Floats.Multiply(weights, across, Spare, padded);
        Floats.Multiply(weights, down, Spare + padded, padded);
        return (
            Floats.Dot(Spare, across, padded) + added, Floats.Dot(Spare, down, padded), Floats.Dot(Spare + padded, down, padded) + added);
    }

    /// <summary>Fades out the edges that are too faint, and turns the size of each stray slope into a weight from 0 to 1.</summary>
    private readonly struct Gating(FoundEdges found, Outline outline, float faint) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int i = 0; i < outline.Padded; i += L.Count<float>())
            {
                V gain = L.Divide<float>(L.Create(2f), L.AddProduct(L.Load(outline.Strengths + i), L.Create(faint), L.Create(1e-20f)));
                V agreement = L.Multiply<float>(L.Load(found.Agreements + i), Ramp<L, V>(L.Load(found.Strengths + i), gain));
                V isSloped = Ramp<L, V>(L.Load(found.Strays + i), gain), softness = L.Load(outline.Softnesses + i);
                V alignment = L.Multiply<float>(L.Multiply<float>(L.Load(found.Alignments + i), softness), isSloped);
                V stray = L.Multiply<float>(L.Subtract<float>(L.Create(1f), L.Max<float>(agreement, alignment)), isSloped);
                L.Store(alignment, found.Alignments + i);
                L.Store(agreement, found.Agreements + i);
                L.Store(stray, found.Strays + i);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Ramp<L, V>(V strength, V gain) where L : struct, ILanes<V> where V : unmanaged =>
            L.Max<float>(L.Min<float>(L.AddProduct(strength, gain, L.Create(-1f)), L.Create(1f)), default);
    }

    /// <summary>
    /// The agreement times 1 - (offset / tolerance)², whose sum is greatest about where the least squares end. A soft point needs no
    /// crest, but only a slope of its direction.
    /// </summary>
    private readonly struct Credit(FoundEdges found, float perTolerance) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged
        {
            V off = L.Multiply<float>(L.Load(found.Offsets + i), L.Create(perTolerance));
            V near = L.Max<float>(L.Subtract<float>(L.Create(1f), L.Multiply<float>(off, off)), default);
            return L.Max<float>(L.Multiply<float>(near, L.Load(found.Agreements + i)), L.Load(found.Alignments + i));
        }
    }
}
