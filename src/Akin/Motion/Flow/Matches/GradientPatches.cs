using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// What the coarse-to-fine search compares: 8 x 8 patches of gradients, each squashed to g / sqrt(|g|² + knee²) and held as two bytes.
/// Like a census, that ignores lighting and keeps one strong edge from ruling a patch. Unlike it, it stays calm in noise.
/// </summary>
internal static unsafe class GradientPatches
{
    public const int Side = 8;

    /// <summary>In levels of <see cref="FlowFrames"/> across two pixels. Weaker gradients are mostly noise.</summary>
    private const float Knee = 4;

    /// <summary>The squashed gradients of a plane that has a border.</summary>
    public static Plane<ushort> Describe(Plane<float> luma, Work work)
    {
        var gradients = new Plane<ushort>(luma.Width, luma.Height, border: Side);
        work.Rows(luma.Width, luma.Height, (top, bottom) => Lanes.Run(new Describer(luma, gradients, top, bottom)));
        gradients.ExtendEdges();
        return gradients;
    }

    /// <summary>Makes a pass of the search over some rows of a grid.</summary>
    public static void Search(MatchGrid grid, Plane<ushort> from, Plane<ushort> to, SearchPass pass, int top, int bottom) =>
        Lanes.Run(new Searcher(grid, from, to, pass, top, bottom));

    /// <summary>The sum of absolute differences between the patches around two pixels.</summary>
    public struct Cost<L, V>(Plane<ushort> first, Plane<ushort> second) : IMatchCost
        where L : struct, ILanes<V> where V : unmanaged
    {
        private readonly ushort* from = first.Row(-Side / 2) - (Side / 2), to = second.Row(-Side / 2) - (Side / 2);
        private readonly nint stride = first.Stride;
        private ushort* home;
        private InlineArray8<V> patch;

        private static int RowsPerVector
        {
            [MethodImpl(Jit.Inline)]
            get => L.Count<ushort>() / Side;
        }

        [MethodImpl(Jit.Inline)]
        public void Load(int x, int y) => Load(x, y, null);

        /// <summary>Takes up a redrawn patch in place of the picture's own, if one is given.</summary>
        [MethodImpl(Jit.Inline)]
        public void Load(int x, int y, ushort* shaped)
        {
            home = to + (y * stride) + x;
            ushort* corner = shaped is null ? from + (y * stride) + x : shaped;
            nint step = shaped is null ? stride : Side;
            for (int i = 0; i < Side / RowsPerVector; i++)
            {
                patch[i] = L.LoadBlocks((byte*)(corner + (i * RowsPerVector * step)), 2 * step);
            }
        }

        /// <summary>What the patch costs against one without gradients.</summary>
        [MethodImpl(Jit.Inline)]
        public readonly int Energy()
        {
            V sum = default;
            for (int i = 0; i < Side / RowsPerVector; i++)
            {
                sum = L.Add<int>(sum, L.SumAbsoluteDifferences(patch[i], L.Create((byte)128)));
            }

            return (int)L.Sum<long>(sum);
        }

        [MethodImpl(Jit.Inline)]
        public readonly float Of(int dx, int dy, float limit)
        {
            ushort* moved = home + (dy * stride) + dx;
            V sum = L.Add<int>(L.SumAbsoluteDifferences(patch[0], Rows(moved, 0)), L.SumAbsoluteDifferences(patch[1], Rows(moved, 1)));
            for (int i = 2; i < Side / RowsPerVector; i++)
            {
                sum = L.Add<int>(sum, L.SumAbsoluteDifferences(patch[i], Rows(moved, i)));
            }

            return (int)L.Sum<long>(sum);
        }

        [MethodImpl(Jit.Inline)]
        private readonly V Rows(ushort* corner, int index) => L.LoadBlocks((byte*)(corner + (index * RowsPerVector * stride)), 2 * stride);
    }

    private readonly struct Searcher(MatchGrid grid, Plane<ushort> from, Plane<ushort> to, SearchPass pass, int top, int bottom) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged =>
            new PatchSearch<Cost<L, V>>(grid, new(from, to), pass).Run(top, bottom);
    }

    private readonly struct Describer(Plane<float> luma, Plane<ushort> gradients, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint stride = luma.Stride, width = luma.Width;
            V kneeSquared = L.Create(Knee * Knee);
            for (int y = top; y < bottom; y++)
            {
                float* row = luma.Row(y);
                ushort* target = gradients.Row(y);
                for (nint x = 0; x < width; x += L.Count<ushort>())
                {
                    V first = Squash<L, V>(row + x, stride, kneeSquared);
                    V second = Squash<L, V>(row + x + L.Count<float>(), stride, kneeSquared);
                    L.Store(L.NarrowToUInt16(first, second), target + x);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Squash<L, V>(float* at, nint stride, V kneeSquared) where L : struct, ILanes<V> where V : unmanaged
        {
            V gx = Gradients.Central<L, V, float>(at, 1), gy = Gradients.Central<L, V, float>(at, stride);
            V scale = L.Divide<float>(L.Create(127f), L.Sqrt<float>(L.AddProduct(gx, gx, L.AddProduct(gy, gy, kneeSquared))));
            V low = L.TruncateToInt32(L.AddProduct(gx, scale, L.Create(128.5f)));
            return L.Or(low, L.ShiftLeft<int>(L.TruncateToInt32(L.AddProduct(gy, scale, L.Create(128.5f))), 8));
        }
    }
}
