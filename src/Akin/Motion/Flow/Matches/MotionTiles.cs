using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>The matches of a level, with an affine motion for each tile of 4 x 4 cells. The next finer level starts from them.</summary>
internal sealed unsafe class MotionTiles : IDisposable
{
    private const int TileBits = 2, TileSide = 1 << TileBits;

    private readonly Scratch<LocalMotion> motions;
    private readonly int columns, rows;

    /// <summary>It takes over the trust, but not the grid.</summary>
    public MotionTiles(MatchGrid grid, Plane<float> trust, Work work)
    {
        (Grid, Trust, columns, rows) = (grid, trust, ((grid.Width - 1) >> TileBits) + 1, ((grid.Height - 1) >> TileBits) + 1);
        motions = new Scratch<LocalMotion>((long)columns * rows);
        work.Bands(rows, 1 + (128 / columns), Fit);
        Spread(1);
        Spread(-1);
    }

    public MatchGrid Grid { get; }

    public Plane<float> Trust { get; }

    /// <summary>The motion of a cell's tile.</summary>
    [MethodImpl(Jit.Inline)]
    public LocalMotion* At(int column, int row) => motions.Pointer + ((nint)(row >> TileBits) * columns) + (column >> TileBits);

    public void Dispose()
    {
        motions.Dispose();
        Trust.Dispose();
    }

    /// <summary>Each tile grows its motion from the trusted cell that is nearest to its middle.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Fit(int top, int bottom)
    {
        ReadOnlySpan<byte> middleFirst = [5, 10, 6, 9, 1, 14, 2, 13, 4, 11, 7, 8, 0, 15, 3, 12];
        for (int i = top * columns; i < bottom * columns; i++)
        {
            motions[i] = default;
            (int tileRow, int tileColumn) = Math.DivRem(i, columns);
            foreach (byte cell in middleFirst)
            {
                (int column, int row) = ((tileColumn << TileBits) + (cell % TileSide), (tileRow << TileBits) + (cell / TileSide));
                if (column < Grid.Width && row < Grid.Height && Trust[column, row] > 0)
                {
                    motions[i] = LocalMotion.Grow(Grid, Trust, column, row, steps: 1);
                    break;
                }
            }
        }
    }

    /// <summary>A tile with little support takes over a neighbour's motion, whose support halves on the way.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Spread(int step)
    {
        for (int j = 0, row = step > 0 ? 0 : rows - 1; j < rows; j++, row += step)
        {
            for (int i = 0, column = step > 0 ? 0 : columns - 1; i < columns; i++, column += step)
            {
                LocalMotion* own = motions.Pointer + ((nint)row * columns) + column;
                LocalMotion* beside = i > 0 ? own - step : own, over = j > 0 ? own - (step * columns) : own;
                LocalMotion* best = beside->Support > over->Support ? beside : over;
                if (best->Support > 4 * own->Support)
                {
                    *own = *best with { Support = (best->Support + 1) / 2 };
                }
            }
        }
    }
}
