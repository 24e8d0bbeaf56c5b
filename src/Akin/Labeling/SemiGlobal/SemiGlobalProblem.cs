using System.Runtime.Intrinsics;

namespace Akin.Labeling;

/// <summary>
/// What semi-global aggregation asks about a grid of pixels. Answers come in cells: the bytes of <see cref="Cell"/> pixels of one row,
/// of which those past the width are garbage. Label k of pixel x stands for the shift <see cref="FirstShift"/> + k, to column x - shift.
/// </summary>
internal abstract unsafe class SemiGlobalProblem(int width, int height, int firstShift, int labels, Penalties penalties)
{
    /// <summary>The pixels in a cell, the rows in a strip and the columns in a tile, at every vector width.</summary>
    public const int Cell = 64;

    /// <summary>The greatest cost. With a penalty of up to 127, the cost of a path fits a byte.</summary>
    public const int MaxCost = 127;

    public int Width => width;

    public int Height => height;

    public int FirstShift => firstShift;

    public int Labels => labels;

    public Penalties Penalties => penalties;

    /// <summary>The rows that a vertical path runs before it enters a strip.</summary>
    public int RunUp { get; init; } = 16;

    /// <summary>Writes one cell of costs for each label, for the pixels from (x, y) on.</summary>
    public abstract void Costs(int x, int y, byte* cells);

    /// <summary>Writes one cell: how strong an edge, from 0 to 15, parts each pixel from its neighbour at (dx, dy).</summary>
    public abstract void Edges(int x, int y, int dx, int dy, byte* cell);
}

/// <summary>What a path pays for a change of one label and of more, at each of the 16 strengths of edge.</summary>
internal readonly record struct Penalties(Vector128<byte> Step, Vector128<byte> Jump);
