using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Labeling;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>
/// The energy of semi-global stereo. A pixel costs the Hamming distance of its 5 x 5 census plus a clipped difference of gradients,
/// and a change of disparity costs less where the colour changes too.
/// </summary>
internal sealed unsafe class CensusProblem : SemiGlobalProblem, IDisposable
{
    /// <summary>Between a true match and a chance one, so that a surface carries on past the edge of the other view.</summary>
    public const byte OutsideCost = 13;

    private CensusProblem(
        CensusFeatures left, CensusFeatures right, ColorGuide guide, DisparityRange range, Penalties penalties, FullViews full)
        : base(left.Gradient.Width, left.Gradient.Height, range.Min, range.Count, penalties) =>
            (Left, Right, Guide, Full) = (left, right, guide, full);

    public CensusFeatures Left { get; }

    public CensusFeatures Right { get; }

    /// <summary>The left view's.</summary>
    public ColorGuide Guide { get; }

    /// <summary>The least cost of each pixel: see <see cref="UprightStripes"/>.</summary>
    public required Plane<byte> Floors { get; init; }

    /// <summary>The difference of gradients that noise explains.</summary>
    public required byte Tolerance { get; init; }

    /// <summary>What the finish needs of the views, with every row.</summary>
    public FullViews Full { get; }

    /// <summary>How many rows of the views a row of the problem stands for.</summary>
    public int RowHeight => Full.Guide == Guide ? 1 : 2;

    /// <summary>
    /// The problem of a pair, after it is halved a number of times. The range is the halved pair's. With paired rows, each two rows
    /// get one disparity from bits of both. That halves the work and loses little, as the edges that matter most are upright.
    /// </summary>
    public static CensusProblem Of(
        Picture left, Picture right, PairSurvey survey, DisparityRange range, bool pairedRows, Work work, int halvings = 0)
    {
        Exposure exposure = survey.Exposure;
        float noise = survey.Noise / (1 << halvings);
        Plane<byte>[] colors = ColorGuide.Allocate(left.Width, left.Height, exposure.Channels, noise).Channels;
        (CensusFeatures first, Plane<byte> firstGradient) = Features(left, exposure.Left, colors);
        (CensusFeatures second, Plane<byte> secondGradient) = Features(right, exposure.Right, null);
        colors = Array.ConvertAll(colors, plane => Pyramid<byte>.Reduce(plane, halvings, HalvingFilter.Box, work));
        var full = new FullViews(new ColorGuide(colors, noise), firstGradient, secondGradient);
        ColorGuide guide = pairedRows ? new(Array.ConvertAll(colors, plane => RowPairs.Mean(plane, work)), noise) : full.Guide;
        return new CensusProblem(first, second, guide, range, PenaltiesFor(noise, pairedRows), full)
        {
            Floors = UprightStripes.Floors(guide.Channels[guide.Channels.Length / 2], pairedRows ? 1 : 2, work),
            Tolerance = (byte)Math.Min(80, (32 + (6 * noise)) * (pairedRows ? 1 : 1.4f)),
            RunUp = pairedRows ? 12 : 16,
        };

        (CensusFeatures, Plane<byte>) Features(Picture picture, Stretch stretch, Plane<byte>[]? channels)
        {
            var whole = new Plane<float>(picture.Width, picture.Height, CensusTransform.Radius);
            stretch.Read(picture, exposure.Channels, whole, channels, work);
            using Plane<float> luma = Pyramid<float>.Reduce(whole, halvings, HalvingFilter.Box, work);
            Soften(luma, Math.Clamp((noise - 1) / 1.5f, pairedRows ? 0.2f : 0, 0.7f), work);
            Plane<byte> gradient = CensusFeatures.GradientOf(luma, work);
            return pairedRows
                ? (new(CensusTransform.OfRowPairs(luma, work), RowPairs.Mean(gradient, work)), gradient)
                : (new(CensusTransform.Apply(luma, work), gradient), gradient);
        }
    }

    [MethodImpl(Jit.Kernel)]
    public override void Costs(int x, int y, byte* cells) => Lanes.Run(new CostCells(this, x, y, cells));

    [MethodImpl(Jit.Kernel)]
    public override void Edges(int x, int y, int dx, int dy, byte* cell) =>
        Lanes.Run(new EdgeCell(Guide, x, y, (dy * Guide.Stride) + dx, cell));

    /// <summary>What a match outside costs for a vector of pixels. It must never beat a true match, so it lies above the floor.</summary>
    [MethodImpl(Jit.Inline)]
    public V Outside<L, V>(nint x, int y) where L : struct, ILanes<V> where V : unmanaged =>
        L.Max<byte>(L.Add<byte>(L.Load(Floors.Row(y) + x), L.Create((byte)4)), L.Create(OutsideCost));

    /// <summary>The mask of the pixels on flat bars.</summary>
    [MethodImpl(Jit.Inline)]
    public V Barred<L, V>(nint x, int y) where L : struct, ILanes<V> where V : unmanaged =>
        L.Equal<byte>(L.Load(Floors.Row(y) + x), L.Create(UprightStripes.Barred));

    public void Dispose()
    {
        Left.Dispose();
        Right.Dispose();
        Guide.Dispose();
        Full.Dispose();
        Floors.Dispose();
    }

    /// <summary>
    /// Moves luma toward its blur, because census follows noise wherever the picture is flat. A clean one needs little of that.
    /// </summary>
    private static void Soften(Plane<float> luma, float share, Work work)
    {
        if (share == 0)
        {
            return;
        }

        using Plane<float> blurred = Blur.Binomial.Apply(luma, work);
        work.Rows(luma.Width, luma.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                Floats.Store(
                    new Floats.Plus<Floats.Affine<float>>(share, blurred.Row(y), new(luma.Row(y), 1 - share, 0)), luma.Row(y), luma.Width);
            }
        });
        luma.ExtendEdges();
    }

    /// <summary>Penalties fade as exp(-difference / 12) from their values on a plain surface. Noise calls for more smoothing.</summary>
    private static Penalties PenaltiesFor(float noise, bool pairedRows)
    {
        ReadOnlySpan<byte> fade = [255, 216, 183, 155, 131, 111, 94, 79, 67, 57, 48, 41, 35, 29, 22, 10];
        float scale = 1 + Math.Clamp((noise - 1) / 6, 0, 0.5f);
        Span<byte> step = stackalloc byte[16], jump = stackalloc byte[16];
        for (int edge = 0; edge < 16; edge++)
        {
            step[edge] = (byte)(scale * (4 + ((pairedRows ? 16 : 12) * fade[edge] / 255f)));
            jump[edge] = (byte)(scale * (10 + (56 * fade[edge] / 255f)));
        }

        return new Penalties(Vector128.Create<byte>(step), Vector128.Create<byte>(jump));
    }

    private readonly struct EdgeCell(ColorGuide guide, int x, int y, nint step, byte* cell) : IKernel
    {
        [MethodImpl(Jit.Inline)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            ColorGuide.Row colors = guide.RowAt(y);
            for (int lane = 0; lane < Cell; lane += L.Count<byte>())
            {
                V half = L.AverageBytes(colors.Difference<L, V>(x + lane, step), default);
                L.Store(L.Min<byte>(half, L.Create((byte)15)), cell + lane);
            }
        }
    }

    private readonly struct CostCells(CensusProblem problem, int x, int y, byte* cells) : IKernel
    {
        [MethodImpl(Jit.Inline)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = problem.Width, labels = problem.Labels;
            if (y + 1 < problem.Height)
            {
                problem.Left.Prefetch(x, y + 1, Cell);
                problem.Right.Prefetch(x - problem.FirstShift - problem.Labels, y + 1, problem.Labels + Cell);
            }

            for (nint lane = 0; lane < Cell; lane += L.Count<byte>())
            {
                nint own = x + lane, at = own - problem.FirstShift;
                (nint first, nint end) = OtherView.Touching<L, V>(at, width, labels);
                Compare<L, V>(own, at - first, cells + lane + (first * Cell), end - first);
                if (L.MaskBits<byte>(problem.Barred<L, V>(own, y)) != 0)
                {
                    CompareBars<L, V>(own, at - first, cells + lane + (first * Cell), end - first);
                }

                OtherView.MarkOutside<L, V>(at, width, labels, problem.Outside<L, V>(own, y), cells + lane);
            }
        }

        /// <summary>Compares a vector of the left view with so many of the right, each one pixel further left.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Compare<L, V>(nint own, nint at, byte* cell, nint count) where L : struct, ILanes<V> where V : unmanaged
        {
            CensusPixels<V> left = problem.Left.At(own, y).Load<L, V>(0);
            CensusRow right = problem.Right.At(0, y);
            V floor = L.Load(problem.Floors.Row(y) + own);
            for (nint last = at - count; at > last; at--, cell += Cell)
            {
                L.Store(L.Max<byte>(CensusDistance.Between<L, V>(left, right.Load<L, V>(at)), floor), cell);
            }
        }

        /// <summary>Costs barred pixels only by what their gradients differ beyond noise, so that all periods tie exactly.</summary>
        [MethodImpl(Jit.Kernel)]
        private void CompareBars<L, V>(nint own, nint at, byte* cell, nint count) where L : struct, ILanes<V> where V : unmanaged
        {
            V barred = problem.Barred<L, V>(own, y), gradient = L.Load(problem.Left.Gradient.Row(y) + own);
            V tolerance = L.Create(problem.Tolerance), floor = L.Create(UprightStripes.Barred);
            for (byte* other = problem.Right.Gradient.Row(y) + at, last = other - count; other > last; other--, cell += Cell)
            {
                V excess = L.Min<byte>(L.SubtractSaturate<byte>(L.ByteDistances(gradient, L.Load(other)), tolerance), floor);
                L.Store(L.Select<byte>(barred, L.Add<byte>(floor, excess), L.Load(cell)), cell);
            }
        }
    }
}
