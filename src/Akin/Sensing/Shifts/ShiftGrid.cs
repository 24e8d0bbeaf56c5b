using Akin.Stereo;

namespace Akin.Sensing;

/// <summary>The whole shifts that are searched, as the labels of a grid. A disparity d is the shift (-d, 0).</summary>
internal readonly record struct ShiftGrid(int MinX, int MinY, int Columns, int Rows)
{
    public int Count => Columns * Rows;

    public int MaxX => MinX + Columns - 1;

    public int MaxY => MinY + Rows - 1;

    public bool IsHorizontal => Rows == 1;

    /// <summary>The shifts that lead from the second picture back to the first.</summary>
    public ShiftGrid Reversed => this with { MinX = -MaxX, MinY = -MaxY };

    public static ShiftGrid Of(DisparityRange range) => new(-range.Max, 0, range.Count, 1);

    public static ShiftGrid Around(int radiusX, int radiusY) => new(-radiusX, -radiusY, (2 * radiusX) + 1, (2 * radiusY) + 1);

    public (int X, int Y) this[int label] => (MinX + (label % Columns), MinY + (label / Columns));
}
