using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>A vector in whole steps, and what its patch costs.</summary>
internal struct GridMatch(int dx, int dy, float cost)
{
    public int Dx = dx, Dy = dy;
    public float Cost = cost;

    /// <summary>How the field around it runs, as far as that is known.</summary>
    public Slopes Slopes;

    [MethodImpl(Jit.Inline)]
    public readonly int DistanceTo(int dx, int dy) => Magnitude(Dx - dx) + Magnitude(Dy - dy);

    // Math.Abs branches, and the sign of a difference cannot be predicted.
    [MethodImpl(Jit.Inline)]
    private static int Magnitude(int value) => (value ^ (value >> 31)) - (value >> 31);
}

/// <summary>One match for each square cell of a picture. It starts out as garbage.</summary>
internal sealed unsafe class MatchGrid : IDisposable
{
    private readonly Scratch<GridMatch> cells;

    /// <summary>A grid over a picture, with cells of 2^cellBits pixels a side.</summary>
    public MatchGrid(int pictureWidth, int pictureHeight, int cellBits)
    {
        (PictureWidth, PictureHeight, CellBits) = (pictureWidth, pictureHeight, cellBits);
        (Width, Height) = (((pictureWidth - 1) >> cellBits) + 1, ((pictureHeight - 1) >> cellBits) + 1);
        cells = new Scratch<GridMatch>((long)Width * Height);
    }

    public int PictureWidth { get; }

    public int PictureHeight { get; }

    public int CellBits { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>A cell for each pixel of a field, in the given steps. An unknown vector becomes zero.</summary>
    public static MatchGrid From(FlowField field, int steps)
    {
        var grid = new MatchGrid(field.Width, field.Height, cellBits: 0);
        for (int y = 0; y < field.Height; y++)
        {
            ReadOnlySpan<float> dx = field.Dx.Row<float>(y), dy = field.Dy.Row<float>(y);
            for (int x = 0; x < dx.Length; x++)
            {
                grid.Row(y)[x] = new GridMatch((int)MathF.Round(dx[x] * steps), (int)MathF.Round(dy[x] * steps), 0);
            }
        }

        return grid;
    }

    [MethodImpl(Jit.Inline)]
    public GridMatch* Row(int y) => cells.Pointer + ((nint)y * Width);

    /// <summary>The pixel that stands for a cell: its middle, or the last one if the picture ends before that.</summary>
    [MethodImpl(Jit.Inline)]
    public int PixelX(int column) => Math.Min((column << CellBits) + ((1 << CellBits) >> 1), PictureWidth - 1);

    [MethodImpl(Jit.Inline)]
    public int PixelY(int row) => Math.Min((row << CellBits) + ((1 << CellBits) >> 1), PictureHeight - 1);

    public GridMatch AtPixel(int x, int y) => Row(y >> CellBits)[x >> CellBits];

    /// <summary>How much better than chance each match fits, in hundredths of its patch's energy. Null if that is not known.</summary>
    public Plane<byte>? Evidence { get; set; }

    /// <summary>The slopes of the cells, and none where they are less than a size.</summary>
    [MethodImpl(Jit.Kernel)]
    public Plane<Slopes> Shape(int least)
    {
        var shape = new Plane<Slopes>(Width, Height);
        for (int y = 0; y < Height; y++)
        {
            GridMatch* row = Row(y);
            Slopes* target = shape.Row(y);
            for (int x = 0, width = Width; x < width; x++)
            {
                target[x] = row[x].Slopes.Size >= least ? row[x].Slopes : default;
            }
        }

        return shape;
    }

    /// <summary>Rounds a flow in cells into the grid.</summary>
    public void Take(FlowPlanes flow)
    {
        int side = 1 << CellBits;
        for (int y = 0; y < Height; y++)
        {
            for (int x = 0; x < Width; x++)
            {
                Row(y)[x] = new GridMatch((int)MathF.Round(flow.U[x, y] * side), (int)MathF.Round(flow.V[x, y] * side), 0);
            }
        }
    }

    /// <summary>The vectors in units of the given steps: one for each cell, or else repeated for each pixel.</summary>
    [MethodImpl(Jit.Kernel)]
    public FlowPlanes ToPlanes(float steps, bool forPixels = false)
    {
        int bits = forPixels ? CellBits : 0;
        FlowPlanes flow = forPixels ? new(PictureWidth, PictureHeight) : new(Width, Height);
        for (int y = 0; y < flow.Height; y++)
        {
            GridMatch* row = Row(y >> bits);
            float* u = flow.U.Row(y), v = flow.V.Row(y);
            for (int x = 0, width = flow.Width; x < width; x++)
            {
                (u[x], v[x]) = (row[x >> bits].Dx / steps, row[x >> bits].Dy / steps);
            }
        }

        return flow;
    }

    public void Dispose()
    {
        cells.Dispose();
        Evidence?.Dispose();
    }
}
