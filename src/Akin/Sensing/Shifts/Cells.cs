using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Sensing;

/// <summary>The squares of pixels that share one shift. Those at the right and bottom edges may be smaller.</summary>
internal readonly unsafe record struct Cells(int Width, int Height, int Size)
{
    public int Columns => (Width + Size - 1) / Size;

    public int Rows => (Height + Size - 1) / Size;

    public int Count => Columns * Rows;

    /// <summary>The room that <see cref="SumAcross"/> needs for a row: whole cells, and then a vector.</summary>
    public int RowLength => Lanes.RoundUp((Columns * Size) + 1, FloatPlanes.Border);

    public int Top(int row) => row * Size;

    public int Bottom(int row) => Math.Min(Height, (row + 1) * Size);

    /// <summary>Gives each cell the label that another grid has at its corner.</summary>
    [MethodImpl(Jit.Kernel)]
    public int[] Inherit(Cells other, int[] otherLabels)
    {
        int[] labels = new int[Count];
        for (int row = 0, i = 0, columns = Columns; i < labels.Length; row++)
        {
            for (int column = 0, start = Top(row) / other.Size * other.Columns; column < columns; column++)
            {
                labels[i++] = otherLabels[start + (column * Size / other.Size)];
            }
        }

        return labels;
    }

    /// <summary>Replaces a value for each column of pixels by the sum for each column of cells.</summary>
    [MethodImpl(Jit.Kernel)]
    public void SumAcross<L, V>(float* values) where L : struct, ILanes<V> where V : unmanaged
    {
        int size = Size, columns = Columns, lanes = L.Count<float>();
        for (int x = Width; x < columns * size; x++)
        {
            values[x] = 0;
        }

        for (; size % 2 == 0; size /= 2)
        {
            for (int x = 0, end = columns * size / 2; x < end; x += lanes)
            {
                float* pairs = values + (2 * x);
                V even = L.EvenElements(L.Load(pairs), L.Load(pairs + lanes));
                L.Store(L.Add<float>(even, L.EvenElements(L.Load(pairs + 1), L.Load(pairs + lanes + 1))), values + x);
            }
        }

        for (int cell = 0; size > 1 && cell < columns; cell++)
        {
            float sum = 0;
            for (int x = cell * size; x < (cell + 1) * size; x++)
            {
                sum += values[x];
            }

            values[cell] = sum;
        }
    }
}
