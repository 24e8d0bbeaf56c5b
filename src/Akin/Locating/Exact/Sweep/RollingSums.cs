using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>The sums of whole rectangles of bytes about a whole centre, which roll in 32 bits and need no table.</summary>
internal sealed unsafe class RollingSums : ISweptSums
{
    private readonly SamplePlanes scene;
    private readonly Box pixels;
    private readonly int width, height, center;

    public RollingSums(SamplePlanes scene, Box pixels, TemplateModel model, int center)
    {
        (this.scene, this.pixels, width, height, this.center) = (scene, pixels, model.Width, model.Height, center);
        TotalOfSquares = Lanes.Run(new Totaling(this)).Total;
    }

    public double TotalOfSquares { get; }

    public double Error => 0;

    /// <summary>The squares of a window, and those of a row of the cell, must stay under 2³¹.</summary>
    public static bool Takes(TemplateModel model, Box pixels) =>
        model is { Samples.Bytes: not null, Mask.IsFull: true } && Math.Max(model.Count, pixels.Width) * 255 * 255 <= int.MaxValue;

    public void Read(int top, int bottom, int count, ISweptSums.RowTaker take) => Lanes.Run(new Rolling(this, top, bottom, count, take));

    public void Dispose()
    {
    }

    /// <summary>The lanes hold d in their lower halves, so that a multiplication of pairs squares it.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Centered<L, V>(byte* samples, V center) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<short>(L.LoadBytesAs32(samples), center);

    private struct Totaling(RollingSums owner) : IKernel
    {
        public long Total { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            (Box pixels, int n) = (owner.pixels, L.Count<short>());
            int whole = (pixels.Width - 1) / n * n;
            V center = L.Create((short)owner.center), inside = L.Less<short>(L.Indices<short>(), L.Create((short)(pixels.Width - whole)));
            for (int line = 0; line < owner.scene.Channels * pixels.Height; line++)
            {
                byte* row = owner.scene.ByteRow(line / pixels.Height, pixels.Y + (line % pixels.Height)) + pixels.X;
                V d = L.And(L.Subtract<short>(L.LoadBytesAs16(row + whole), center), inside), sum = L.MultiplyAddPairs(d, d);
                for (nint x = 0; x < whole; x += n)
                {
                    d = L.Subtract<short>(L.LoadBytesAs16(row + x), center);
                    sum = L.Add<int>(sum, L.MultiplyAddPairs(d, d));
                }

                Total += L.Sum<int>(sum);
            }
        }
    }

    private readonly struct Rolling(RollingSums owner, int top, int bottom, int count, ISweptSums.RowTaker take) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int columns = count + owner.width - 1;
            using Scratch<int> plain = new Scratch<int>(columns).Clear(), squares = new Scratch<int>(columns).Clear();
            using Scratch<int> windows = new(columns + 1);
            using Scratch<double> plainRow = new(count), squareRow = new(count);
            for (int y = top - owner.height + 1; y < bottom; y++)
            {
                Roll<L, V>(y + owner.height - 1, y > top ? y - 1 : null, plain.Pointer, squares.Pointer, columns);
                if (y >= top)
                {
                    Slide<L, V>(plain, windows.Pointer, plainRow.Pointer);
                    Slide<L, V>(squares, windows.Pointer, squareRow.Pointer);
                    take(y, plainRow.Pointer, squareRow.Pointer);
                }
            }
        }

        /// <summary>Below 2^52 a whole double is its mantissa, which converts faster than AVX2's way for 64 bits.</summary>
        [MethodImpl(Jit.Inline)]
        private static V AsDoubles<L, V>(V biased) where L : struct, ILanes<V> where V : unmanaged =>
            L.Subtract<double>(L.Or(biased, L.Create((double)(1L << 52))), L.Create((double)((1L << 52) + (1L << 31))));

        [MethodImpl(Jit.Kernel)]
        private void Roll<L, V>(int entering, int? leaving, int* plain, int* squares, nint columns)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V center = L.Create(owner.center), leaves = L.Create(leaving is null ? 0 : -1), one = L.Create(1);
            for (int channel = 0; channel < owner.scene.Channels; channel++)
            {
                byte* added = owner.scene.ByteRow(channel, owner.pixels.Y + entering) + owner.pixels.X;
                byte* removed = owner.scene.ByteRow(channel, owner.pixels.Y + (leaving ?? entering)) + owner.pixels.X;
                for (nint x = 0; x < columns; x += L.Count<int>())
                {
                    V a = Centered<L, V>(added + x, center), b = L.And(Centered<L, V>(removed + x, center), leaves);
                    V change = L.Subtract<short>(a, b);
                    L.Store(L.Add<int>(L.MultiplyAddPairs(change, one), L.Load(plain + x)), plain + x);
                    L.Store(L.Add<int>(L.MultiplyAddPairs(change, L.Add<short>(a, b)), L.Load(squares + x)), squares + x);
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void Slide<L, V>(Scratch<int> columns, int* windows, double* sums) where L : struct, ILanes<V> where V : unmanaged
        {
            WindowSums.Slide<L, V, int>(columns.Pointer, (int)columns.Length, owner.width, windows);
            for (nint x = 0, end = count; x < end; x += L.Count<int>())
            {
                V biased = L.Xor(L.Load(windows + x), L.Create(int.MinValue));
                L.Store(AsDoubles<L, V>(L.WidenLower<uint>(biased)), sums + x);
                L.Store(AsDoubles<L, V>(L.WidenUpper<uint>(biased)), sums + x + L.Count<double>());
            }
        }
    }
}
