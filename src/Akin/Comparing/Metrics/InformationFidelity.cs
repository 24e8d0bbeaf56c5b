using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Comparing;

/// <summary>
/// The similarity: visual information fidelity (Sheikh and Bovik) on box windows, made symmetric, times a factor for mean colour.
/// In each window the picture with more variance is the source, and the other is that source through a gain and added noise.
/// The source carries log(1 + variance / N) to an eye with noise N, and the copy carries log(1 + explained / (unexplained + N)).
/// The windows are 4 x 4 samples of luma at half and at quarter size, so each cell holds five and stands alone.
/// </summary>
internal static unsafe class InformationFidelity
{
    /// <summary>The eye's own noise, as a variance in levels.</summary>
    public const double Noise = 2;

    /// <summary>The information that every window shares for free. Without it, two flat pictures would be 0 / 0.</summary>
    public const double Prior = 0.25;

    private const int Side = UnequalCells.Side;

    public static double Of(PixelPair pair, UnequalCells unequal, Work work)
    {
        if (!unequal.Any)
        {
            return 1;
        }

        // Each row of cells has its own sums, so the threads cannot change the order of the additions.
        var rows = new Sums[unequal.Rows];
        work.Bands(unequal.Rows, 4, (first, end) => Lanes.Run(new Rows(pair, unequal, first, end, rows)));
        double cells = (double)unequal.Rows * unequal.Columns, prior = 5 * cells * Prior;
        double detail = (rows.Sum(row => row.Shared) + prior) / (rows.Sum(row => row.Total) + prior);
        return Math.Min(1, detail) * (1 - (rows.Sum(row => row.ColorShift) / (cells * Side * Side * 255)));
    }

    private struct Sums
    {
        public double Total, Shared;
        public long ColorShift;
    }

    private readonly struct Rows(PixelPair pair, UnequalCells unequal, int first, int end, Sums[] results) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = unequal.Columns * Side, stride = Lanes.RoundUp(width, 128), half = stride / 2;
            using var pixels = new Scratch<uint>(4L * stride);
            using var samples = new Scratch<short>(16L * half);
            using var shifts = new Scratch<short>(4L * stride);
            uint* a = pixels.Pointer, b = a + (2 * stride);
            for (int row = first; row < end; row++)
            {
                // The last row of cells is filled up with a mirror image, which may reach into the row above.
                bool differs = unequal.Row(row).Contains(true)
                    || (row > 0 && row == unequal.Rows - 1 && unequal.Row(row - 1).Contains(true));
                short* expected = samples.Pointer, actual = differs ? expected + (8 * half) : expected;
                shifts.Clear();
                for (int i = 0, y = row * Side; i < 8; i++, y += 2)
                {
                    if (differs)
                    {
                        pair.Read(0, y, width, a, b);
                        pair.Read(0, y + 1, width, a + stride, b + stride);
                        AddShifts<L, V>(a, b, stride, shifts.Pointer);
                        Shrink<L, V>(b, stride, actual + (i * half));
                    }
                    else
                    {
                        SeenPixels.Read(pair.Expected, 0, y, width, a);
                        SeenPixels.Read(pair.Expected, 0, y + 1, width, a + stride);
                    }

                    Shrink<L, V>(a, stride, expected + (i * half));
                }

                ref Sums sums = ref results[row];
                sums.ColorShift = differs ? SumShifts(shifts.Pointer, stride, width) : 0;
                AddWindows<L, V>(expected, actual, half, width / 2, ref sums);
                AddWindows<L, V>(expected + (4 * half), actual + (4 * half), half, width / 2, ref sums);
                Halve<L, V>(expected, half);
                if (differs)
                {
                    Halve<L, V>(actual, half);
                }

                AddWindows<L, V>(expected, actual, half, width / 4, ref sums);
            }
        }
    }

    /// <summary>Sums red + 2 green + blue over 2 x 2 pixels: luma in sixteenths of a level, at most 4080.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Shrink<L, V>(uint* rows, nint stride, short* target) where L : struct, ILanes<V> where V : unmanaged
    {
        nint n = L.Count<uint>();
        V ones = L.Create((short)1);
        for (nint x = 0; x < stride; x += 4 * n)
        {
            V left = L.NarrowToUInt16(Column<L, V>(rows + x, stride), Column<L, V>(rows + x + n, stride));
            V right = L.NarrowToUInt16(Column<L, V>(rows + x + (2 * n), stride), Column<L, V>(rows + x + (3 * n), stride));
            L.Store(L.NarrowToUInt16(L.MultiplyAddPairs(left, ones), L.MultiplyAddPairs(right, ones)), target + (x / 2));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Column<L, V>(uint* at, nint stride) where L : struct, ILanes<V> where V : unmanaged
    {
        V pairs = L.Add<short>(SeenPixels.LumaHalves<L, V>(at), SeenPixels.LumaHalves<L, V>(at + stride));
        return L.MultiplyAddPairs(pairs, L.Create((short)1));
    }

    /// <summary>Averages eight rows of samples into the first four, at half the width.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Halve<L, V>(short* rows, nint stride) where L : struct, ILanes<V> where V : unmanaged
    {
        nint n = L.Count<short>();
        V ones = L.Create((short)1);
        for (nint y = 0; y < 4; y++)
        {
            for (nint x = 0; x < stride; x += 2 * n)
            {
                short* at = rows + (2 * y * stride) + x;
                V left = L.MultiplyAddPairs(L.Add<short>(L.Load(at), L.Load(at + stride)), ones);
                V right = L.MultiplyAddPairs(L.Add<short>(L.Load(at + n), L.Load(at + n + stride)), ones);
                L.Store(L.ShiftRight<ushort>(L.NarrowToUInt16(left, right), 2), rows + (y * stride) + (x / 2));
            }
        }
    }

    /// <summary>Adds one row of 4 x 4 windows. A sum of products is at most 16 x 4080², which fits an int.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void AddWindows<L, V>(short* expected, short* actual, nint stride, int count, ref Sums sums)
        where L : struct, ILanes<V> where V : unmanaged
    {
        // Variances are kept times 16² samples and 16² for the sixteenths, where they are whole numbers that doubles hold exactly.
        const double ScaledNoise = Noise * 65536;
        V ones = L.Create((short)1), noise = L.Create(ScaledNoise), one = L.Create(1.0);
        double* totals = stackalloc double[2 * Lanes.MaxBytes / sizeof(double)], shares = totals + (Lanes.MaxBytes / sizeof(double));
        double total = 1, shared = 1;
        for (int x = 0; x < count; x += L.Count<short>())
        {
            V sumA = default, sumB = default, aa = default, bb = default, ab = default;
            for (nint i = x; i < 4 * stride; i += stride)
            {
                V a = L.Load(expected + i), b = L.Load(actual + i);
                (sumA, sumB) = (L.Add<short>(sumA, a), L.Add<short>(sumB, b));
                aa = L.Add<int>(aa, L.MultiplyAddPairs(a, a));
                bb = L.Add<int>(bb, L.MultiplyAddPairs(b, b));
                ab = L.Add<int>(ab, L.MultiplyAddPairs(a, b));
            }

            (sumA, sumB) = (Join<L, V>(L.MultiplyAddPairs(sumA, ones)), Join<L, V>(L.MultiplyAddPairs(sumB, ones)));
            V varianceA = Covariance<L, V>(aa, sumA, sumA), varianceB = Covariance<L, V>(bb, sumB, sumB);
            V source = L.Max<double>(varianceA, varianceB), covariance = L.Max<double>(Covariance<L, V>(ab, sumA, sumB), default);
            V explained = L.Multiply<double>(covariance, L.Divide<double>(covariance, L.Max<double>(source, one)));
            V copy = L.Add<double>(L.Min<double>(varianceA, varianceB), noise);
            L.Store(L.Multiply<double>(L.Add<double>(source, noise), L.Create(1 / ScaledNoise)), totals);
            L.Store(L.Divide<double>(copy, L.Subtract<double>(copy, explained)), shares);

            // One logarithm serves 64 windows: each factor is under 2^14, so their product stays in range.
            for (int i = 0; i < Math.Min(L.Count<double>(), (count - x) / 4); i++)
            {
                (total, shared) = (total * totals[i], shared * shares[i]);
            }

            if ((x + L.Count<short>()) % 256 == 0 || x + L.Count<short>() >= count)
            {
                (sums.Total, sums.Shared) = (sums.Total + Math.Log(total), sums.Shared + Math.Log(shared));
                (total, shared) = (1, 1);
            }
        }
    }

    /// <summary>Adds neighbouring 32-bit sums into doubles.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Join<L, V>(V halves) where L : struct, ILanes<V> where V : unmanaged =>
        L.Int64ToDouble(L.Add<long>(L.And(halves, L.Create(0xFFFFFFFFL)), L.ShiftRight<ulong>(halves, 32)));

    [MethodImpl(Jit.Inline)]
    private static V Covariance<L, V>(V products, V sumA, V sumB) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<double>(L.Multiply<double>(Join<L, V>(products), L.Create(16.0)), L.Multiply<double>(sumA, sumB));

    /// <summary>Adds two rows' differences to each column's sums: red and blue in one row of pairs, green and alpha in the next.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void AddShifts<L, V>(uint* expected, uint* actual, nint stride, short* shifts)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V low = L.Create((ushort)255);
        for (nint x = 0; x < stride; x += L.Count<uint>())
        {
            V even = L.Load(shifts + (2 * x)), odd = L.Load(shifts + (2 * (stride + x)));
            for (nint i = x; i < 2 * stride; i += stride)
            {
                V a = L.Load(expected + i), b = L.Load(actual + i);
                even = L.Add<short>(even, L.Subtract<short>(L.And(a, low), L.And(b, low)));
                odd = L.Add<short>(odd, L.Subtract<short>(L.ShiftRight<ushort>(a, 8), L.ShiftRight<ushort>(b, 8)));
            }

            L.Store(even, shifts + (2 * x));
            L.Store(odd, shifts + (2 * (stride + x)));
        }
    }

    /// <summary>The sum over cells of the greatest change in a channel's sum.</summary>
    [MethodImpl(Jit.Kernel)]
    private static long SumShifts(short* shifts, nint stride, int width)
    {
        long sum = 0;
        for (nint x = 0; x < width; x += Side)
        {
            int red = 0, green = 0, blue = 0, alpha = 0;
            for (short* at = shifts + (2 * x); at < shifts + (2 * (x + Side)); at += 2)
            {
                (red, blue, green, alpha) = (red + at[0], blue + at[1], green + at[2 * stride], alpha + at[(2 * stride) + 1]);
            }

            sum += Math.Max(Math.Max(Math.Abs(red), Math.Abs(green)), Math.Max(Math.Abs(blue), Math.Abs(alpha)));
        }

        return sum;
    }
}
