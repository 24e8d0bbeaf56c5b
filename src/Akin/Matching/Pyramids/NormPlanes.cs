using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// The p-pyramids of all positions at once (the paper's remark 1): for each order, the p-norm of the block that starts at every sample.
/// Overlapping windows share these nodes, so a level takes one plane, whatever the template's size.
/// </summary>
internal sealed unsafe class NormPlanes : IDisposable
{
    /// <summary>48 MB. Searches cut larger pictures into parts whose planes take about so many floats.</summary>
    public const long UsualFloats = 12 << 20;

    private const int WidestVector = Lanes.MaxBytes / sizeof(float);

    private readonly PyramidShape shape;
    private readonly Int3 size;
    private readonly double p;
    private readonly int topOrder, stride;
    private readonly Scratch<float> memory;

    /// <summary>Makes room for samples of a size. Once each <see cref="SampleRow"/> is in, <see cref="Build"/> completes it.</summary>
    public NormPlanes(PyramidShape shape, Int3 size, double p, int topOrder)
    {
        (this.shape, this.size, this.p, this.topOrder) = (shape, size, p, topOrder);
        stride = Lanes.RoundUp(size.X, WidestVector);

        // Cleared, because idle lanes read past the last position, and garbage there could be slow denormals.
        memory = new Scratch<float>(((topOrder + 1L) * shape.Channels * size.Z * size.Y * stride) + WidestVector).Clear();
    }

    public float* Origin => memory.Pointer;

    public float this[PyramidBlock block] => Origin[OffsetOf(block)];

    /// <summary>
    /// By order, the most that rounding can add to the difference of two norms. Each joining of two norms takes two roundings, on either
    /// side, and the squares of the tiniest floats vanish.
    /// </summary>
    public static double[] Slacks(PyramidShape shape, double p, double magnitude)
    {
        int joinings = shape.Shrink.Width - 1 + (2 * shape.Shrink.Height) - 1;
        return [0, .. Enumerable.Range(1, shape.TopOrder).Select(order =>
            ((6e-8 * ((4 * joinings * order) + 8) * magnitude) + 1e-18) * Math.Pow(shape.BlockSize(order).Volume, 1 / p))];
    }

    [MethodImpl(Jit.Inline)]
    public nint OffsetOf(PyramidBlock block) =>
        ((((((((nint)block.Order * shape.Channels) + block.Channel) * size.Z) + block.Corner.Z) * size.Y) + block.Corner.Y) * stride)
        + block.Corner.X;

    /// <summary>One row of the samples themselves.</summary>
    public Span<float> SampleRow(int channel, int y, int z = 0) => new(Row(0, channel, y, z), size.X);

    public void Build(Work work)
    {
        for (int order = 1; order <= topOrder; order++)
        {
            Int3 block = shape.BlockSize(order), starts = size - block + Int3.One;
            work.Rows(size.X, shape.Channels * starts.Z * starts.Y, (first, end) =>
            {
                using Scratch<float> columns = new Scratch<float>(stride + WidestVector).Clear();
                for (int line = first; line < end; line++)
                {
                    BuildRow(order, line / starts.Y / starts.Z, line % starts.Y, line / starts.Y % starts.Z, columns.Pointer);
                }
            });
        }
    }

    [MethodImpl(Jit.Kernel)]
    public void Gather(ReadOnlySpan<nint> offsets, Span<float> target)
    {
        float* origin = Origin;
        for (int i = 0; i < offsets.Length; i++)
        {
            target[i] = origin[offsets[i]];
        }
    }

    public void Dispose() => memory.Dispose();

    private float* Row(int order, int channel, int y, int z) => Origin + OffsetOf(new PyramidBlock(order, channel, new Int3(0, y, z)));

    /// <summary>Equation 6: the norm of the norms of a block's parts, first those of each column.</summary>
    private void BuildRow(int order, int channel, int y, int z, float* columns)
    {
        Int3 block = shape.BlockSize(order), part = shape.BlockSize(order - 1);
        float* target = Row(order, channel, y, z), joined = Row(order - 1, channel, y, z);
        for (int deep = 0; deep < block.Z; deep += part.Z)
        {
            for (int down = deep == 0 ? part.Y : 0; down < block.Y; down += part.Y)
            {
                float* into = block.X > part.X ? columns : target;
                Lanes.Run(new Joining(p, joined, Row(order - 1, channel, y + down, z + deep), into, size.X - part.X + 1));
                joined = into;
            }
        }

        for (int across = part.X; across < block.X; across += part.X)
        {
            Lanes.Run(new Joining(p, across == part.X ? joined : target, joined + across, target, size.X - block.X + 1));
        }
    }

    /// <summary>The p-norm of each pair. The target may be the first.</summary>
    private readonly struct Joining(double p, float* first, float* second, float* target, int count) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            bool isSum = p == 1, isLength = p == 2;
            if (!isSum && !isLength && double.IsFinite(p))
            {
                OneByOne();
                return;
            }

            for (nint x = 0; x < count; x += L.Count<float>())
            {
                V a = L.Abs<float>(L.Load(first + x)), b = L.Abs<float>(L.Load(second + x));
                V norm = isSum ? L.Add<float>(a, b)
                    : isLength ? L.Sqrt<float>(L.Add<float>(L.Multiply<float>(a, a), L.Multiply<float>(b, b)))
                    : L.Max<float>(a, b);
                L.Store(norm, target + x);
            }
        }

        // With the greater factored out, no power overflows.
        private void OneByOne()
        {
            for (int x = 0; x < count; x++)
            {
                double a = Math.Abs(first[x]), b = Math.Abs(second[x]), greater = Math.Max(a, b);
                target[x] = greater == 0 ? 0 : (float)(greater * Math.Pow(1 + Math.Pow(Math.Min(a, b) / greater, p), 1 / p));
            }
        }
    }
}
