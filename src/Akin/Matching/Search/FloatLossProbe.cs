using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Sums a loss over 16-bit and float blocks, in doubles. For 16-bit samples every machine must give the same bits, so a loss that
/// is not a whole number only rules candidates out in the lanes, and the survivors are summed from a table.
/// </summary>
internal sealed unsafe class FloatLossProbe<L, V, TLoss>(BlockCost cost, TLoss loss) : PackedProbe<L, V>(cost)
    where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes
{
    // Far more than the few roundings of a loss in floats.
    private const double Rounding = 1e-5;

    // These have no short formula, and a high power leaves the range of floats.
    private readonly bool isOneByOne = cost.Kind is CostKind.Power or CostKind.Lorentzian or CostKind.Custom;

    // The square of a 16-bit difference needs a double.
    private readonly bool squaresInDoubles = cost is { Kind: CostKind.Ssd, First.Format.SampleType: SampleType.UInt16 };

    public override double Against(byte* samples, nint stride, double limit) => Between(samples, samples, stride, limit);

    public override double Between(byte* low, byte* high, nint stride, double limit)
    {
        if (!isOneByOne && Cost.WideTable is null)
        {
            return SumLanes(low, high, stride, limit);
        }

        double bound = isOneByOne ? 0 : SumLanes(low, high, stride, limit * (1 + (2 * Rounding))) * (1 - Rounding);
        return bound > limit ? bound : SumSamples(low, high, stride, limit);
    }

    [MethodImpl(Jit.Kernel)]
    private double SumLanes(byte* low, byte* high, nint stride, double limit)
    {
        TLoss rho = loss;
        V total = default;
        V* packed = Packed;
        nint rowBytes = RowBytes, row = 0;
        bool squares = squaresInDoubles;
        for (int y = 0; y < Block.Height; y += RowsPerVector, row += RowsPerVector * stride)
        {
            for (nint x = 0; x < rowBytes; x += 16, packed += 2)
            {
                V below = L.Subtract<float>(L.LoadBlocks(low + row + x, stride), packed[0]);
                V r = low == high
                    ? L.Abs<float>(below)
                    : L.Max<float>(L.Max<float>(below, default), L.Subtract<float>(packed[0], L.LoadBlocks(high + row + x, stride)));
                r = L.And(r, packed[1]);
                r = squares ? r : rho.Of<L, V>(r);
                V lower = L.WidenLower<float>(r), upper = L.WidenUpper<float>(r);
                V both = squares ? L.MultiplyAdd<double>(lower, lower, L.Multiply<double>(upper, upper)) : L.Add<double>(lower, upper);
                total = L.Add<double>(total, both);
            }

            if (y % 8 == 4 && L.Sum<double>(total) > limit)
            {
                break;
            }
        }

        return L.Sum<double>(total);
    }

    // In raster order whatever the vector width, so that the rounding is the same everywhere.
    [MethodImpl(Jit.Kernel)]
    private double SumSamples(byte* low, byte* high, nint stride, double limit)
    {
        double total = 0;
        (Loss rho, double[]? table) = (Cost.Loss!, Cost.WideTable);
        byte* block = First.At(Block.X, Block.Y);
        for (int y = Block.Height, count = RowBytes / sizeof(float); y > 0 && total <= limit; y--)
        {
            for (int x = 0; x < count; x++)
            {
                float sample = ((float*)block)[x];
                float r = float.MaxNative(float.MaxNative(((float*)low)[x] - sample, sample - ((float*)high)[x]), 0);
                total += table is null ? rho[r] : table[float.ConvertToIntegerNative<int>(r)];
            }

            block += First.Stride;
            low += stride;
            high += stride;
        }

        return total;
    }
}
