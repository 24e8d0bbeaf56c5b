using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Matching;

/// <summary>The cost <c>zsad</c>, in one pass for the mean difference and one for the distances from it.</summary>
internal sealed unsafe class CenteredProbe<L, V>(BlockCost cost) : PackedProbe<L, V>(cost)
    where L : struct, ILanes<V> where V : unmanaged
{
    public override double Against(byte* samples, nint stride, double limit)
    {
        long count = Block.Area * First.Format.Channels;
        return First.IsBytes ? OfBytes(samples, stride, count)
            : SumFloats(samples, stride, count, SumFloats(samples, stride, 1, 0, keep: -1), keep: long.MaxValue) / count;
    }

    public override double Between(byte* low, byte* high, nint stride, double limit) => 0;

    [MethodImpl(Jit.Kernel)]
    private double OfBytes(byte* samples, nint stride, long count)
    {
        V sum = default, overFloor = default, overNext = default;
        V* packed = Packed;
        nint rowBytes = RowBytes;
        for (int y = 0; y < Block.Height; y += RowsPerVector)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V seen = L.SumAbsoluteDifferences(L.And(L.LoadBlocks(samples + (y * stride) + x, stride), packed[1]), default);
                sum = L.Add<long>(sum, L.Subtract<long>(seen, L.SumAbsoluteDifferences(packed[0], default)));
            }
        }

        // Inverting both windows turns the differences round.
        long surplus = L.Sum<long>(sum);
        V floor = L.Create(CenteredSad.Floor(surplus, count)), flip = L.Create(surplus >> 63);
        packed = Packed;
        for (int y = 0; y < Block.Height; y += RowsPerVector)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V seen = L.Xor(L.And(L.LoadBlocks(samples + (y * stride) + x, stride), packed[1]), flip);
                CenteredSad.AddExcess<L, V>(L.SubtractSaturate<byte>(seen, L.Xor(packed[0], flip)), floor, ref overFloor, ref overNext);
            }
        }

        return CenteredSad.Of(surplus, count, L.Sum<long>(overFloor), L.Sum<long>(overNext));
    }

    [MethodImpl(Jit.Kernel)]
    private double SumFloats(byte* samples, nint stride, double count, double surplus, long keep)
    {
        V sum = default, counts = L.Create(count), surpluses = L.Create(surplus), bits = L.Create(keep);
        V* packed = Packed;
        nint rowBytes = RowBytes;
        for (int y = 0; y < Block.Height; y += RowsPerVector)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V seen = L.LoadBlocks(samples + (y * stride) + x, stride);
                sum = CenteredSad.AddFloats<L, V>(sum, seen, packed[0], packed[1], counts, surpluses, bits);
            }
        }

        return L.Sum<double>(sum);
    }
}
