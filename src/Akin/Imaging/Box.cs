namespace Akin.Imaging;

/// <summary>An upright rectangle of whole pixels. X runs right and Y down from the picture's top left corner.</summary>
/// <param name="X">The first column.</param>
/// <param name="Y">The first row.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Height">The number of rows.</param>
public readonly record struct Box(int X, int Y, int Width, int Height)
{
    /// <summary>The column after the last.</summary>
    public int Right => X + Width;

    /// <summary>The row after the last.</summary>
    public int Bottom => Y + Height;

    internal long Area => (long)Width * Height;

    internal bool IsEmpty => Width <= 0 || Height <= 0;

    /// <summary>The box as <c>x,y,width,height</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{X},{Y},{Width},{Height}");

    /// <summary>The shared part, which may be empty. Safe for boxes whose far edges overflow.</summary>
    internal Box Intersect(Box other)
    {
        int x = Math.Max(X, other.X), y = Math.Max(Y, other.Y);
        long right = Math.Min((long)X + Width, (long)other.X + other.Width);
        long bottom = Math.Min((long)Y + Height, (long)other.Y + other.Height);
        return new Box(x, y, (int)Math.Max(0, right - x), (int)Math.Max(0, bottom - y));
    }

    internal Box Union(Box other)
    {
        int x = Math.Min(X, other.X), y = Math.Min(Y, other.Y);
        return new Box(x, y, Math.Max(Right, other.Right) - x, Math.Max(Bottom, other.Bottom) - y);
    }

    internal Box Inflate(int margin) => new(X - margin, Y - margin, Width + (2 * margin), Height + (2 * margin));

    internal bool Contains(Box other) => !other.IsEmpty && Intersect(other) == other;
}
