using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Pyramids;

/// <summary>
/// The p-pyramids of all positions at once (the paper's remark 1): for each order, the p-norm of the block that starts at every sample.
/// Overlapping windows share these nodes, so a level takes one plane, whatever the template's size.
/// </summary>
internal sealed unsafe class NormPlanes : IDisposable
{
    private const int WidestVector = Lanes.MaxBytes / sizeof(float);

    private readonly PyramidShape shape;
    private readonly Int3 size;
    private readonly double p;
    private readonly int topOrder, stride;
    private readonly Scratch<float> memory;

    /// <summary>Makes room for samples of a size. <see cref="Fill"/> and then <see cref="Build"/> complete it.</summary>
    public NormPlanes(PyramidShape shape, Int3 size, double p, int topOrder)
    {
        (this.shape, this.size, this.p, this.topOrder) = (shape, size, p, topOrder);
        stride = Lanes.RoundUp(size.X, WidestVector);

        // Cleared, because idle lanes read past the last position, and garbage there could be slow denormals.
        memory = new Scratch<float>(((topOrder + 1L) * shape.Channels * size.Z * size.Y * stride) + WidestVector).Clear();
    }

    public float* Origin => memory.Pointer;

    public float this[PyramidBlock block] => Origin[OffsetOf(block)];

    /// <summary>The pyramid of one window, whose slices lie one below the other.</summary>
    public static NormPlanes Of(SamplePlanes window, PyramidShape shape, double p, int topOrder, Work work)
    {
        var planes = new NormPlanes(shape, shape.Size, p, topOrder);
        for (int z = 0; z < shape.Size.Z; z++)
        {
            planes.Fill(z, window, z * shape.Size.Y);
        }

        planes.Build(work);
        return planes;
    }

    /// <summary>No sample is greater than this in magnitude.</summary>
    public static float MagnitudeOf(SamplePlanes samples) =>
        samples.Format.SampleType == SampleType.Float32 ? samples.FloatMagnitude : samples.Format.SampleType.FullScale();

    /// <summary>
    /// By order, the most that rounding can add to the difference of two norms. A doubling takes up to four steps of two roundings
    /// each, on either side, and the squares of the tiniest floats vanish.
    /// </summary>
    public static double[] Slacks(PyramidShape shape, double p, double magnitude) => [0, .. Enumerable.Range(1, shape.TopOrder)
        .Select(order => ((6e-8 * ((16 * order) + 8) * magnitude) + 1e-18) * Math.Pow(shape.BlockSize(order).Volume, 1 / p))];

    public nint OffsetOf(PyramidBlock block) =>
        ((((((((nint)block.Order * shape.Channels) + block.Channel) * size.Z) + block.Corner.Z) * size.Y) + block.Corner.Y) * stride)
        + block.Corner.X;

    public void Fill(int z, SamplePlanes slice, int top = 0)
    {
        for (int line = 0; line < shape.Channels * size.Y; line++)
        {
            (int channel, int y) = Math.DivRem(line, size.Y);
            slice.ReadFloats(channel, 0, top + y, 0, new Span<float>(Row(0, channel, y, z), size.X));
        }
    }

    public void Build(Work work)
    {
        for (int order = 1; order <= topOrder; order++)
        {
            Int3 block = shape.BlockSize(order), step = block - shape.BlockSize(order - 1), starts = size - block + Int3.One;
            work.Rows(size.X, shape.Channels * starts.Z * starts.Y, (first, end) =>
            {
                for (int line = first; line < end; line++)
                {
                    BuildRow(order, line / starts.Y / starts.Z, line % starts.Y, line / starts.Y % starts.Z, step, starts.X);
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

    /// <summary>Equation 6: the norm of the norms of up to eight halves. A step of 0 marks an axis that does not double.</summary>
    private void BuildRow(int order, int channel, int y, int z, Int3 step, int count)
    {
        float* target = Row(order, channel, y, z), sofar = Row(order - 1, channel, y, z);
        for (int i = 1; i < 4; i++)
        {
            (int down, int deep) = (i & 1, i >> 1);
            if (down <= step.Y && deep <= step.Z)
            {
                Lanes.Run(new Joining(p, sofar, Row(order - 1, channel, y + (down * step.Y), z + (deep * step.Z)), target, count + step.X));
                sofar = target;
            }
        }

        if (step.X > 0)
        {
            Lanes.Run(new Joining(p, sofar, sofar + step.X, target, count));
        }
    }

    /// <summary>The p-norm of each pair. It reads ahead of what it writes, so it may work in place.</summary>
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
