using Point = (double X, double Y);

namespace Akin.Imaging;

/// <summary>
/// Where a template's centre lies in the scene, its scale, and its angle in degrees, counter-clockwise as seen. Before it is turned,
/// it is made wider by the aspect.
/// </summary>
internal readonly record struct Placement(double X, double Y, double Scale, double Angle, double Aspect = 1)
{
    public static Placement Identity => new(0, 0, 1, 0);

    /// <summary>The geometric mean of the two axes' scales.</summary>
    public double MeanScale => Scale * Math.Sqrt(Aspect);

    /// <summary>The same angle, above -180 and at most 180.</summary>
    public static double Wrap(double angle) => angle - (360 * Math.Ceiling((angle - 180) / 360));

    /// <summary>The scale times the sine and the cosine. Right angles are exact.</summary>
    public (double Sin, double Cos) Turn()
    {
        (double sin, double cos) = double.SinCosPi(Angle / 180);
        return (Scale * sin, Scale * cos);
    }

    /// <summary>Where a point lies in the scene, given from the template's centre.</summary>
    public Point Map(double x, double y)
    {
        (double sin, double cos) = Turn();
        return (X + (cos * Aspect * x) + (sin * y), Y + (cos * y) - (sin * Aspect * x));
    }

    /// <summary>Where the template's unit steps across and down lead in the scene.</summary>
    public (Point Across, Point Down) Axes()
    {
        (double sin, double cos) = Turn();
        return ((cos * Aspect, -sin * Aspect), (sin, cos));
    }

    /// <summary>Half the sides of the upright box around a template.</summary>
    public Point Reach(double width, double height)
    {
        (double sin, double cos) = Turn();
        width *= Aspect;
        return (((Math.Abs(cos) * width) + (Math.Abs(sin) * height)) / 2, ((Math.Abs(sin) * width) + (Math.Abs(cos) * height)) / 2);
    }

    /// <summary>A template's top left, top right, bottom right and bottom left corners.</summary>
    public Point[] Corners(double width, double height) =>
        [Map(-width / 2, -height / 2), Map(width / 2, -height / 2), Map(width / 2, height / 2), Map(-width / 2, height / 2)];

    public double DistanceTo(Placement other) => Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)));

    /// <summary>About how far the pose moves the corners of a template from where another pose has them.</summary>
    public double CornerDistanceTo(Placement other, double radius)
    {
        double turned = double.DegreesToRadians(Wrap(Angle - other.Angle));
        double grown = Math.Max(Math.Abs((Scale / other.Scale) - 1), Math.Abs((Scale * Aspect / (other.Scale * other.Aspect)) - 1));
        return Math.Max(DistanceTo(other), MeanScale * radius * double.Hypot(turned, grown));
    }

    /// <summary>The area that a template's box has in common at two poses: one box is cut by each side of the other.</summary>
    public double SharedArea(Placement other, double width, double height, (double Width, double Height)? otherSize = null)
    {
        List<Point> shape = [.. (this with { X = 0, Y = 0 }).Corners(width, height)];
        Point[] knife = (other with { X = other.X - X, Y = other.Y - Y }).Corners(otherSize?.Width ?? width, otherSize?.Height ?? height);
        for (int side = 0; side < 4; side++)
        {
            List<Point> kept = [];
            for (int i = 0; i < shape.Count; i++)
            {
                Point from = shape[i], to = shape[(i + 1) % shape.Count];
                double before = Cross(knife[side], knife[(side + 1) % 4], from), after = Cross(knife[side], knife[(side + 1) % 4], to);
                if (before >= 0)
                {
                    kept.Add(from);
                }

                if (before >= 0 != after >= 0)
                {
                    double share = before / (before - after);
                    kept.Add((from.X + (share * (to.X - from.X)), from.Y + (share * (to.Y - from.Y))));
                }
            }

            shape = kept;
        }

        return shape.Select((point, i) => Cross(default, point, shape[(i + 1) % shape.Count])).Sum() / 2;
    }

    private static double Cross(Point origin, Point a, Point b) =>
        ((a.X - origin.X) * (b.Y - origin.Y)) - ((a.Y - origin.Y) * (b.X - origin.X));
}
