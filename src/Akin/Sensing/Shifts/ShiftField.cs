using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Sensing;

/// <summary>A shift for each cell, in pixels: (x, y) of one picture matches (x + X, y + Y) of the other.</summary>
internal sealed unsafe class ShiftField : IDisposable
{
    /// <summary>How far the taps of a warp reach from a position.</summary>
    public const int WarpReach = 3;

    private readonly FloatPlanes planes;

    public ShiftField(Cells cells, ShiftGrid grid)
    {
        (Cells, Grid, planes) = (cells, grid, new FloatPlanes(cells.Columns, cells.Rows));
        (X, Y) = (planes.New(), planes.New());
    }

    public Cells Cells { get; }

    public ShiftGrid Grid { get; }

    public Plane<float> X { get; }

    public Plane<float> Y { get; }

    public FieldView View => new(X, Grid.IsHorizontal ? null : Y);

    [MethodImpl(Jit.Kernel)]
    public static ShiftField Of(int[] labels, Cells cells, ShiftGrid grid)
    {
        var field = new ShiftField(cells, grid);
        for (int row = 0, i = 0; row < field.X.Height; row++)
        {
            for (int column = 0; column < field.X.Width; column++)
            {
                (field.X[column, row], field.Y[column, row]) = grid[labels[i++]];
            }
        }

        return field;
    }

    /// <summary>The field with one cell for each pixel. If sloped, it runs smoothly between cells that lie on one surface.</summary>
    public ShiftField ForPixels(bool sloped, Work work)
    {
        var pixels = new ShiftField(Cells with { Size = 1 }, Grid);
        X.ExtendEdges();
        Y.ExtendEdges();
        work.Rows(4 * Cells.Width, Cells.Height, (top, bottom) =>
        {
            Spread(X, pixels.X, Grid.MinX, Grid.MaxX, sloped, top, bottom);
            if (!Grid.IsHorizontal)
            {
                Spread(Y, pixels.Y, Grid.MinY, Grid.MaxY, sloped, top, bottom);
            }
        });
        return pixels;
    }

    public FlowField ToFlow() => new(X.ToPicture(), Y.ToPicture());

    /// <summary>The paper's matrix A (equation 6), for a field with a cell for each pixel: target(x, y) = source(x + X, y + Y).</summary>
    public void Warp(Plane<float> source, Plane<float> target, Work work)
    {
        source.ExtendEdges();
        FloatPlanes.EachRow(target, new Warping(this, source, target, transposed: false), work);
    }

    /// <summary>target += A' values, for values that are zero wherever a tap would lie outside the picture.</summary>
    public void AddTransposedWarp(Plane<float> values, Plane<float> target, Work work)
    {
        // A band adds to rows beyond its own, so only every second band runs at a time.
        int height = Math.Max(16, 2 * (Math.Max(-Grid.MinY, Grid.MaxY) + WarpReach + 2));
        for (int parity = 0; parity < 2; parity++)
        {
            work.Bands(target.Height, height, (top, bottom) =>
            {
                if (top / height % 2 == parity)
                {
                    RowKernels.Run(new Warping(this, target, values, transposed: true), top, bottom);
                }
            });
        }
    }

    public ShiftRow Row(int y) => new(0, y, X.Width, X.Row(y), Grid.IsHorizontal ? null : Y.Row(y));

    [MethodImpl(Jit.Kernel)]
    public Picture ToDisparity()
    {
        Picture disparity = X.ToPicture();
        for (int y = 0; y < disparity.Height; y++)
        {
            foreach (ref float value in disparity.WritableRow<float>(y))
            {
                // Unlike a negation, this leaves no -0.
                value = 0 - value;
            }
        }

        return disparity;
    }

    public void Dispose() => planes.Dispose();

    /// <summary>The lesser of the two one-sided differences if they agree in sign, so that no pixel overshoots its neighbours.</summary>
    [MethodImpl(Jit.Inline)]
    private static float Slope(float before, float after) =>
        float.MaxNative(float.MinNative(before, after), 0) + float.MinNative(float.MaxNative(before, after), 0);

    [MethodImpl(Jit.Kernel)]
    private void Spread(Plane<float> source, Plane<float> target, float least, float greatest, bool sloped, int top, int bottom)
    {
        int size = Cells.Size, width = Cells.Width;
        float middle = (size - 1) / 2f, perPixel = sloped ? 1f / size : 0;
        for (int y = top; y < bottom; y++)
        {
            float* cell = source.Row(y / size), output = target.Row(y);
            float down = ((y % size) - middle) * perPixel;
            for (int x = 0; x < width; cell++)
            {
                float slope = Slope(cell[0] - cell[-1], cell[1] - cell[0]) * perPixel;
                float value = cell[0] + (Slope(cell[0] - cell[-source.Stride], cell[source.Stride] - cell[0]) * down) - (slope * middle);
                for (int end = Math.Min(width, x + size); x < end; x++, value += slope)
                {
                    output[x] = float.MinNative(float.MaxNative(value, least), greatest);
                }
            }
        }
    }

    private readonly struct Warping(ShiftField field, Plane<float> shifted, Plane<float> straight, bool transposed) : IRowKernel
    {
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            if (transposed)
            {
                Warp<KeysSixPoint>.AddTransposed<L, V>(shifted, field.Row(y), straight.Row(y));
            }
            else
            {
                Warp<KeysSixPoint>.Row<L, V>(shifted, field.Row(y), straight.Row(y));
            }
        }
    }
}
