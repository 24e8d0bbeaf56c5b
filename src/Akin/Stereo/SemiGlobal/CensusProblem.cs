using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>
/// The energy of semi-global stereo. A pixel costs the Hamming distance of its 5 x 5 census plus a clipped difference of gradients,
/// and a change of disparity costs less where the colour changes too.
/// </summary>
internal sealed unsafe class CensusProblem : SemiGlobalProblem, IDisposable
{
    public const byte GradientCap = 8;

    /// <summary>Between a true match and a chance one, so that a surface carries on past the edge of the other view.</summary>
    public const byte OutsideCost = 13;

    private CensusProblem(ViewFeatures left, ViewFeatures right, ColorGuide guide, DisparityRange range, float noise)
        : base(left.Gradient.Width, left.Gradient.Height, range.Min, range.Count, PenaltiesFor(noise)) =>
            (Left, Right, Guide) = (left, right, guide);

    public ViewFeatures Left { get; }

    public ViewFeatures Right { get; }

    /// <summary>The left view's.</summary>
    public ColorGuide Guide { get; }

    /// <summary>The problem of a pair, after it is halved a number of times. The range is the halved pair's.</summary>
    public static CensusProblem Of(Picture left, Picture right, PairSurvey survey, DisparityRange range, Work work, int halvings = 0)
    {
        Exposure exposure = survey.Exposure;
        float noise = survey.Noise / (1 << halvings);
        Plane<byte>[] colors = ColorGuide.Allocate(left.Width, left.Height, exposure.Channels, noise).Channels;
        ViewFeatures first = Features(Levels.Luma(left, exposure.Left, exposure.Channels, colors, work));
        ViewFeatures second = Features(Levels.Luma(right, exposure.Right, exposure.Channels, null, work));
        var guide = new ColorGuide(Array.ConvertAll(colors, plane => Reduce(plane, halvings, work)), noise);
        return new CensusProblem(first, second, guide, range, noise);

        ViewFeatures Features(Plane<float> luma)
        {
            using Plane<float> reduced = Reduce(luma, halvings, work);
            return ViewFeatures.Of(reduced, noise, work);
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

    /// <summary>Takes over the plane.</summary>
    private static Plane<T> Reduce<T>(Plane<T> plane, int halvings, Work work)
        where T : unmanaged, INumber<T>
    {
        for (int i = 0; i < halvings; i++)
        {
            using Plane<T> whole = plane;
            plane = Halving.Halve(whole, HalvingFilter.Box, work, whole.Border);
        }

        return plane;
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
            // All the features' planes have one stride, so one offset serves them all.
            nint row = y * problem.Left.Gradient.Stride, width = problem.Width, labels = problem.Labels;
            if (y + 1 < problem.Height)
            {
                problem.Left.Prefetch(x, y + 1, Cell);
                problem.Right.Prefetch(x - problem.FirstShift - problem.Labels, y + 1, problem.Labels + Cell);
            }

            for (nint lane = 0; lane < Cell; lane += L.Count<byte>())
            {
                nint own = x + lane, at = own - problem.FirstShift;
                (nint first, nint end) = OtherView.Touching<L, V>(at, width, labels);
                Compare<L, V>(row + own, row + at - first, cells + lane + (first * Cell), end - first);
                OtherView.MarkOutside<L, V>(at, width, labels, OutsideCost, cells + lane);
            }
        }

        /// <summary>Compares a vector of the left view with so many of the right, each one pixel further left.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Compare<L, V>(nint own, nint at, byte* cell, nint count) where L : struct, ILanes<V> where V : unmanaged
        {
            ViewFeatures left = problem.Left, right = problem.Right;
            byte* inner = right.Census[0].Origin, even = right.Census[1].Origin, odd = right.Census[2].Origin;
            byte* slopes = right.Gradient.Origin;
            V a = L.Load(left.Census[0].Origin + own), b = L.Load(left.Census[1].Origin + own), c = L.Load(left.Census[2].Origin + own);
            V slope = L.Load(left.Gradient.Origin + own), cap = L.Create(GradientCap);
            V once = L.RepeatBlock(Vector128.Create((byte)0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4)), twice = L.Add<byte>(once, once);
            for (nint last = at - count; at > last; at--, cell += Cell)
            {
                // A full adder turns three bytes of differences into two to count: the ones and the twos.
                V p = L.Xor(a, L.Load(inner + at)), r = L.Xor(c, L.Load(odd + at)), mixed = L.Xor(L.Xor(p, b), L.Load(even + at));
                V bits = L.Add<byte>(CountBits<L, V>(L.Xor(mixed, r), once), CountBits<L, V>(L.Select<byte>(mixed, r, p), twice));

                // Gradients end 9 short of a byte's range, so a difference that wraps around is still above the cap.
                L.Store(L.Add<byte>(bits, L.Min<byte>(L.Abs<sbyte>(L.Subtract<byte>(slope, L.Load(slopes + at))), cap)), cell);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V CountBits<L, V>(V bits, V table) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<byte>(L.LookUpNibbles(table, bits), L.LookUpNibbles(table, L.ShiftRight<ushort>(bits, 4)));
    }
}
