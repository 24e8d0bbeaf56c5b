namespace Akin.Fields;

/// <summary>A point of the first picture, and where it lies in the second.</summary>
internal readonly record struct PointMatch(double X, double Y, double ToX, double ToY);

/// <summary>A kind of <see cref="GlobalMotion"/>. Its value is the number of matches that decide one.</summary>
internal enum MotionModel
{
    Shift = 1,

    /// <summary>A shift, a turn and a zoom.</summary>
    Similarity = 2,

    Affine = 3,

    /// <summary>How a plane, or any scene from a camera that only turns, is seen to move.</summary>
    Perspective = 4,
}

/// <summary>One motion for a whole picture: (x, y) goes to (XX x + XY y + X, YX x + YY y + Y) / (WX x + WY y + 1).</summary>
internal readonly record struct GlobalMotion(double XX, double XY, double X, double YX, double YY, double Y, double WX = 0, double WY = 0)
{
    public static GlobalMotion Identity => new(1, 0, 0, 0, 1, 0);

    /// <summary>The divisor. It is not positive past the horizon.</summary>
    public double Depth(double x, double y) => (WX * x) + (WY * y) + 1;

    public (double X, double Y) Map(double x, double y)
    {
        double scale = 1 / Depth(x, y);
        return (((XX * x) + (XY * y) + X) * scale, ((YX * x) + (YY * y) + Y) * scale);
    }

    /// <summary>The square of the distance by which this misses a match.</summary>
    public double SquaredMiss(in PointMatch match)
    {
        (double x, double y) = Map(match.X, match.Y);
        return ((x - match.ToX) * (x - match.ToX)) + ((y - match.ToY) * (y - match.ToY));
    }

    /// <summary>The same motion in other coordinates, in which the point p is called scale p + (x, y).</summary>
    public GlobalMotion InCoordinates(double scale, double x, double y) =>
        new GlobalMotion(1 / scale, 0, -x / scale, 0, 1 / scale, -y / scale).Then(this).Then(new(scale, 0, x, 0, scale, y));

    public GlobalMotion Then(in GlobalMotion next)
    {
        double w = next.Depth(X, Y);
        return new GlobalMotion(
            ((next.XX * XX) + (next.XY * YX) + (next.X * WX)) / w,
            ((next.XX * XY) + (next.XY * YY) + (next.X * WY)) / w,
            ((next.XX * X) + (next.XY * Y) + next.X) / w,
            ((next.YX * XX) + (next.YY * YX) + (next.Y * WX)) / w,
            ((next.YX * XY) + (next.YY * YY) + (next.Y * WY)) / w,
            ((next.YX * X) + (next.YY * Y) + next.Y) / w,
            ((next.WX * XX) + (next.WY * YX) + WX) / w,
            ((next.WX * XY) + (next.WY * YY) + WY) / w);
    }
}
