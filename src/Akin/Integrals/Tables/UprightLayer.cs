using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>
/// A summed-area table that starts afresh in each band of rows, with a row of totals for all that lies above the band.
/// The bands are built independently, and their sums are small: 8-bit squares fit 32 bits, which halves the memory to be written.
/// </summary>
/// <remarks>Both planes have a row and a column of zeros before the first, in place of the three conditions of Algorithm 2.</remarks>
internal sealed unsafe class UprightLayer<TSum, TTotal> : TableLayer<Box>
    where TSum : unmanaged, INumber<TSum>
    where TTotal : unmanaged, INumber<TTotal>
{
    private readonly Plane<TSum> sums;
    private readonly Plane<TTotal> totals;
    private readonly int bandBits;

    /// <summary>A band has 2^bandBits rows.</summary>
    public UprightLayer(Picture picture, Term term, int bandBits, Work work)
    {
        (int width, int height, this.bandBits) = (picture.Width, picture.Height, bandBits);
        sums = new Plane<TSum>(width, height, border: 1);
        totals = new Plane<TTotal>(width, ((height - 1) >> bandBits) + 1, border: 1);
        new Span<TSum>(sums.Row(-1) - 1, width + 1).Clear();
        work.Bands(height, Lanes.RoundUp(Math.Max(1, (1 << 17) / width), 1 << bandBits), (top, bottom) =>
            Lanes.Run(new Rows(this, picture, term, top, bottom)));
        Lanes.Run(new Totals(this));
    }

    public override WideSum Sum(Box box)
    {
        int left = box.X - 1, top = box.Y - 1, right = left + box.Width, bottom = top + box.Height;
        TSum* upper = sums.Row(top), lower = sums.Row(bottom);
        TTotal* aboveUpper = totals.Row(top >> bandBits), aboveLower = totals.Row(bottom >> bandBits);
        TTotal sum = TTotal.CreateTruncating(lower[right] - lower[left]) - TTotal.CreateTruncating(upper[right] - upper[left])
            + (aboveLower[right] - aboveLower[left] - (aboveUpper[right] - aboveUpper[left]));
        GC.KeepAlive(this);
        return TableLayers.Widen(sum);
    }

    public override void Dispose()
    {
        sums.Dispose();
        totals.Dispose();
    }

    // The paper's "vector accumulator" (Algorithm 6). It suits vectors, and never reads the table back.
    private readonly struct Rows(UprightLayer<TSum, TTotal> layer, Picture picture, Term term, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var reader = new TermReader<TSum>(picture, term);
            using var columns = new Scratch<TSum>(picture.Width);
            for (int y = top; y < bottom; y++)
            {
                if ((y & ((1 << layer.bandBits) - 1)) == 0)
                {
                    columns.Clear();
                }

                layer.sums[-1, y] = default;
                reader.Integrate<L, V>(y, columns.Pointer, layer.sums.Row(y));
            }
        }
    }

    private readonly struct Totals(UprightLayer<TSum, TTotal> layer) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            Plane<TTotal> totals = layer.totals;
            new Span<TTotal>(totals.Row(-1) - 1, totals.Width + 1).Clear();
            for (int band = 0; band < totals.Height; band++)
            {
                TSum* last = layer.sums.Row((band << layer.bandBits) - 1);
                TTotal* above = totals.Row(band - 1), target = totals.Row(band);
                target[-1] = default;
                for (nint x = 0, width = totals.Width; x < width; x += L.Count<TTotal>())
                {
                    V added = sizeof(TSum) == sizeof(TTotal) ? L.Load(last + x) : L.WidenLower<uint>(L.Load(last + x));
                    L.Store(L.Add<TTotal>(L.Load(above + x), added), target + x);
                }
            }
        }
    }
}
