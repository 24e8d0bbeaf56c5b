namespace Akin.Imaging;

/// <summary>A place or a size along three axes. A picture has a depth of 1. Places sort in reading order.</summary>
internal readonly record struct Int3(int X, int Y, int Z) : IComparable<Int3>
{
    public static Int3 One => new(1, 1, 1);

    public long Volume => (long)X * Y * Z;

    public static Int3 operator +(Int3 a, Int3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Int3 operator -(Int3 a, Int3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Int3 Min(Int3 a, Int3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    /// <summary>The corners of the cells that tile a box of this size, in reading order.</summary>
    public IEnumerable<Int3> Corners(Int3 cell)
    {
        for (int z = 0; z < Z; z += cell.Z)
        {
            for (int y = 0; y < Y; y += cell.Y)
            {
                for (int x = 0; x < X; x += cell.X)
                {
                    yield return new Int3(x, y, z);
                }
            }
        }
    }

    /// <summary>The volume that two boxes of this size have in common.</summary>
    public long Shared(Int3 a, Int3 b) =>
        (long)Math.Max(0, X - Math.Abs(a.X - b.X)) * Math.Max(0, Y - Math.Abs(a.Y - b.Y)) * Math.Max(0, Z - Math.Abs(a.Z - b.Z));

    public int CompareTo(Int3 other) => Z != other.Z ? Z.CompareTo(other.Z) : Y != other.Y ? Y.CompareTo(other.Y) : X.CompareTo(other.X);

    public override string ToString() => $"{X} x {Y} x {Z}";
}
