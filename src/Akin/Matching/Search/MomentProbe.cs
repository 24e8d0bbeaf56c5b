using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Matching;

/// <summary>The costs that follow from the sums, the sums of squares and the sum of products of two blocks.</summary>
internal sealed unsafe class MomentProbe<L, V>(BlockCost cost) : PackedProbe<L, V>(cost)
    where L : struct, ILanes<V> where V : unmanaged
{
    // Costs that ignore the mean measure floats from the block's first sample, so that a flat block has a spread of exactly 0.
    private readonly bool ignoresMean = cost.Kind is CostKind.Zssd or CostKind.Ncc or CostKind.Aff;
    private double count, u, uu;

    public override double Against(byte* samples, nint stride, double limit)
    {
        (double v, double vv, double uv) = Sums(samples, stride);
        return new Moments(count, u, v, uu, vv, uv).Cost(Cost.Kind);
    }

    public override double Between(byte* low, byte* high, nint stride, double limit) => 0;

    protected override void Pack(bool resized)
    {
        base.Pack(resized);
        count = Block.Area * First.Format.Channels;
        (u, uu, _) = Sums(First.At(Block.X, Block.Y), First.Stride);
    }

    private (double V, double VV, double UV) Sums(byte* samples, nint stride) =>
        First.IsBytes ? SumBytes(samples, stride) : SumFloats(samples, stride);

    // 12,288 products of at most 255² stay below 2^31.
    [MethodImpl(Jit.Kernel)]
    private (double V, double VV, double UV) SumBytes(byte* row, nint stride)
    {
        V v = default, vv = default, uv = default;
        V* packed = Packed;
        nint rowBytes = RowBytes;
        for (int rows = Block.Height; rows > 0; rows -= RowsPerVector, row += RowsPerVector * stride)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V samples = L.And(L.LoadBlocks(row + x, stride), packed[1]);
                v = L.Add<int>(v, L.SumAbsoluteDifferences(samples, default));
                vv = L.Add<int>(vv, SquaredLoss<L, V>.Products(samples, samples));
                uv = L.Add<int>(uv, SquaredLoss<L, V>.Products(samples, packed[0]));
            }
        }

        return (L.Sum<int>(v), L.Sum<int>(vv), L.Sum<int>(uv));
    }

    // 12,288 products of at most 65535² stay below 2^53, so 16-bit samples are summed exactly.
    [MethodImpl(Jit.Kernel)]
    private (double V, double VV, double UV) SumFloats(byte* row, nint stride)
    {
        V v = default, vv = default, uv = default;
        V blockOrigin = L.Create(ignoresMean ? *(float*)Packed : 0), origin = L.Create(ignoresMean ? *(float*)row : 0);
        V* packed = Packed;
        nint rowBytes = RowBytes;
        for (int rows = Block.Height; rows > 0; rows -= RowsPerVector, row += RowsPerVector * stride)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V block = L.Subtract<float>(packed[0], blockOrigin);
                V samples = L.And(L.Subtract<float>(L.LoadBlocks(row + x, stride), origin), packed[1]);
                V lower = L.WidenLower<float>(samples), upper = L.WidenUpper<float>(samples);
                v = L.Add<double>(v, L.Add<double>(lower, upper));
                vv = L.Add<double>(vv, L.MultiplyAdd<double>(lower, lower, L.Multiply<double>(upper, upper)));
                V product = L.Multiply<double>(upper, L.WidenUpper<float>(block));
                uv = L.Add<double>(uv, L.MultiplyAdd<double>(lower, L.WidenLower<float>(block), product));
            }
        }

        return (L.Sum<double>(v), L.Sum<double>(vv), L.Sum<double>(uv));
    }
}
