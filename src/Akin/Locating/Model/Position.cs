namespace Akin.Locating.Model;

/// <summary>A window's top left corner and its cost. The order is the search's own: least cost, then topmost, then leftmost.</summary>
internal readonly record struct Position(int X, int Y, double Cost) : IComparable<Position>
{
    public int CompareTo(Position other) =>
        Cost != other.Cost ? Cost.CompareTo(other.Cost) : Y != other.Y ? Y.CompareTo(other.Y) : X.CompareTo(other.X);

    public bool Beats(Position other) => CompareTo(other) < 0;

    public Position Moved(int dx, int dy) => new(X + dx, Y + dy, Cost);
}
