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
    public const byte OutsideCost = 14;

    private CensusProblem(ViewFeatures left, ViewFeatures right, Guide guide, DisparityRange range, float noise)
        : base(left.Gradient.Width, left.Gradient.Height, range.Min, range.Count, PenaltiesFor(noise)) => (Left, Right, Guide) = (left, right, guide);

    public ViewFeatures Left { get; }

    public ViewFeatures Right { get; }

    /// <summary>The left view's.</summary>
    public Guide Guide { get; }

    /// <summary>The problem of a pair, after it is halved a number of times. The range is the halved pair's.</summary>
    public static CensusProblem Of(Picture left, Picture right, PairSurvey survey, DisparityRange range, Work work, int halvings = 0)
    {
        Exposure exposure = survey.Exposure;
        float noise = survey.Noise / (1 << halvings);
        Plane<byte>[] colors = Guide.Allocate(left.Width, left.Height, exposure.Channels, noise).Channels;
        ViewFeatures first = Features(Levels.Luma(left, exposure.Left, exposure.Channels, colors, work));
        ViewFeatures second = Features(Levels.Luma(right, exposure.Right, exposure.Channels, null, work));
        return new CensusProblem(first, second, new Guide(Array.ConvertAll(colors, plane => Reduce(plane, halvings, work)), noise), range, noise);

        ViewFeatures Features(Plane<float> luma)
        {
            using Plane<float> reduced = Reduce(luma, halvings, work);
            return ViewFeatures.Of(reduced, noise, work);
        }
    }

    public override void Costs(int x, int y, byte* cells) => Lanes.Run(new CostCells(this, x, y, cells));

    public override void Edges(int x, int y, int dx, int dy, byte* cell) => Lanes.Run(new EdgeCell(Guide, x, y, (dy * Guide.Stride) + dx, cell));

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

    private readonly struct EdgeCell(Guide guide, int x, int y, nint step, byte* cell) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            Guide.Row colors = guide.RowAt(y);
            for (int lane = 0; lane < Cell; lane += L.Count<byte>())
            {
                V half = L.AverageBytes(colors.Difference<L, V>(x + lane, step), default);
                L.Store(L.Min<byte>(half, L.Create((byte)15)), cell + lane);
            }
        }
    }

    private readonly struct CostCells(CensusProblem problem, int x, int y, byte* cells) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            ViewFeatures left = problem.Left, right = problem.Right;
            byte* inner = right.Census[0].Row(y), even = right.Census[1].Row(y), odd = right.Census[2].Row(y), slope = right.Gradient.Row(y);
            Vector128<byte> bitCounts = Vector128.Create((byte)0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            V once = L.RepeatBlock(bitCounts), twice = L.Add<byte>(once, once), nibble = L.Create((byte)15);
            V cap = L.Create(GradientCap), outside = L.Create(OutsideCost);
            nint n = L.Count<byte>(), width = problem.Width, labels = problem.Labels;
            for (nint lane = 0; lane < Cell; lane += n)
            {
                nint own = x + lane, at = own - problem.FirstShift;
                V a = L.Load(left.Census[0].Row(y) + own), b = L.Load(left.Census[1].Row(y) + own), c = L.Load(left.Census[2].Row(y) + own);
                V gradient = L.Load(left.Gradient.Row(y) + own);
                for (byte* cell = cells + lane, end = cell + (labels * Cell); cell < end; cell += Cell, at--)
                {
                    if (!OtherView.Touches<L, V>(at, width))
                    {
                        L.Store(outside, cell);
                        continue;
                    }

                    // A full adder turns three bytes of differences into two to count: the ones and the twos.
                    V p = L.Xor(a, L.Load(inner + at)), q = L.Xor(b, L.Load(even + at)), r = L.Xor(c, L.Load(odd + at)), other = L.Load(slope + at);
                    V mixed = L.Xor(p, q), ones = L.Xor(mixed, r), twos = L.Select<byte>(mixed, r, p);
                    V cost = L.Add<byte>(CountBits<L, V>(ones, once, nibble), CountBits<L, V>(twos, twice, nibble));
                    cost = L.Add<byte>(cost, L.Min<byte>(L.Subtract<byte>(L.Max<byte>(gradient, other), L.Min<byte>(gradient, other)), cap));
                    L.Store(OtherView.Within<L, V>(at, width, cost, outside), cell);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V CountBits<L, V>(V bits, V table, V nibble) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<byte>(L.ShuffleBlocks(table, L.And(bits, nibble)), L.ShuffleBlocks(table, L.And(L.ShiftRight<ushort>(bits, 4), nibble)));
    }
}
