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

    private CensusProblem(CensusFeatures left, CensusFeatures right, ColorGuide guide, DisparityRange range, float noise)
        : base(left.Gradient.Width, left.Gradient.Height, range.Min, range.Count, PenaltiesFor(noise)) =>
            (Left, Right, Guide) = (left, right, guide);

    public CensusFeatures Left { get; }

    public CensusFeatures Right { get; }

    /// <summary>The left view's.</summary>
    public ColorGuide Guide { get; }

    /// <summary>The problem of a pair, after it is halved a number of times. The range is the halved pair's.</summary>
    public static CensusProblem Of(Picture left, Picture right, PairSurvey survey, DisparityRange range, Work work, int halvings = 0)
    {
        Exposure exposure = survey.Exposure;
        float noise = survey.Noise / (1 << halvings);
        Plane<byte>[] colors = ColorGuide.Allocate(left.Width, left.Height, exposure.Channels, noise).Channels;
        CensusFeatures first = Features(left, exposure.Left, colors), second = Features(right, exposure.Right, null);
        var guide =
            new ColorGuide(Array.ConvertAll(colors, plane => Pyramid<byte>.Reduce(plane, halvings, HalvingFilter.Box, work)), noise);
        return new CensusProblem(first, second, guide, range, noise);

        CensusFeatures Features(Picture picture, Stretch stretch, Plane<byte>[]? channels)
        {
            var whole = new Plane<float>(picture.Width, picture.Height, CensusTransform.Radius);
            stretch.Read(picture, exposure.Channels, whole, channels, work);
            using Plane<float> luma = Pyramid<float>.Reduce(whole, halvings, HalvingFilter.Box, work);
            Soften(luma, noise, work);
            return CensusFeatures.Of(luma, work);
        }
    }

    [MethodImpl(Jit.Kernel)]
    public override void Costs(int x, int y, byte* cells) => Lanes.Run(new CostCells(this, x, y, cells));

    [MethodImpl(Jit.Kernel)]
    public override void Edges(int x, int y, int dx, int dy, byte* cell) =>
        Lanes.Run(new EdgeCell(Guide, x, y, (dy * Guide.Stride) + dx, cell));

    public void Dispose()
    {
        Left.Dispose();
        Right.Dispose();
        Guide.Dispose();
    }

    /// <summary>
    /// Moves luma toward its blur, because census follows noise wherever the picture is flat. A clean one would only lose detail.
    /// </summary>
    internal static void Soften(Plane<float> luma, float noise, Work work)
    {
        float share = Math.Clamp((noise - 1) / 1.5f, 0, 0.7f);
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
    private static Penalties PenaltiesFor(float noise)
    {
        ReadOnlySpan<byte> fade = [255, 216, 183, 155, 131, 111, 94, 79, 67, 57, 48, 41, 35, 29, 22, 10];
        float scale = 1 + Math.Clamp((noise - 1) / 6, 0, 0.5f);
        Span<byte> step = stackalloc byte[16], jump = stackalloc byte[16];
        for (int edge = 0; edge < 16; edge++)
        {
            step[edge] = (byte)(scale * (4 + (12 * fade[edge] / 255f)));
            jump[edge] = (byte)(scale * (10 + (48 * fade[edge] / 255f)));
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
                OtherView.MarkOutside<L, V>(at, width, labels, OutsideCost, cells + lane);
            }
        }

        /// <summary>Compares a vector of the left view with so many of the right, each one pixel further left.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Compare<L, V>(nint own, nint at, byte* cell, nint count) where L : struct, ILanes<V> where V : unmanaged
        {
            CensusPixels<V> left = problem.Left.At(own, y).Load<L, V>(0);
            CensusRow right = problem.Right.At(0, y);
            for (nint last = at - count; at > last; at--, cell += Cell)
            {
                L.Store(CensusDistance.Between<L, V>(left, right.Load<L, V>(at)), cell);
            }
        }
    }
}
