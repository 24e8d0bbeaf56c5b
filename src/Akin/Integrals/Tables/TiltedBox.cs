namespace Akin.Integrals;

/// <summary>
/// A rectangle turned by 45 degrees, of 2 x <paramref name="Width"/> x <paramref name="Height"/> pixels. The pixel that lies dx to the
/// right of the top one and dy below it belongs if 0 ≤ dy + dx &lt; 2 Width and 0 ≤ dy - dx &lt; 2 Height.
/// </summary>
/// <param name="X">The column of the top pixel.</param>
/// <param name="Y">The row of the top pixel.</param>
/// <param name="Width">The pixels along the side that runs down to the right.</param>
/// <param name="Height">The pixels along the side that runs down to the left.</param>
public readonly record struct TiltedBox(int X, int Y, int Width, int Height)
{
    internal long Area => 2L * Width * Height;

    /// <summary>The box as <c>x,y,width,height</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{X},{Y},{Width},{Height}");

    internal bool LiesIn(int columns, int rows) =>
        Width > 0 && Height > 0 && Y >= 0 && X >= Height - 1 && (long)X + Width <= columns && (long)Y + Width + Height <= rows;
}
