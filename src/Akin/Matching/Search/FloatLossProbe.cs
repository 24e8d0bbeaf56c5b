using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Matching;

/// <summary>
/// Sums a loss over 16-bit and float blocks. The losses that are polynomial in pieces share one form,
/// linear c + square c² + cross c r with c = min(r, cap), which the lanes sum in doubles: exactly, if the samples and the cap
/// are whole. The others go sample by sample, in raster order.
/// </summary>
internal sealed unsafe class FloatLossProbe<L, V> : PackedProbe<L, V>
    where L : struct, ILanes<V> where V : unmanaged
{
    private readonly Loss loss;
    private readonly double cap, linear, square, cross;
    private readonly bool inLanes;

    public FloatLossProbe(BlockCost cost)
        : base(cost)
    {
        loss = cost.Loss!;
        (cap, linear, square, cross) = loss.Kind switch
        {
            CostKind.Sad => (double.MaxValue, 1, 0, 0),
            CostKind.Ssd => (double.MaxValue, 0, 1, 0),
            CostKind.Truncated => (loss.Parameter, 1, 0, 0),
            CostKind.Trimmed => (loss.Parameter, 0, 0.5, 0),
            CostKind.Huber => (loss.Parameter, 0, -0.5, 1),
            _ => (0.0, 0.0, 0.0, 0.0),
        };

        // With a fractional cap, the sums of 16-bit samples would be rounded differently at each vector width.
        inLanes = cap > 0 && (cost.WideTable is null || double.IsInteger(cap));
    }

    public override double Against(byte* samples, nint stride, double limit) => Between(samples, samples, stride, limit);

    [MethodImpl(Jit.Kernel)]
    public override double Between(byte* low, byte* high, nint stride, double limit)
    {
        if (!inLanes)
        {
            return SumSamples(low, high, stride, limit);
        }

        V total = default, caps = L.Create(cap), linears = L.Create(linear), squares = L.Create(square), crosses = L.Create(cross);
        V* packed = Packed;
        nint rowBytes = RowBytes, row = 0;
        bool isSad = loss.Kind == CostKind.Sad;
        for (int y = 0; y < Block.Height; y += RowsPerVector, row += RowsPerVector * stride)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V below = L.Subtract<float>(L.LoadBlocks(low + row + x, stride), packed[0]);
                V r = low == high
                    ? L.Abs<float>(below)
                    : L.Max<float>(L.Max<float>(below, default), L.Subtract<float>(packed[0], L.LoadBlocks(high + row + x, stride)));
                r = L.And(r, packed[1]);
                V lower = L.WidenLower<float>(r), upper = L.WidenUpper<float>(r);
                total = L.Add<double>(total, isSad
                    ? L.Add<double>(lower, upper)
                    : L.Add<double>(Polynomial(lower, caps, linears, squares, crosses), Polynomial(upper, caps, linears, squares, crosses)));
            }

            if (y % 8 == 4 && L.Sum<double>(total) > limit)
            {
                break;
            }
        }

        return L.Sum<double>(total);
    }

    [MethodImpl(Jit.Inline)]
    private static V Polynomial(V r, V cap, V linear, V square, V cross)
    {
        V c = L.Min<double>(r, cap);
        return L.Multiply<double>(c, L.MultiplyAdd<double>(cross, r, L.MultiplyAdd<double>(square, c, linear)));
    }

    [MethodImpl(Jit.Kernel)]
    private double SumSamples(byte* low, byte* high, nint stride, double limit)
    {
        double total = 0;
        double[]? table = Cost.WideTable;
        byte* block = First.At(Block.X, Block.Y);
        for (int y = Block.Height, count = RowBytes / sizeof(float); y > 0 && total <= limit; y--)
        {
            for (int x = 0; x < count; x++)
            {
                float sample = ((float*)block)[x];
                float r = float.MaxNative(float.MaxNative(((float*)low)[x] - sample, sample - ((float*)high)[x]), 0);
                total += table is null ? loss[r] : table[float.ConvertToIntegerNative<int>(r)];
            }

            block += First.Stride;
            low += stride;
            high += stride;
        }

        return total;
    }
}
