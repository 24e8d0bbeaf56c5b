using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Matching;

/// <summary>
/// Projects blocks onto the sums of their 4 x 4 or 2 x 2 cells, which bound <c>sad</c> and <c>ssd</c>: if two cells of n samples differ in
/// sum by d, their SAD is at least d and their SSD at least d² / n. It holds the sum of the cell at every pixel of the second frame.
/// </summary>
internal sealed unsafe class CellSums : IDisposable
{
    /// <summary>The cells of a fine projection.</summary>
    public const int Across = 4, Count = Across * Across;

    // Sixteen squares of this stay below 2^31.
    private const int MaxSum = 8191;

    private readonly BlockCost cost;
    private readonly int shift;

    /// <summary>Among near displacements a coarse projection rules out nearly as many, for a quarter of the work.</summary>
    public CellSums(BlockCost cost, bool coarse, Work work)
    {
        (this.cost, PerSide) = (cost, coarse ? Across / 2 : Across);
        Side = cost.MaxSide / PerSide;
        while (Greatest > MaxSum)
        {
            shift++;
        }

        Sums = new Plane<short>(cost.Second.Width - Side + 1, cost.Second.Height - Side + 1);
        work.Bands(Sums.Height, 64, (top, bottom) => Lanes.Run(new Summer(this, top, bottom)));
    }

    /// <summary>The cells along each side of a block.</summary>
    public int PerSide { get; }

    /// <summary>Of a cell.</summary>
    public int Side { get; }

    public Plane<short> Sums { get; }

    /// <summary>The sum of a white cell.</summary>
    public int Greatest => (255 * CellSamples) >> shift;

    public bool IsSquared => cost.Kind == CostKind.Ssd;

    /// <summary>Sums that were rounded down to fit may differ by this much less than they seem to.</summary>
    public short Slack => (short)Math.Min(1, shift);

    private int CellSamples => Side * Side * cost.Second.PixelBytes;

    public static bool Serves(BlockCost cost) =>
        cost is { Kind: CostKind.Sad or CostKind.Ssd, Second.IsBytes: true }
        && Math.Min(cost.Second.Width, cost.Second.Height) >= cost.MaxSide;

    /// <summary>
    /// A bound above the ceiling rules out a cost as low as the given one, and a bound that reaches the tie rules out a lower one.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public (int Ceiling, int Tie) Limits(double best)
    {
        long limit = (long)best * (IsSquared ? CellSamples : 1);
        int bits = IsSquared ? 2 * shift : shift;
        return (int.CreateSaturating(limit >> bits), int.CreateSaturating((limit + (1L << bits) - 1) >> bits));
    }

    /// <summary>The sums of the cells of a block of the first frame, row by row. A partial block lacks some, which are -1.</summary>
    public void Project(Box block, short* sums) => Lanes.Run(new Projector(this, block, sums));

    public void Dispose() => Sums.Dispose();

    /// <summary>The sums down the columns of some rows, in 16 bits: a cell is at most 32 rows tall.</summary>
    [MethodImpl(Jit.Inline)]
    private static void SumColumns<L, V>(byte* top, nint stride, int rows, int count, ushort* columns)
        where L : struct, ILanes<V> where V : unmanaged
    {
        for (nint x = 0; x < count; x += L.Count<ushort>())
        {
            V sum = default;
            for (byte* at = top + x, end = at + (rows * stride); at < end; at += stride)
            {
                sum = L.Add<ushort>(sum, L.LoadBytesAs16(at));
            }

            L.Store(sum, columns + x);
        }
    }

    private readonly struct Projector(CellSums cells, Box block, short* sums) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            SearchFrame first = cells.cost.First;
            int side = cells.Side, perSide = cells.PerSide, rowBytes = side * first.PixelBytes;
            ushort* columns = stackalloc ushort[3 * BlockCost.LargestSide];
            for (int row = 0; row < perSide; row++)
            {
                int rows = (row + 1) * side <= block.Height ? side : 0;
                SumColumns<L, V>(first.At(block.X, block.Y + (row * side)), first.Stride, rows, block.Width * first.PixelBytes, columns);
                for (int column = 0; column < perSide; column++)
                {
                    int sum = 0;
                    for (ushort* at = columns + (column * rowBytes), end = at + rowBytes; at < end; at++)
                    {
                        sum += *at;
                    }

                    sums[(row * perSide) + column] = (short)(rows > 0 && (column + 1) * side <= block.Width ? sum >> cells.shift : -1);
                }
            }
        }
    }

    private readonly struct Summer(CellSums cells, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            SearchFrame frame = cells.cost.Second;
            int side = cells.Side, samples = frame.Width * frame.PixelBytes;
            using Scratch<ushort> memory = new(samples);
            using Scratch<int> wide = new(samples), windows = new(samples + 1);
            ushort* columns = memory.Pointer;
            SumColumns<L, V>(frame.At(0, top), frame.Stride, side, samples, columns);
            for (int y = top; y < bottom; y++)
            {
                if (frame.PixelBytes == 1 && side * side * byte.MaxValue <= ushort.MaxValue)
                {
                    SumAcross<L, V>(columns, side, cells.shift, cells.Sums.Row(y), cells.Sums.Width);
                }
                else
                {
                    SumAcrossWide<L, V>(columns, wide, windows.Pointer, cells.Sums.Row(y));
                }

                byte* leaving = frame.At(0, y), entering = frame.At(0, y + side);
                for (nint x = 0; x < samples; x += L.Count<ushort>())
                {
                    V change = L.Subtract<ushort>(L.LoadBytesAs16(entering + x), L.LoadBytesAs16(leaving + x));
                    L.Store(L.Add<ushort>(change, L.Load(columns + x)), columns + x);
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void SumAcross<L, V>(ushort* columns, int side, int shift, short* target, int width)
            where L : struct, ILanes<V> where V : unmanaged
        {
            for (nint x = 0; x < width; x += L.Count<ushort>())
            {
                V sum = default;
                for (ushort* at = columns + x, end = at + side; at < end; at++)
                {
                    sum = L.Add<ushort>(sum, L.Load(at));
                }

                L.Store(L.ShiftRight<ushort>(sum, shift), target + x);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void SumAcrossWide<L, V>(ushort* columns, Scratch<int> wide, int* windows, short* target)
            where L : struct, ILanes<V> where V : unmanaged
        {
            int channels = cells.cost.Second.PixelBytes, shift = cells.shift;
            for (nint x = 0; x < wide.Length; x += L.Count<int>())
            {
                L.Store(L.LoadUInt16As32(columns + x), wide.Pointer + x);
            }

            WindowSums.Slide<L, V, int>(wide.Pointer, (int)wide.Length, cells.Side * channels, windows);
            for (nint x = 0, width = cells.Sums.Width; x < width; x++)
            {
                target[x] = (short)(windows[x * channels] >> shift);
            }
        }
    }
}
