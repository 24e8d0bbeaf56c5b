using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Locating.Model;

/// <summary>The exact sum of a loss over one window, the same on every machine.</summary>
internal sealed unsafe class WindowLoss(SamplePlanes template, TemplateMask mask, Loss loss)
{
    /// <summary>The cap c if the loss of bytes is min(r, c) for a whole c, which vectors can sum exactly.</summary>
    public static byte? WholeCap(Loss loss) =>
        loss.Kind == CostKind.Sad ? byte.MaxValue
        : loss.Kind == CostKind.Truncated && double.IsInteger(loss.Parameter) ? (byte)Math.Min(loss.Parameter, byte.MaxValue)
        : null;

    public double CyclesPerWindow => template.Bytes is null ? Cycles.OfScalarWindow((double)mask.Count * template.Channels)
        : WholeCap(loss) is null ? Cycles.OfHistogramWindow((double)template.Width * template.Height * template.Channels)
        : Cycles.OfCappedWindow(template.Width, template.Channels * template.Height);

    public double Sum(SamplePlanes scene, int x, int y) =>
        template.Bytes is null ? SumOneByOne(scene, x, y)
        : WholeCap(loss) is { } cap ? Lanes.Run(new CappedSum(template, mask, scene, x, y, cap)).Result
        : SumByHistogram(scene, x, y);

    // Counting each difference first makes the sum independent of where the differences lie, so that equal windows tie exactly.
    [MethodImpl(Jit.Kernel)]
    private double SumByHistogram(SamplePlanes scene, int x, int y)
    {
        // Neighbouring differences are often equal, and counts in turn keep them from waiting on each other.
        int* counts = stackalloc int[2 * 256];
        new Span<int>(counts, 2 * 256).Clear();
        Lanes.Run(new Histogram(template, mask, scene, x, y, counts));
        double[] table = loss.ByteTable;
        double sum = 0;
        for (int r = 1; r < table.Length; r++)
        {
            sum += (counts[r] + counts[256 + r]) * table[r];
        }

        return sum;
    }

    [MethodImpl(Jit.Kernel)]
    private double SumOneByOne(SamplePlanes scene, int x, int y)
    {
        double sum = 0;
        for (int c = 0; c < template.Channels; c++)
        {
            for (int row = 0; row < template.Height; row++)
            {
                float* pixels = scene.FloatRow(c, y + row) + x, values = template.FloatRow(c, row);
                byte* bits = mask.Bits.Row(row);
                for (int i = 0; i < template.Width; i++)
                {
                    sum += bits[i] == 0 ? 0 : loss[Math.Abs(pixels[i] - values[i])];
                }
            }
        }

        return sum;
    }

    [MethodImpl(Jit.Inline)]
    private static V Differences<L, V>(byte* pixels, byte* values, byte* bits) where L : struct, ILanes<V> where V : unmanaged
    {
        V s = L.Load(pixels), t = L.Load(values);
        return L.And(L.ByteDistances(s, t), L.Load(bits));
    }

    private struct CappedSum(SamplePlanes template, TemplateMask mask, SamplePlanes scene, int x, int y, byte cap) : IKernel
    {
        public long Result { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V sum = default, caps = L.Create(cap);
            nint width = template.Width, stride = template.Bytes!.Stride, sceneStride = scene.Bytes!.Stride;
            for (int c = 0; c < template.Channels; c++)
            {
                byte* pixels = scene.ByteRow(c, y) + x, values = template.ByteRow(c, 0), bits = mask.Bits.Origin;
                for (int row = template.Height; row > 0; row--, pixels += sceneStride, values += stride, bits += stride)
                {
                    for (nint i = 0; i < width; i += L.Count<byte>())
                    {
                        V capped = L.Min<byte>(Differences<L, V>(pixels + i, values + i, bits + i), caps);
                        sum = L.Add<long>(sum, L.SumAbsoluteDifferences(capped, default));
                    }
                }
            }

            Result = L.Sum<long>(sum);
        }
    }

    private readonly struct Histogram(SamplePlanes template, TemplateMask mask, SamplePlanes scene, int x, int y, int* counts) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            byte* differences = stackalloc byte[Lanes.MaxBytes];
            int* even = counts, odd = counts + 256;
            int width = template.Width;
            for (int c = 0; c < template.Channels; c++)
            {
                for (int row = 0; row < template.Height; row++)
                {
                    byte* pixels = scene.ByteRow(c, y + row) + x, values = template.ByteRow(c, row), bits = mask.Bits.Row(row);
                    for (int i = 0; i < width; i += L.Count<byte>())
                    {
                        // What the mask hides, and the lane after an odd width, counts as a difference of 0, which costs nothing.
                        L.Store(Differences<L, V>(pixels + i, values + i, bits + i), differences);
                        for (nint j = 0, end = Math.Min(L.Count<byte>(), width - i); j < end; j += 2)
                        {
                            even[differences[j]]++;
                            odd[differences[j + 1]]++;
                        }
                    }
                }
            }
        }
    }
}
