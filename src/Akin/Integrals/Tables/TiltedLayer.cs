using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>
/// The table of Lienhart and Maydt: entry (x, y) is the sum over the wedge that opens upward from that pixel at 45 degrees.
/// It has a row above the picture and a column on each side.
/// </summary>
internal sealed unsafe class TiltedLayer<TSum> : TableLayer<TiltedBox>
    where TSum : unmanaged, INumber<TSum>
{
    private readonly Plane<TSum> table;

    public TiltedLayer(Picture picture, Term term, Work work)
    {
        table = new Plane<TSum>(picture.Width, picture.Height, border: 1);
        Lanes.Run(new Wedges(picture, term, table, work.Cancellation));
    }

    public override WideSum Sum(TiltedBox box)
    {
        (int x, int y, int w, int h) = (box.X, box.Y - 1, box.Width, box.Height);
        TSum sum = table[x + w - h, y + w + h] - table[x - h, y + h] - (table[x + w, y + w] - table[x, y]);
        GC.KeepAlive(this);
        return TableLayers.Widen(sum);
    }

    public override void Dispose() => table.Dispose();

    // A wedge is the one above it and its two edges. The sums along the diagonals stay in place while the row slides over them.
    private readonly struct Wedges(Picture picture, Term term, Plane<TSum> table, CancellationToken cancellation) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = picture.Width, height = picture.Height, n = L.Count<TSum>();
            using var reader = new TermReader<TSum>(picture, term);
            using Scratch<TSum> terms = new(width + n), falling = new(width + height + n), rising = new(width + height + n);
            TSum* row = terms.Clear().Pointer, fromLeft = falling.Clear().Pointer + height, fromRight = rising.Clear().Pointer;
            new Span<TSum>(table.Row(-1) - 1, width + 2).Clear();
            for (int y = 0; y < height; y++, fromLeft--, fromRight++)
            {
                cancellation.ThrowIfCancellationRequested();
                reader.Add<L, V>(y, row);
                L.Store(default, row + width);
                TSum* above = table.Row(y - 1), target = table.Row(y);
                for (nint x = 0; x < width; x += n)
                {
                    V pixels = L.Load(row + x), leftEdge = L.Add<TSum>(L.Load(fromLeft + x), pixels), rightEdge = L.Load(fromRight + x);
                    L.Store(default, row + x);
                    L.Store(leftEdge, fromLeft + x);
                    L.Store(L.Add<TSum>(rightEdge, pixels), fromRight + x);
                    L.Store(L.Add<TSum>(L.Load(above + x), L.Add<TSum>(leftEdge, rightEdge)), target + x);
                }

                // A wedge from just outside the picture holds the same pixels as the one from the row above, just inside.
                (target[-1], target[width]) = (above[0], above[width - 1]);
            }
        }
    }
}
