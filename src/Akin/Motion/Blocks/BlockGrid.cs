using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>The blocks that cover a frame, numbered row by row.</summary>
internal sealed class BlockGrid(int width, int height, int side)
{
    /// <summary>Left, right, up and down.</summary>
    public const int Directions = 4;

    public int Width { get; } = width;

    public int Height { get; } = height;

    public int Side { get; } = side;

    public int Columns { get; } = (width + side - 1) / side;

    public int Rows { get; } = (height + side - 1) / side;

    public int Count => Columns * Rows;

    public Box this[int index]
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            (int row, int column) = Math.DivRem(index, Columns);
            return new Box(column * Side, row * Side, Math.Min(Side, Width - (column * Side)), Math.Min(Side, Height - (row * Side)));
        }
    }

    public int IndexAt(int x, int y) => (Math.Min(y, Height - 1) / Side * Columns) + (Math.Min(x, Width - 1) / Side);

    /// <summary>The next block in one of the four directions, or the block itself at the frame's edge.</summary>
    [MethodImpl(Jit.Inline)]
    public int Neighbor(int index, int direction) => direction switch
    {
        0 => index % Columns > 0 ? index - 1 : index,
        1 => index % Columns < Columns - 1 ? index + 1 : index,
        2 => index >= Columns ? index - Columns : index,
        _ => index + Columns < Count ? index + Columns : index,
    };
}
