using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Locating.Model;

/// <summary>The exact <c>zsad</c> of one window: one pass for the mean difference, and one for the distances from it.</summary>
internal unsafe struct CenteredWindow(SamplePlanes template, TemplateMask mask, SamplePlanes scene, int x, int y) : IKernel
{
    public double Cost { get; private set; }

    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        long count = (long)mask.Count * template.Channels;
        Cost = template.Bytes is not null ? OfBytes<L, V>(count)
            : SumFloats<L, V>(count, SumFloats<L, V>(1, 0, keep: -1), keep: long.MaxValue) / count;
    }

    [MethodImpl(Jit.Kernel)]
    private readonly double OfBytes<L, V>(long count) where L : struct, ILanes<V> where V : unmanaged
    {
        V sum = default, overFloor = default, overNext = default;
        nint width = template.Width, stride = template.Bytes!.Stride, sceneStride = scene.Bytes!.Stride;
        for (int c = 0; c < template.Channels; c++)
        {
            byte* pixels = scene.ByteRow(c, y) + x, values = template.ByteRow(c, 0), bits = mask.Bits.Origin;
            for (int row = template.Height; row > 0; row--, pixels += sceneStride, values += stride, bits += stride)
            {
                for (nint i = 0; i < width; i += L.Count<byte>())
                {
                    V counted = L.Load(bits + i), seen = L.SumAbsoluteDifferences(L.And(L.Load(pixels + i), counted), default);
                    sum = L.Add<long>(sum, L.Subtract<long>(seen, L.SumAbsoluteDifferences(L.And(L.Load(values + i), counted), default)));
                }
            }
        }

        // Inverting both windows turns the differences round.
        long surplus = L.Sum<long>(sum);
        V floor = L.Create(CenteredSad.Floor(surplus, count)), flip = L.Create(surplus >> 63);
        for (int c = 0; c < template.Channels; c++)
        {
            byte* pixels = scene.ByteRow(c, y) + x, values = template.ByteRow(c, 0), bits = mask.Bits.Origin;
            for (int row = template.Height; row > 0; row--, pixels += sceneStride, values += stride, bits += stride)
            {
                for (nint i = 0; i < width; i += L.Count<byte>())
                {
                    V differences = L.SubtractSaturate<byte>(L.Xor(L.Load(pixels + i), flip), L.Xor(L.Load(values + i), flip));
                    CenteredSad.AddExcess<L, V>(L.And(differences, L.Load(bits + i)), floor, ref overFloor, ref overNext);
                }
            }
        }

        return CenteredSad.Of(surplus, count, L.Sum<long>(overFloor), L.Sum<long>(overNext));
    }

    [MethodImpl(Jit.Kernel)]
    private readonly double SumFloats<L, V>(double count, double surplus, long keep) where L : struct, ILanes<V> where V : unmanaged
    {
        V sum = default, counts = L.Create(count), surpluses = L.Create(surplus), kept = L.Create(keep);
        for (int line = 0; line < template.Channels * template.Height; line++)
        {
            (int c, int row) = Math.DivRem(line, template.Height);
            float* pixels = scene.FloatRow(c, y + row) + x, values = template.FloatRow(c, row);
            byte* bits = mask.Bits.Row(row);
            for (nint i = 0, width = template.Width; i < width; i += L.Count<float>())
            {
                V counted = L.Less<int>(default, L.LoadBytesAs32(bits + i));
                sum = CenteredSad.AddFloats<L, V>(sum, L.Load(pixels + i), L.Load(values + i), counted, counts, surpluses, kept);
            }
        }

        return L.Sum<double>(sum);
    }
}
